using System.Numerics;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>The strength of a row's edges under its shortlist, each weighted by belief.</summary>
/// <param name="Shared">That of the edges that both graphs have.</param>
/// <param name="InRows">That of the row's edges to matched neighbours.</param>
/// <param name="InColumns">That of the columns' edges to matched neighbours.</param>
internal readonly record struct EdgeEvidence(float Shared, float InRows, float InColumns);

/// <summary>
/// Learns how the two graphs differ, from the pairs that are believed so far: how many edges of each the other lacks, and how
/// far the features of partners lie apart. So nothing needs tuning to the data.
/// </summary>
internal sealed class MatchingNoise
{
    /// <summary>The share of edges that both graphs have is guessed at this, until it is learned.</summary>
    private const float FirstSharedShare = 0.5f;

    /// <summary>It is never taken to be higher than this, so that one missing edge cannot rule a pair out.</summary>
    private const float MostSharedShare = 0.9f;

    /// <summary>Missing edges come in groups, so each counts as only this much of an independent observation.</summary>
    private const float MissDiscount = 1 / 3f;

    /// <summary>The features of partners are guessed to differ by this much.</summary>
    private const float FirstFeatureSpread = 0.3f;

    /// <summary>A difference in a feature that is below this costs little, however well the others agree.</summary>
    private const float LeastFeatureTolerance = 0.04f;

    /// <summary>The features of a node with fewer edges than this are too coarse to learn from.</summary>
    private const int LeastTellingDegree = 3;

    /// <summary>About this many pairs are enough to learn the features' differences from.</summary>
    private const int SampledRows = 20_000;

    private Vector3 featureTolerance = ToleranceOf(new Vector3(FirstFeatureSpread));

    public MatchingNoise(RankedGraph rows, RankedGraph columns) => FeatureShift = MeanFeatures(columns) - MeanFeatures(rows);

    /// <summary>How much a column's features typically exceed those of its row.</summary>
    public Vector3 FeatureShift { get; private set; }

    /// <summary>What a row's edge to a matched neighbour costs in log odds, if the column lacks it.</summary>
    public float RowMissCost { get; private set; } = MissCost(FirstSharedShare);

    /// <summary>The same for an edge of the column.</summary>
    public float ColumnMissCost { get; private set; } = MissCost(FirstSharedShare);

    /// <summary>
    /// What the difference between two nodes' features costs in log odds. It grows slowly, since some differ widely.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float FeatureCost(Vector3 row, Vector3 column)
    {
        Vector3 odds = Vector3.One + Vector3.Abs(column - row - FeatureShift) / featureTolerance;
        // The shared edges already tell of the degree, so it counts half.
        return MathF.Log(MathF.Sqrt(odds.X) * odds.Y * odds.Z);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Learn(Beliefs beliefs, EdgeEvidence[] evidence)
    {
        double shared = 0;
        double inRows = 0;
        double inColumns = 0;
        foreach (EdgeEvidence row in evidence)
        {
            shared += row.Shared;
            inRows += row.InRows;
            inColumns += row.InColumns;
        }
        if (inRows > 0 && inColumns > 0)
        {
            RowMissCost = MissCost((float)(shared / inRows));
            ColumnMissCost = MissCost((float)(shared / inColumns));
        }

        List<Vector3> gaps = FeatureGaps(beliefs);
        if (gaps.Count == 0)
            return;
        FeatureShift = Median(gaps);
        featureTolerance = ToleranceOf(Median(gaps.ConvertAll(gap => Vector3.Abs(gap - FeatureShift))));
    }

    private static float MissCost(float sharedShare) => -MissDiscount * MathF.Log(1 - Math.Min(sharedShare, MostSharedShare));

    private static Vector3 ToleranceOf(Vector3 spread) => new Vector3(LeastFeatureTolerance) + 2 * spread;

    /// <summary>
    /// The mean over the ends of edges, since nodes with few edges are the ones that a sample of a network loses.
    /// </summary>
    private static Vector3 MeanFeatures(RankedGraph graph)
    {
        var mean = new double[3];
        for (int node = 0; node < graph.Nodes; node++)
            for (int feature = 0; feature < mean.Length; feature++)
                mean[feature] += (double)graph.Degree(node) / Math.Max(graph.Links.Length, 1) * graph.Features[node][feature];
        return new Vector3((float)mean[0], (float)mean[1], (float)mean[2]);
    }

    /// <summary>The differences in features within a sample of the pairs that are more likely than not.</summary>
    private static List<Vector3> FeatureGaps(Beliefs beliefs)
    {
        List<Vector3> gaps = [];
        for (int row = 0; row < beliefs.Rows.Nodes && beliefs.Rows.Degree(row) >= LeastTellingDegree; row++)
        {
            if (beliefs.ShortlistOf(row) is [{ Belief: > 0.5f } best, ..])
                gaps.Add(beliefs.Columns.Features[best.Column] - beliefs.Rows.Features[row]);
            // Once there are plenty, the rest are thinned more and more.
            row += gaps.Count / SampledRows * (beliefs.Rows.Nodes / SampledRows);
        }
        return gaps;
    }

    private static Vector3 Median(List<Vector3> points)
    {
        var values = new double[points.Count];
        Vector3 median = default;
        for (int feature = 0; feature < 3; feature++)
        {
            for (int index = 0; index < values.Length; index++)
                values[index] = points[index][feature];
            median[feature] = (float)Ranking.Median(values);
        }
        return median;
    }
}
