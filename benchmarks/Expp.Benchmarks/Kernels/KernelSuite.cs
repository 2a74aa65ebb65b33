using System.Numerics;
using System.Numerics.Tensors;
using Expp.Benchmarks.Rivals;
using Expp.Benchmarks.Support;
using Expp.Numerics;
using Expp.Sets;
using Google.OrTools.Graph;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Kernels;

/// <summary>Our kernels beside OpenBLAS, memory bandwidth and OR-Tools.</summary>
internal static class KernelSuite
{
    public static void Run()
    {
        using var team = new Team(Environment.ProcessorCount);
        Block<float> large = Random<float>(64, 1 << 21);
        double seconds = Clock.Best(() => team.For(large.Rows, row => TensorPrimitives.Sum<float>(large.Row(row))));
        double bandwidth = 4.0 * large.Rows * large.Columns / seconds;

        string kernel = OpenBlas.IsInstalled ? OpenBlas.Kernel : "not installed";
        Table(
            $"Products on {team.Threads} threads, beside OpenBLAS ({kernel}) and {bandwidth / 1e9:0} GB/s of memory bandwidth",
            "Product", "Precision", "Ours", "GFLOP/s", "Over the time to read it", "OpenBLAS", "Ours over OpenBLAS");
        foreach (var (rows, depth, columns, transposed) in new[]
        {
            (500, 500, 500, Transposed.Neither), (1000, 1000, 1000, Transposed.Neither), (2000, 2000, 2000, Transposed.Neither),
            (70_000, 784, 10, Transposed.Neither), (10, 70_000, 784, Transposed.Left), (1_000_000, 20, 20, Transposed.Neither),
        })
        {
            Dense<float>(rows, depth, columns, transposed, team, bandwidth);
            Dense<double>(rows, depth, columns, transposed, team, bandwidth);
        }
        Sparse(1000, 16, 1000, team, bandwidth);
        Sparse(30_000, 40, 32, team, bandwidth);
        Sparse(1_000_000, 20, 1, team, bandwidth);

        Table("Projections, assignment and transport, on one thread", "Task", "Ours", "OR-Tools", "OR-Tools over ours");
        Projection("Simplex of 1,000,000", new UnitVectorSet(1_000_000));
        Projection("Choose 1,000 of 4,000,000", new SelectionSet(4_000_000, 1000));
        Assignment(1000);
        Transport(20_000, 10);
        Transport(10_000, 200);
    }

    private static Block<T> Random<T>(int rows, int columns) where T : unmanaged, INumber<T>
    {
        var (block, random) = (Block<T>.Allocate(rows, columns), new RandomStream(rows, columns));
        for (int row = 0; row < rows; row++)
        {
            // Whole numbers, since OR-Tools takes nothing else.
            foreach (ref T entry in block.Row(row))
                entry = T.CreateChecked(random.Next(1_000_000));
        }
        return block;
    }

    private static unsafe void Dense<T>(int rows, int depth, int columns, Transposed transposed, Team team, double bandwidth)
        where T : unmanaged, INumber<T>
    {
        Block<T> left = transposed == Transposed.Left ? Random<T>(depth, rows) : Random<T>(rows, depth),
            right = Random<T>(depth, columns),
            result = Random<T>(rows, columns);
        double ours = double.PositiveInfinity, peer = ours;
        // Taking turns spreads a busy spell of the machine over both.
        for (int turn = 0; turn < 4; turn++)
        {
            ours = Math.Min(ours, Clock.Best(() => DenseProduct.Multiply(left, right, result, team, transposed)));
            if (OpenBlas.IsInstalled)
                peer = Math.Min(peer, Clock.Best(() => OpenBlas.Multiply(left, right, result, transposed)));
            // OpenBLAS's threads spin for a while after a call.
            Thread.Sleep(200);
        }
        double bytes = sizeof(T) * ((double)rows * depth + (double)depth * columns + (double)rows * columns);
        Row(
            $"{rows}×{depth} by {depth}×{columns}", typeof(T) == typeof(float) ? "single" : "double", Time(ours),
            $"{2e-9 * rows * depth * columns / ours:0}", rows == columns ? "" : $"{ours * bandwidth / bytes:0.0}",
            OpenBlas.IsInstalled ? Time(peer) : "", OpenBlas.IsInstalled ? $"{ours / peer:0.00}" : "");
    }

    private static void Sparse(int size, int perRow, int columns, Team team, double bandwidth)
    {
        var random = new RandomStream(1);
        var left = SparseBlock<float>.From(
            SparseMatrix.FromEntries(
                size, size,
                Enumerable.Range(0, size * perRow).Select(entry => (entry / perRow, random.Next(size), 1.5))));
        Block<float> right = new([.. Enumerable.Repeat(1f, size * columns)], size, columns),
            result = new(new float[size * columns], size, columns);
        double ours = Clock.Best(() => SparseProduct.Multiply(left, right, result, team));
        Row(
            $"sparse {size}², {perRow} a row, by {size}×{columns}", "single", Time(ours),
            $"{2e-9 * left.EntryCount * columns / ours:0}",
            $"{ours * bandwidth / (8.0 * left.EntryCount + 8.0 * size * columns):0.0}", "", "");
    }

    private static void Projection(string name, ConstantModulusSet set)
    {
        var random = new RandomStream(2);
        double[] point = [.. Enumerable.Range(0, set.Dimension).Select(_ => random.NextGaussian())],
            projected = new double[set.Dimension];
        Row(name, Time(Clock.Best(() =>
        {
            point.CopyTo(projected, 0);
            set.Project(projected);
        })), "", "");
    }

    private static void Assignment(int size)
    {
        var (scores, chosen) = (Random<double>(size, size), new int[size]);
        double ours = Clock.Best(() => new LinearAssignment<double>(size).Maximize(scores, chosen));
        using var peer = new LinearSumAssignment();
        for (int row = 0; row < size; row++)
            for (int column = 0; column < size; column++)
                peer.AddArcWithCost(row, column, -(long)scores[row, column]);
        double seconds = Clock.Once(peer.Solve).Seconds;
        Compare($"Assignment, {size} by {size}", ours, seconds, Total(scores, chosen), -peer.OptimalCost());
    }

    private static void Transport(int rows, int columns)
    {
        var (costs, chosen) = (Random<double>(rows, columns), new int[rows]);
        int[] sizes = [.. Enumerable.Repeat(rows / columns, columns)];
        double ours = Clock.Best(() =>
            new Transport<double>(rows, columns).Minimize(costs, sizes, sizes, new double[columns], chosen));
        var (labels, seconds) = FlowClustering.Assign(costs, sizes);
        Compare($"Transport, {rows} rows to {columns} columns", ours, seconds, Total(costs, chosen), Total(costs, labels));
    }

    private static double Total(Block<double> entries, int[] chosen) =>
        chosen.Select((column, row) => entries[row, column]).Sum();

    private static void Compare(string name, double ours, double peer, double ourTotal, double peerTotal) =>
        Row(
            name, Time(ours), Time(peer),
            ourTotal == peerTotal
                ? $"{peer / ours:0.0}"
                : throw new InvalidOperationException($"{name}: {ourTotal} against {peerTotal}."));
}
