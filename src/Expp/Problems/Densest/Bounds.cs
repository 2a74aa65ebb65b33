using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>Upper bounds on the weight among any k nodes.</summary>
internal sealed class Bounds(Network network, Core core, Budget budget)
{
    /// <summary>Covers the rounding in a bound's own sums before it is cut down to a whole number.</summary>
    private const double RoundingSlack = 1e-11;

    private readonly double[] heaviestForward = HeaviestForward(core);
    private readonly SpectralBound? spectral = SpectralBound.Create(network, budget);

    /// <summary>The least of the bounds, in the caller's units.</summary>
    public double For(int size, Budget budget)
    {
        // An edge among the chosen nodes is counted in full by their loads, and also by their forward degrees.
        double bound = Math.Min(Largest(core.Loads, size).Sum(), ForwardBound(size));
        bound = network.Scale * Math.Min(bound, spectral?.For(size, budget) ?? bound);
        return network.Quantum > 0 ? network.Quantum * Math.Floor(bound / network.Quantum * (1 + RoundingSlack)) : bound;
    }

    /// <summary>
    /// Entry i is the most that i forward edges of one node weigh together. The last entry stands for any larger i.
    /// </summary>
    private static double[] HeaviestForward(Core core)
    {
        int longest = Enumerable.Range(0, core.Count).Max(rank => core.Starts[rank + 1] - core.Starts[rank]);
        if (core.Weights is null)
            return [.. Enumerable.Range(0, longest + 1).Select(count => (double)count)];
        double[] heaviest = new double[longest + 1], row = new double[longest];
        for (int rank = 0; rank < core.Count; rank++)
        {
            Span<double> sorted = row.AsSpan(0, core.Starts[rank + 1] - core.Starts[rank]);
            core.Weights.AsSpan(core.Starts[rank], sorted.Length).CopyTo(sorted);
            sorted.Sort();
            double sum = 0;
            for (int count = 1; count <= sorted.Length; count++)
                heaviest[count] = Math.Max(heaviest[count], sum += sorted[^count]);
        }
        for (int count = 1; count <= longest; count++)
            heaviest[count] = Math.Max(heaviest[count], heaviest[count - 1]);
        return heaviest;
    }

    /// <summary>
    /// The chosen node with i chosen nodes ahead of it adds at most its forward degree, and at most what i forward edges weigh.
    /// A sum of such minima is largest when both sequences ascend together.
    /// </summary>
    private double ForwardBound(int size) => Largest(core.ForwardDegrees, size).Order().Select((degree, ahead) =>
        Math.Min(degree, Math.Max(heaviestForward[Math.Min(ahead, heaviestForward.Length - 1)], Math.Min(ahead, core.Cutoff))))
            .Sum();

    /// <summary>The largest of these values, where any number of nodes outside the core may have the cutoff as theirs.</summary>
    private IEnumerable<double> Largest(double[] values, int size) =>
        NodeSet.Top(values, size).Select(rank => Math.Max(values[rank], core.Cutoff));
}
