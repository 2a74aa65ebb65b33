using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>A matching in which every node of the smaller graph has a partner.</summary>
public sealed class MatchingResult : SolveResult
{
    internal MatchingResult(double objective, Outcome outcome, (int A, int B)[] pairs, int sizeA, int sizeB)
        : base(objective, outcome)
    {
        Pairs = pairs;
        UnmatchedA = [.. Enumerable.Range(0, sizeA).Except(pairs.Select(pair => pair.A))];
        UnmatchedB = [.. Enumerable.Range(0, sizeB).Except(pairs.Select(pair => pair.B))];
    }

    /// <summary>The matched nodes, in the order of A.</summary>
    public IReadOnlyList<(int A, int B)> Pairs { get; }

    /// <summary>The nodes of A without a partner.</summary>
    public IReadOnlyList<int> UnmatchedA { get; }

    /// <summary>The nodes of B without a partner.</summary>
    public IReadOnlyList<int> UnmatchedB { get; }

    /// <summary>The fraction of the true pairs that were found.</summary>
    public double Accuracy(IReadOnlyCollection<(int A, int B)> truth)
    {
        ArgumentNullException.ThrowIfNull(truth);
        Require.That(truth.Count > 0, $"The truth lists no pairs.");
        return truth.Count(Pairs.ToHashSet().Contains) / (double)truth.Count;
    }
}
