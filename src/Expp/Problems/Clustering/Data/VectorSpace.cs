using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>Measures items that have coordinates. Each row is padded with zeros to whole registers.</summary>
internal sealed class VectorSpace : ItemSpace
{
    /// <summary>This many coordinates cost about as much as all else that goes with a distance.</summary>
    private const double ColumnsPerEffort = 48;

    private readonly Block<double> points;
    private readonly DenseMatrix? pinnedCenters;
    private readonly double sign;

    public VectorSpace(DenseMatrix items, DenseMatrix? pinnedCenters, bool isNegated) : base(items.Rows, isNegated)
    {
        points = new DenseMatrix(items.Rows, Counts.RoundUp(items.Columns, Vector<double>.Count)).AsBlock();
        items.AsBlock().CopyTo(points);
        this.pinnedCenters = pinnedCenters;
        sign = isNegated ? -1 : 1;
        Sketch = new ClusterPoints(items);
    }

    public override bool HasPinnedCenters => pinnedCenters is not null;

    public override ClusterPoints Sketch { get; }

    public override double DistanceEffort => 1 + Sketch.Columns / ColumnsPerEffort;

    public override int CenterLength => points.Columns;

    public override Block<double> CreateCenters(int clusters)
    {
        Block<double> centers = base.CreateCenters(clusters);
        pinnedCenters?.AsBlock().CopyTo(centers);
        return centers;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Between(int item, int other) => Distance(ref points[item, 0], ref points[other, 0]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double ToCenter(int item, in Block<double> centers, int cluster) =>
        Distance(ref points[item, 0], ref centers[cluster, 0]);

    public override void Place(Span<double> center, int item) => points.Row(item).CopyTo(center);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Shift(Span<double> center, int item, double share)
    {
        Span<Vector<double>> moved = MemoryMarshal.Cast<double, Vector<double>>(center);
        Span<Vector<double>> target = MemoryMarshal.Cast<double, Vector<double>>(points.Row(item));
        for (int index = 0; index < moved.Length; index++)
            moved[index] += share * (target[index] - moved[index]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Distance(ref double one, ref double other)
    {
        Vector<double> sums = Vector<double>.Zero;
        for (nuint column = 0; column < (nuint)points.Columns; column += (nuint)Vector<double>.Count)
        {
            Vector<double> difference = Vector.LoadUnsafe(ref one, column) - Vector.LoadUnsafe(ref other, column);
            sums += difference * difference;
        }
        return sign * Vector.Sum(sums);
    }
}
