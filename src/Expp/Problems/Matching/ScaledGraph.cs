using System.Numerics;
using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>One side of an assignment task without its diagonal, and what it takes to choose its scale.</summary>
internal sealed class ScaledGraph
{
    private readonly Matrix matrix;

    public ScaledGraph(Matrix matrix)
    {
        this.matrix = matrix;
        Diagonal = new double[Size];
        var (row, columnSums) = (new double[Size], new double[Size]);
        double squares = 0, squaredRowSums = 0;
        for (int node = 0; node < Size; node++)
        {
            matrix.CopyRow(node, row);
            (Diagonal[node], row[node]) = (row[node], 0);
            TensorPrimitives.Add(columnSums, row, columnSums);
            squares += TensorPrimitives.SumOfSquares<double>(row);
            squaredRowSums += Math.Pow(TensorPrimitives.Sum<double>(row), 2);
            EdgeCount += Size - row.AsSpan().Count(0);
            Largest = Math.Max(Largest, Math.Abs(TensorPrimitives.MaxMagnitude<double>(row)));
        }
        double total = TensorPrimitives.Sum<double>(columnSums);
        double centred =
            squares - (squaredRowSums + TensorPrimitives.SumOfSquares<double>(columnSums)) / Size + Math.Pow(total / Size, 2);
        Spread = Math.Sqrt(Math.Max(centred, 1e-12 * squares) / Size);
        Mean = total / Math.Max(Size * (Size - 1.0), 1);
        Range = EdgeCount == 0 ? 1 : Largest / TypicalMagnitude();
    }

    public int Size => matrix.Rows;

    public double[] Diagonal { get; }

    /// <summary>The number of entries that are not zero.</summary>
    public long EdgeCount { get; }

    public double Largest { get; }

    /// <summary>The largest magnitude over a typical one.</summary>
    public double Range { get; }

    /// <summary>‖the double-centred matrix‖ / √n: the root mean square of the eigenvalues that a matching can feel.</summary>
    public double Spread { get; }

    public double Mean { get; }

    public double Scale { get; set; } = 1;

    /// <summary>Subtracted from every entry off the diagonal before scaling.</summary>
    public double Shift { get; set; }

    /// <summary>The scaled matrix, with zero columns added up to <paramref name="columns"/>.</summary>
    public Block<T> ToBlock<T>(int columns, double shift) where T : unmanaged, INumber<T>
    {
        var (block, row) = (Block<T>.Allocate(Size, columns), new double[Size]);
        for (int node = 0; node < Size; node++)
        {
            matrix.CopyRow(node, row);
            TensorPrimitives.Subtract(row, shift, row);
            TensorPrimitives.Divide(row, Scale, row);
            row[node] = 0;
            TensorPrimitives.ConvertTruncating<double, T>(row, block.Row(node));
        }
        return block;
    }

    public SparseMatrix ToSparse() => SparseMatrix.FromEntries(Size, Size, matrix.ToSparse().Entries()
        .Where(entry => entry.Row != entry.Column).Select(entry => entry with { Value = entry.Value / Scale }));

    /// <summary>The median magnitude of the edges of a few rows.</summary>
    private double TypicalMagnitude()
    {
        var row = new double[Size];
        List<double> sample = [];
        for (int node = 0; node < Size && sample.Count < 2000; node++)
        {
            matrix.CopyRow(node, row);
            row[node] = 0;
            sample.AddRange(row.Where(value => value != 0).Select(Math.Abs));
        }
        sample.Sort();
        return sample[sample.Count / 2];
    }
}
