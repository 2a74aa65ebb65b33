using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>Options of <see cref="GraphMatching.Solve"/>. A pair is a node of A and a node of B, counted from 0.</summary>
public sealed record MatchingOptions : SolveOptions
{
    /// <summary>
    /// With unequal sizes, sum over the smaller graph's nodes only. Otherwise it is padded with isolated nodes.
    /// </summary>
    public bool Subgraph { get; init; }

    /// <summary>
    /// Some nodes have no true partner: do not bend the matching to fit them. The mismatch is then higher.
    /// </summary>
    public bool Outliers { get; init; }

    /// <summary>Pairs that must be kept.</summary>
    public IReadOnlyList<(int A, int B)> FixedPairs { get; init; } = [];

    /// <summary>A matching to start from, whole or partial. The answer is never worse than a whole one.</summary>
    public IReadOnlyList<(int A, int B)> StartPairs { get; init; } = [];

    /// <summary>
    /// A score for each node of A (rows) with each node of B. The chosen pairs' scores are subtracted from the objective.
    /// </summary>
    public Matrix? Similarity { get; init; }

    /// <summary>
    /// What the <see cref="Similarity"/> is multiplied by; 1 by default. Null chooses a weight that balances the scores with the
    /// edges, and <see cref="MatchingResult.SimilarityWeight"/> reports it.
    /// </summary>
    public double? SimilarityWeight { get; init; } = 1;
}
