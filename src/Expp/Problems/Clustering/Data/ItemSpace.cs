using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>
/// Gives the local search the squared distances between items and centres, whatever the rows are. For clusters that aim to be
/// alike, every squared distance is negated, so the same search that draws rows together spreads them out.
/// </summary>
/// <remarks>The centres are a block that each worker owns, with a row for each cluster whose meaning is the space's.</remarks>
internal abstract class ItemSpace(int count, bool isNegated)
{
    /// <summary>The number of items.</summary>
    public int Count => count;

    public bool IsNegated => isNegated;

    /// <summary>Whether the centres are given, and never move.</summary>
    public virtual bool HasPinnedCenters => false;

    /// <summary>Whether the centres must find places. Given ones cannot, and clusters that are alike all share one.</summary>
    public bool CentersRoam => !HasPinnedCenters && !IsNegated;

    /// <summary>Coordinates for the items that are good enough to seed from.</summary>
    public abstract ClusterPoints Sketch { get; }

    /// <summary>What one distance costs, in units of a distance in the plane.</summary>
    public abstract double DistanceEffort { get; }

    /// <summary>The length of a centre's row.</summary>
    public abstract int CenterLength { get; }

    public virtual Block<double> CreateCenters(int clusters) => new DenseMatrix(clusters, CenterLength).AsBlock();

    /// <summary>The squared distance between two items.</summary>
    public abstract double Between(int item, int other);

    /// <summary>The squared distance from an item to a centre.</summary>
    public abstract double ToCenter(int item, in Block<double> centers, int cluster);

    /// <summary>Puts a centre on an item.</summary>
    public abstract void Place(Span<double> center, int item);

    /// <summary>Moves a centre this share of the way to an item, or away from it if the share is negative.</summary>
    public abstract void Shift(Span<double> center, int item, double share);
}
