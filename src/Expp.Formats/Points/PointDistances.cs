using Expp.Numerics;

namespace Expp.Formats.Points;

/// <summary>
/// The lengths of one point set's edges, measured in a unit of its own so that no square overflows or vanishes.
/// </summary>
internal sealed class PointDistances
{
    private readonly DenseMatrix points;

    /// <summary>Null if every two points are joined.</summary>
    private readonly (int From, int To)[]? edges;
    private readonly double[] lengths;
    private readonly bool isKernel;

    /// <summary>The unit is two to this power.</summary>
    private readonly int exponent;

    public PointDistances(DenseMatrix coordinates, PointGraph kind)
    {
        isKernel = kind == PointGraph.Kernel;
        (points, exponent) = Normalise(coordinates);
        if (kind == PointGraph.Delaunay)
        {
            edges = [.. Triangulation.Edges(points)];
            lengths = Array.ConvertAll(edges, edge => Distance(edge.From, edge.To));
            Mean = lengths.Sum() / Math.Max(edges.Length, 1);
            return;
        }
        lengths = new double[Count * Count];
        for (int from = 0; from < Count; from++)
            for (int to = 0; to < Count; to++)
                lengths[from * Count + to] = Distance(from, to);
        Mean = lengths.Sum() / Math.Max(Count * (Count - 1.0), 1);
    }

    public int Count => points.Rows;

    /// <summary>The mean length of an edge between two distinct points, in this set's unit.</summary>
    public double Mean { get; }

    /// <summary>Divides by the mean length of <paramref name="scale"/>. The lengths are reused, so call it once.</summary>
    public Matrix ToGraph(PointDistances scale)
    {
        foreach (ref double length in lengths.AsSpan())
        {
            length = length == 0 ? 0 : Math.ScaleB(length / scale.Mean, exponent - scale.exponent);
            if (isKernel)
                length = Math.Exp(-2 * length);
            else if (double.IsInfinity(length))
                throw new ArgumentException(
                    "The two point sets differ too much in scale to share one. Give them the same units.");
        }
        if (edges is not null)
            return SparseMatrix.FromEdges(Count, edges.Select((edge, index) => (edge.From, edge.To, lengths[index])));
        for (int point = 0; point < Count; point++)
            lengths[point * Count + point] = 0;
        return new DenseMatrix(Count, Count, lengths);
    }

    /// <summary>
    /// Moves the first point to the origin, and scales by a power of two, which is exact, to a size of about 1.
    /// </summary>
    private static (DenseMatrix Points, int Exponent) Normalise(DenseMatrix coordinates)
    {
        ReadOnlySpan<double> values = coordinates.Values;
        var moved = new double[values.Length];
        double largest = 0;
        for (int index = 0; index < moved.Length; index++)
        {
            if (!double.IsFinite(values[index]))
                throw new ArgumentException($"Point {index / coordinates.Columns} has a coordinate that is not finite.");
            // Halves, so that the difference of two huge numbers stays finite.
            moved[index] = values[index] / 2 - values[index % coordinates.Columns] / 2;
            largest = Math.Max(largest, Math.Abs(moved[index]));
        }
        int exponent = largest == 0 ? 0 : Math.ILogB(largest);
        foreach (ref double value in moved.AsSpan())
            value = Math.ScaleB(value, -exponent);
        return (new DenseMatrix(coordinates.Rows, coordinates.Columns, moved), exponent);
    }

    private double Distance(int from, int to)
    {
        ReadOnlySpan<double> first = points.Row(from);
        ReadOnlySpan<double> second = points.Row(to);
        double sum = 0;
        for (int axis = 0; axis < first.Length; axis++)
            sum += (first[axis] - second[axis]) * (first[axis] - second[axis]);
        return Math.Sqrt(sum);
    }
}
