using System.Numerics;
using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>
/// Rounding and local search. A sweep gives every column a power step, then moves single rows. A move counts the row's own pull
/// on both components, so it escapes points where every row already lies closest to its own: most of them, in many dimensions.
/// </summary>
internal sealed class RowMoves<T>(RowStore<T> store, Directions<T> directions, Partition<T> partition)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostSweeps = 300;

    /// <summary>
    /// A search is given up when it trails its rival by this many times its last gain. More is slower and surer.
    /// </summary>
    private const double Patience = 5;

    /// <summary>
    /// A row stays if the rest of its column has less squared weight than this, since rounding would swamp that rest.
    /// </summary>
    private const double SmallestRest = 1e-3;

    /// <summary>A gain must pass this share of the row's energy, so that rounding alone moves nothing.</summary>
    private static readonly double Margin = 16 * double.CreateTruncating(T.BitIncrement(T.One) - T.One);

    private readonly UnitRows rows = store.Rows;
    private readonly int[] targets = new int[store.Rows.Count];

    /// <summary>
    /// Each column's Σ weight². Moves let it leave 1, so that they need not rescale the column and its component.
    /// </summary>
    private readonly double[] masses = new double[directions.Count];

    /// <summary>Gives each row to its closest direction, and returns the cost.</summary>
    public double Round(Team team)
    {
        for (int row = 0; row < rows.Count; row++)
            partition.Labels[row] = directions.Closest(row).Index;
        return Reweigh(team);
    }

    /// <summary>Sweeps from a gathered partition until one gains less than this share of the cost, which is returned.</summary>
    public double Descend(double cost, double tolerance, double rival, Start start)
    {
        for (int sweep = 0; sweep < MostSweeps && !start.ShouldStop; sweep++)
        {
            MoveRows(start);
            directions.FromVectors(partition.Components, start.Team);
            double before = cost;
            cost = Reweigh(start.Team);
            if (before - cost <= tolerance * cost || cost - rival > Patience * (before - cost))
                break;
        }
        return cost;
    }

    /// <summary>
    /// The gain in a component's squared length when a row joins it at the best weight, given their dot product.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Gain(double captured, double energy, double overlap)
    {
        double half = (captured - energy) / 2, root = Math.Sqrt(half * half + overlap * overlap);
        return half > 0 ? overlap * overlap / (root + half) : root - half;
    }

    /// <summary>
    /// The power step. Returns the squared relative residual along the directions, which bounds that of the weights.
    /// </summary>
    private double Reweigh(Team team)
    {
        double cost = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            double cosine = double.CreateTruncating(directions.Cosines[row, partition.Labels[row]]);
            double weight = partition.Weights[row] = rows.Lengths[row] * cosine;
            cost += rows.Energy(row) - weight * weight;
        }
        partition.Gather(team);
        return Math.Max(cost, 0);
    }

    private void MoveRows(Start start)
    {
        Array.Fill(masses, 1);
        Team team = start.Team.IfWorth(4.0 * rows.Count * masses.Length);
        team.ForRanges(rows.Count, UnitRows.Chunk, this, static (moves, first, end) =>
        {
            for (int row = first; row < end; row++)
                moves.targets[row] = moves.Promising(row);
        });
        for (int row = 0; row < rows.Count; row++)
        {
            if (targets[row] >= 0)
                TryMove(row, targets[row]);
        }
    }

    /// <summary>The column that seems to want the row most, by cosines that are one power step old; or −1 to stay.</summary>
    private int Promising(int row)
    {
        ReadOnlySpan<T> cosines = directions.Cosines.Row(row);
        double[] captured = partition.Captured;
        int own = partition.Labels[row], target = -1;
        double energy = rows.Energy(row);
        double overlap = rows.Lengths[row] * double.CreateTruncating(cosines[own]) * Math.Sqrt(captured[own]);
        double best = Loss(row, overlap) + Margin * energy;
        for (int column = 0; column < cosines.Length; column++)
        {
            // This tests Gain > best without the root.
            double cosine = double.CreateTruncating(cosines[column]), square = energy * cosine * cosine * captured[column];
            if (column != own && square > best * (best + captured[column] - energy))
                (target, best) = (column, Gain(captured[column], energy, Math.Sqrt(square)));
        }
        return target;
    }

    /// <summary>What the row adds to the rest of its own column, given its dot product with the whole component.</summary>
    private double Loss(int row, double overlap)
    {
        int own = partition.Labels[row];
        double weight = partition.Weights[row] / Math.Sqrt(masses[own]), rest = 1 - weight * weight, energy = rows.Energy(row);
        return rest < SmallestRest
            ? double.PositiveInfinity
            : Gain(CapturedWithout(own, weight, energy, overlap), energy, (overlap - weight * energy) / Math.Sqrt(rest));
    }

    private double CapturedWithout(int column, double weight, double energy, double overlap) =>
        (partition.Captured[column] - weight * (2 * overlap - weight * energy)) / (1 - weight * weight);

    private void TryMove(int row, int target)
    {
        int own = partition.Labels[row];
        double energy = rows.Energy(row), ownOverlap = Overlap(row, own), overlap = Overlap(row, target);
        double gain = Gain(partition.Captured[target], energy, overlap), weight = partition.Weights[row];
        if (!(gain > Loss(row, ownOverlap) + Margin * energy))
            return;
        // A row that would outweigh all of its new column is held to a weight that the sums can bear.
        double joined = Math.Sqrt(masses[target]) * gain / Math.Max(overlap, gain * SmallestRest);
        partition.Captured[own] = Math.Max(CapturedWithout(own, weight / Math.Sqrt(masses[own]), energy, ownOverlap), 0);
        partition.Captured[target] += gain;
        store.AddTo(partition.Components.Row(own), row, -weight * rows.Lengths[row]);
        store.AddTo(partition.Components.Row(target), row, joined * rows.Lengths[row]);
        (masses[own], masses[target]) = (masses[own] - weight * weight, masses[target] + joined * joined);
        (partition.Labels[row], partition.Weights[row]) = (target, joined);
    }

    private double Overlap(int row, int column) =>
        rows.Lengths[row] * store.Dot(row, partition.Components.Row(column)) / Math.Sqrt(masses[column]);
}
