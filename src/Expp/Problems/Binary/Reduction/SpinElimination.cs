using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>
/// Removes spins that have at most three neighbours, one after another, in a way that keeps the best answer. A spin that has
/// couplings a, b and c to its neighbours s₁, s₂ and s₃ can always reach the energy −|a·s₁ + b·s₂ + c·s₃|. That equals a constant
/// plus a coupling between each two of the three, which is called a bridge here.
/// </summary>
/// <param name="graph">The couplings, which this changes.</param>
/// <param name="tie">A sum that is at most this share of its terms counts as zero.</param>
internal sealed class SpinElimination(ShrinkingGraph graph, double tie)
{
    /// <summary>With more neighbours than this, a spin's best energy is no longer a sum over pairs.</summary>
    private const int MostNeighbours = 3;

    /// <summary>The nodes that were last seen with each degree. A node may have changed its degree since.</summary>
    private readonly Queue<int>[] waiting = [.. Enumerable.Range(0, MostNeighbours + 1).Select(_ => new Queue<int>())];

    private readonly List<RemovedSpin> removed = [];
    private readonly List<SpinLink> links = [];
    private readonly RoundingLog rounding = new();

    /// <summary>Rounding and ties have moved no answer's energy by more than this.</summary>
    public double EnergyError => rounding.Total;

    /// <summary>
    /// Removes spins until none is left that can be, or the work must stop. The lowest degree goes first, since it adds the
    /// fewest edges. So a series-parallel graph, which always has a node with at most two neighbours, vanishes.
    /// </summary>
    public void Run(Work work)
    {
        for (int node = 0; node < graph.Size; node++)
            Enqueue(node);
        while (!work.ShouldStopAt(removed.Count) && TryDequeue(out int node))
            Remove(node);
    }

    /// <summary>Gives each removed spin its best sign, the last removed first.</summary>
    public void Restore(int[] spins)
    {
        for (int index = removed.Count - 1; index >= 0; index--)
        {
            var (node, heavy, middle, light) = removed[index];
            double field =
                heavy.Weight * spins[heavy.Node] + middle.Weight * spins[middle.Node] + light.Weight * spins[light.Node];
            spins[node] = field < -tie * Math.Abs(heavy.Weight) ? 1 : -1;
        }
    }

    private void Enqueue(int node)
    {
        if (graph.Degree(node) <= MostNeighbours)
            waiting[graph.Degree(node)].Enqueue(node);
    }

    private bool TryDequeue(out int node)
    {
        for (int degree = 0; degree <= MostNeighbours; degree++)
        {
            while (waiting[degree].TryDequeue(out node))
            {
                if (!graph.IsRemoved(node) && graph.Degree(node) == degree)
                    return true;
            }
        }
        node = 0;
        return false;
    }

    private void Remove(int node)
    {
        graph.Remove(node, links);
        // With the heaviest first, no light link is lost in the sum that restores the spin. Links that it lacks weigh nothing.
        Span<SpinLink> sorted = [default, default, default];
        links.CopyTo(sorted);
        sorted.Sort(static (one, other) => Math.Abs(other.Weight).CompareTo(Math.Abs(one.Weight)));
        var spin = new RemovedSpin(node, sorted[0], sorted[1], sorted[2]);
        removed.Add(spin);
        AddBridges(spin);
        foreach (SpinLink link in links)
            Enqueue(link.Node);
    }

    private void AddBridges(RemovedSpin spin)
    {
        double heavy = Math.Abs(spin.Heavy.Weight);
        double middle = Math.Abs(spin.Middle.Weight);
        double light = Math.Abs(spin.Light.Weight);
        // This is by how much the two lighter links together outweigh the heavy one. Where it is positive it is exact, since then
        // each subtraction gives a multiple of its operands' last place that is no larger than the light link.
        double surplus = light - (heavy - middle);
        if (Math.Abs(surplus) <= tie * heavy)
        {
            // Dropping the surplus moves the bridges. The spin may also be restored with the wrong sign wherever its field is
            // this faint, and its faintest fields are the surplus and the surplus less twice the light link.
            rounding.Note(4 * surplus);
            if (2 * light - surplus <= tie * heavy)
                rounding.Note(4 * light);
            surplus = 0;
        }
        if (surplus <= 0)
        {
            // The spin always obeys its heavy link, so that neighbour takes over the other two.
            AddBridge(spin.Heavy, spin.Middle, middle);
            AddBridge(spin.Heavy, spin.Light, light);
            return;
        }
        double half = surplus / 2;
        AddBridge(spin.Heavy, spin.Middle, rounding.Add(middle, -half));
        AddBridge(spin.Heavy, spin.Light, rounding.Add(light, -half));
        AddBridge(spin.Middle, spin.Light, half);
    }

    private void AddBridge(SpinLink one, SpinLink other, double strength)
    {
        if (strength == 0)
            return;
        // Two links of like sign favour neighbours that are alike, which is a negative coupling.
        double bridge = (one.Weight > 0) == (other.Weight > 0) ? -strength : strength;
        double weight = rounding.Add(graph.Weight(one.Node, other.Node), bridge);
        if (Math.Abs(weight) <= tie * strength)
        {
            rounding.Note(weight);
            weight = 0;
        }
        graph.SetWeight(one.Node, other.Node, weight);
    }

    /// <summary>A spin with the links that it had when it was removed, by falling magnitude.</summary>
    private readonly record struct RemovedSpin(int Node, SpinLink Heavy, SpinLink Middle, SpinLink Light);
}
