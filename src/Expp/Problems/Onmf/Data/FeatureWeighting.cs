using Expp.Numerics;

namespace Expp.Problems.Onmf;

/// <summary>
/// What is done to the data before it is factorised, and so must be done to new rows too. Sparse data stays sparse.
/// </summary>
/// <param name="Idf">If given, each feature is first multiplied by this, and each row is then scaled to length 1.</param>
/// <param name="Deviations">If given, each feature is then divided by this.</param>
internal sealed record FeatureWeighting(double[]? Idf, double[]? Deviations)
{
    /// <summary>Learns the weighting that the options ask for, and applies it.</summary>
    public static (FeatureWeighting Weighting, Matrix Weighted) Fit(Matrix data, OnmfOptions options, Team team)
    {
        double[]? idf = options.Tfidf ? InverseDocumentFrequencies(data) : null;
        Matrix weighted = new FeatureWeighting(idf, null).Apply(data, team);
        double[]? deviations = options.Standardize ? ColumnStatistics.Deviations(weighted, team) : null;
        return (new FeatureWeighting(idf, deviations), new FeatureWeighting(null, deviations).Apply(weighted, team));
    }

    public Matrix Apply(Matrix data, Team team)
    {
        if (Idf is not null)
            data = Tfidf(data, Idf, team);
        return Deviations is null ? data : ColumnStatistics.Divided(data, Deviations);
    }

    /// <summary>
    /// 1 + ln((1 + n) / (1 + d)) for a feature that is above zero in d of the n rows. A word that every document has counts
    /// least.
    /// </summary>
    private static double[] InverseDocumentFrequencies(Matrix data)
    {
        var documents = new int[data.Columns];
        var sparse = data as SparseMatrix;
        ReadOnlySpan<double> stored = data.StoredValues;
        for (int row = 0; row < data.Rows; row++)
        {
            var (from, to) = UnitRows.Extent(data, row);
            for (int entry = from; entry < to; entry++)
                documents[sparse?.Indices[entry] ?? entry - from] += stored.IsEmpty || stored[entry] > 0 ? 1 : 0;
        }
        return Array.ConvertAll(documents, count => 1 + Math.Log((1.0 + data.Rows) / (1.0 + count)));
    }

    private static Matrix Tfidf(Matrix data, double[] idf, Team team)
    {
        var sparse = data as SparseMatrix;
        var values = new double[sparse?.EntryCount ?? data.StoredValues.Length];
        team.ForRanges(data.Rows, UnitRows.Chunk, data, (data, first, end) =>
        {
            ReadOnlySpan<double> stored = data.StoredValues;
            for (int row = first; row < end; row++)
            {
                var (from, to) = UnitRows.Extent(data, row);
                for (int entry = from; entry < to; entry++)
                    values[entry] = (stored.IsEmpty ? 1 : stored[entry]) * idf[sparse?.Indices[entry] ?? entry - from];
                UnitRows.ScaleToUnitLength(values.AsSpan(from..to));
            }
        });
        return sparse is null
            ? new DenseMatrix(data.Rows, data.Columns, values)
            : new SparseMatrix(data.Rows, data.Columns, sparse.RowStarts, sparse.Indices, values);
    }
}
