using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>The sets of k nodes that the default method starts from, and what was learnt in finding them.</summary>
/// <param name="Sets">The best comes first.</param>
/// <param name="Likely">The nodes of those sets and those close to them, with repeats.</param>
/// <param name="Bound">No k nodes have more weight than this, in the caller's units.</param>
internal sealed record Seeds(IReadOnlyList<DensestAnswer> Sets, int[] Likely, double Bound)
{
    /// <summary>This many of the heaviest stars become seeds.</summary>
    private const int MostStars = 4;

    /// <summary>The k.</summary>
    public int Size => Sets[0].Nodes.Length;

    /// <summary>Tries the cheap sources first, and stops once a set meets the bound.</summary>
    public static Seeds Find(HostGraph host, PeeledGraph peeled, double[] loads, Stars? stars, int size, double bound, Work work)
    {
        List<DensestAnswer> sets = [];
        List<int> likely = [];
        Add(peeled.NodesAt(Ranking.IndicesOfLargest(loads, size)));
        Add(peeled.Nodes[..size]);
        if (stars is not null && IsOpen())
        {
            Add(peeled.NodesAt(Ranking.IndicesOfLargest(stars.Shares, size)));
            stars.Heaviest(MostStars).ForEach(AddAround);
        }
        if (IsOpen() && host.IsCliqueWeight(bound, size))
        {
            var (clique, isRuledOut) = HiddenCliques.Search(peeled, size, work);
            if (clique is not null)
                Add(clique);
            if (isRuledOut)
                bound = host.Scale.Unit * (HostGraph.Pairs(size) - 1);
        }
        if (IsOpen())
            NeighbourhoodPeeling.Best(peeled, size, host.Scale.SearchTotal(bound), work).ForEach(AddAround);
        MoveBestToFront(sets);
        return new Seeds(sets, [.. likely], bound);

        bool IsOpen() => !work.ShouldStop && sets.TrueForAll(set => set.Weight < bound);

        void Add(int[] nodes)
        {
            sets.Add(new DensestAnswer(host.Objective(nodes), nodes));
            likely.AddRange(nodes);
        }

        // A group of fewer than k nodes is filled with its closest outsiders, and failing those with the last nodes peeled.
        void AddAround(int[] group)
        {
            int[] around = [.. group, .. host.Closest.To(group, size, work.Team)];
            likely.AddRange(around);
            Add([.. around.Concat(peeled.Nodes).Distinct().Take(size)]);
        }
    }

    private static void MoveBestToFront(List<DensestAnswer> sets)
    {
        int best = 0;
        for (int index = 1; index < sets.Count; index++)
        {
            if (sets[index].Beats(sets[best]))
                best = index;
        }
        (sets[0], sets[best]) = (sets[best], sets[0]);
    }
}
