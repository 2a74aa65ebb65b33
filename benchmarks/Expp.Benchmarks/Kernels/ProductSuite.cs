using System.Numerics;
using System.Numerics.Tensors;
using Expp.Benchmarks.Support;
using Expp.Numerics;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Kernels;

/// <summary>Our matrix products beside OpenBLAS, and beside the time that it takes just to read the matrices.</summary>
/// <param name="team">The threads.</param>
/// <param name="bandwidth">How many bytes they can read from memory in a second.</param>
internal sealed class ProductSuite(Team team, double bandwidth)
{
    /// <summary>The two sides take turns this often, which spreads a busy spell of the machine over both.</summary>
    private const int Turns = 4;

    /// <summary>OpenBLAS's threads spin for up to this long after a call.</summary>
    private static readonly TimeSpan SpinTime = TimeSpan.FromMilliseconds(200);

    public static void Run()
    {
        using var team = new Team(Environment.ProcessorCount);
        double bandwidth = MeasureBandwidth(team);
        string kernel = OpenBlas.IsInstalled ? OpenBlas.Kernel : "not installed";
        Table(
            $"Products on {team.Threads} threads, beside OpenBLAS ({kernel}) and {bandwidth / 1e9:0} GB/s of memory bandwidth",
            "Product", "Precision", "Ours", "GFLOP/s", "Over the time to read it", "OpenBLAS", "Ours over OpenBLAS");
        var suite = new ProductSuite(team, bandwidth);
        suite.Dense(500, 500, 500);
        suite.Dense(1000, 1000, 1000);
        suite.Dense(2000, 2000, 2000);
        suite.Dense(70_000, 784, 10);
        suite.Dense(10, 70_000, 784, Transposed.Left);
        suite.Dense(1_000_000, 20, 20);
        suite.Sparse(size: 1000, perRow: 16, columns: 1000);
        suite.Sparse(size: 30_000, perRow: 40, columns: 32);
        suite.Sparse(size: 1_000_000, perRow: 20, columns: 1);
    }

    private static double MeasureBandwidth(Team team)
    {
        Block<float> large = Synthetic.WholeNumbers<float>(64, 1 << 21);
        double seconds = Clock.Best(() => team.For(large.Rows, row => TensorPrimitives.Sum<float>(large.Row(row))));
        return (double)sizeof(float) * large.Rows * large.Columns / seconds;
    }

    private static Block<float> Ones(int rows, int columns) => new([.. Enumerable.Repeat(1f, rows * columns)], rows, columns);

    private void Dense(int rows, int depth, int columns, Transposed transposed = Transposed.Neither)
    {
        Dense<float>("single", rows, depth, columns, transposed);
        Dense<double>("double", rows, depth, columns, transposed);
    }

    private unsafe void Dense<T>(string precision, int rows, int depth, int columns, Transposed transposed)
        where T : unmanaged, INumber<T>
    {
        Block<T> left = transposed == Transposed.Left
            ? Synthetic.WholeNumbers<T>(depth, rows)
            : Synthetic.WholeNumbers<T>(rows, depth);
        Block<T> right = Synthetic.WholeNumbers<T>(depth, columns);
        var result = Block<T>.Allocate(rows, columns);
        double ours = double.PositiveInfinity;
        double peer = double.PositiveInfinity;
        for (int turn = 0; turn < Turns; turn++)
        {
            ours = Math.Min(ours, Clock.Best(() => DenseProduct.Multiply(left, right, result, team, transposed)));
            if (OpenBlas.IsInstalled)
                peer = Math.Min(peer, Clock.Best(() => OpenBlas.Multiply(left, right, result, transposed)));
            Thread.Sleep(SpinTime);
        }

        double gigaflops = 2e-9 * rows * depth * columns / ours;
        double bytes = sizeof(T) * ((double)rows * depth + (double)depth * columns + (double)rows * columns);
        // Arithmetic limits a square product, so its reading time says nothing.
        string overReading = rows == columns ? "" : $"{ours * bandwidth / bytes:0.0}";
        string[] besidePeer = OpenBlas.IsInstalled ? [Time(peer), $"{ours / peer:0.00}"] : ["", ""];
        Row([$"{rows}×{depth} by {depth}×{columns}", precision, Time(ours), $"{gigaflops:0}", overReading, .. besidePeer]);
    }

    private void Sparse(int size, int perRow, int columns)
    {
        var random = new RandomStream(1);
        var entries = Enumerable.Range(0, size * perRow).Select(entry => (entry / perRow, random.Next(size), 1.5));
        var left = SparseBlock<float>.From(SparseMatrix.FromEntries(size, size, entries));
        Block<float> right = Ones(size, columns);
        Block<float> result = Ones(size, columns);
        double ours = Clock.Best(() => SparseProduct.Multiply(left, right, result, team));

        double gigaflops = 2e-9 * left.EntryCount * columns / ours;
        double bytes = 8.0 * left.EntryCount + 8.0 * size * columns;
        string name = $"sparse {size}², {perRow} a row, by {size}×{columns}";
        Row(name, "single", Time(ours), $"{gigaflops:0}", $"{ours * bandwidth / bytes:0.0}", "", "");
    }
}
