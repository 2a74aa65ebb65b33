using Expp.Numerics;

namespace Expp.Benchmarks.Support;

/// <summary>Seeded problems of any size.</summary>
internal static class Synthetic
{
    /// <summary>
    /// Edges with heavy-tailed degrees and shuffled ids, and then 60% of the pairs among <paramref name="planted"/> nodes.
    /// </summary>
    public static IEnumerable<(int From, int To, double Weight)> Edges(int nodes, int edges, int planted)
    {
        var random = new RandomStream(1);
        int[] names = random.Permutation(nodes), members = random.Permutation(nodes)[..planted];
        int Endpoint() => names[(int)(nodes * Math.Pow(random.NextDouble(), 1.7))];
        for (int edge = 0; edge < edges; edge++)
            yield return (Endpoint(), Endpoint(), 1);
        for (int pair = 0; pair < planted * planted; pair++)
        {
            if (pair / planted < pair % planted && random.NextDouble() < 0.6)
                yield return (members[pair / planted], members[pair % planted], 1);
        }
    }

    /// <summary>Rows scattered about overlapping centres, with no negative entry.</summary>
    public static DenseMatrix Blobs(int rows, int columns, int centers)
    {
        var random = new RandomStream(2);
        double[] means = [.. Enumerable.Range(0, centers * columns).Select(_ => 3 * random.NextDouble())];
        var data = new DenseMatrix(rows, columns);
        for (int row = 0; row < rows; row++)
            for (int column = 0, center = random.Next(centers); column < columns; column++)
                data.Data[row * columns + column] = Math.Abs(means[center * columns + column] + random.NextGaussian());
        return data;
    }
}
