using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>
/// Holds rows that are points: features, or places on the globe. Their centres are means, unless they are given.
/// </summary>
internal sealed class PointRows : ClusterRows
{
    /// <summary>The local search needs dense rows, so wider sparse data is reduced to this many principal coordinates.</summary>
    private const int MostSparseColumns = 256;

    private readonly bool isOnGlobe;

    /// <summary>The given centres in the user's own terms, copied.</summary>
    private readonly DenseMatrix? reportedCenters;

    /// <summary>What clusters that aim to be alike must agree in.</summary>
    private readonly DenseMatrix? profiles;

    public PointRows(Matrix data, Matrix? centers, ClusteringOptions options, Team team) : base(data.Rows, options)
    {
        isOnGlobe = options.Geometry == ClusterGeometry.Globe;
        Points = isOnGlobe ? Globe.ToSpace(data, "the data") : data;
        Deviations = ChooseDeviations(data, options, team);
        profiles = AimsAlike ? GroupProfiles.Of(Points, options.Categories ?? [], team) : null;
        if (centers is null)
            return;
        reportedCenters = new DenseMatrix(centers.Rows, centers.Columns, [.. centers.ToDense().Data]);
        GivenCenters = isOnGlobe ? Globe.ToSpace(reportedCenters, "the centres") : reportedCenters;
    }

    /// <summary>The rows in the space where distances are straight lines.</summary>
    public Matrix Points { get; }

    /// <summary>The centres in that space, if they may not move.</summary>
    public DenseMatrix? GivenCenters { get; }

    public override ClusterFigures Measure(int[] labels, int clusters, Team team)
    {
        DenseMatrix centers = GivenCenters ?? ClusterMeans.Of(Points, new LabelGroups(labels, clusters), Weights, team);
        double[] squares = new CenterDistances(Points, centers, Deviations).ToOwn(labels, team);
        var sums = new double[clusters];
        for (int row = 0; row < labels.Length; row++)
            sums[labels[row]] += (Weights?[row] ?? 1) * squares[row];
        double objective = profiles is null ? sums.Sum() : GroupProfiles.SumBetween(profiles, labels, clusters, Weights, team);
        DenseMatrix means = isOnGlobe ? Globe.ToDegrees(centers) : centers;
        return new ClusterFigures(objective, reportedCenters ?? means, squares, sums);
    }

    public override ItemSpace CreateSpace(LinkedItems items, double[] rowWeights, Work work)
    {
        Matrix source = profiles ?? (GivenCenters is null ? Points : Stack(Points, GivenCenters));
        ClusterPoints points = SearchCoordinates.Normalized(source, profiles is null ? Deviations : null, work.Team).Points;
        if (points.Matrix is SparseMatrix && points.Columns > MostSparseColumns)
            points = SearchCoordinates.Reduced(points, MostSparseColumns, work);
        DenseMatrix dense = points.Matrix.ToDense();
        DenseMatrix? pinned = GivenCenters is null
            ? null
            : dense.TakeRows(Enumerable.Range(Count, GivenCenters.Rows).ToArray(), work.Team).ToDense();
        DenseMatrix places = dense.Rows == items.Count ? dense : ClusterMeans.Of(dense, items.Rows, rowWeights, work.Team);
        return new VectorSpace(places, pinned, AimsAlike);
    }

    private static double[]? ChooseDeviations(Matrix data, ClusteringOptions options, Team team)
    {
        if (options.Deviations is not { } given)
            return options.Standardize ? ColumnStatistics.Deviations(data, team) : null;
        Require.That(given.Count == data.Columns,
            $"There are {given.Count} deviations, but the data has {data.Columns} features.");
        foreach (double deviation in given)
            Require.That(deviation > 0 && double.IsNormal(deviation),
                $"A deviation must be positive and finite, not {deviation}.");
        return [.. given];
    }

    /// <summary>Puts the centres below the rows, so that both get the same coordinates.</summary>
    private static Matrix Stack(Matrix rows, DenseMatrix centers)
    {
        if (rows is not SparseMatrix sparse)
            return new DenseMatrix(rows.Rows + centers.Rows, rows.Columns, [.. rows.ToDense().Data, .. centers.Data]);
        var below = centers.ToSparse().Entries().Select(entry => entry with { Row = rows.Rows + entry.Row });
        return SparseMatrix.FromEntries(rows.Rows + centers.Rows, rows.Columns, sparse.Entries().Concat(below));
    }
}
