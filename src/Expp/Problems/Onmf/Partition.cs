using System.Numerics;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>A point of the set: a label and a weight for each row, with the components that follow from them.</summary>
internal sealed class Partition<T>(RowStore<T> store, int rank) where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A refit takes at most this many power steps, and stops at a gain of this share.</summary>
    private const int MostPowerSteps = 200;
    private const double PowerTolerance = 1e-13;

    /// <summary>
    /// A row with a smaller cosine to its component may belong to a part of the column that the weights have missed.
    /// </summary>
    private const double Unrelated = 1e-3;

    private readonly UnitRows rows = store.Rows;
    private readonly int[] members = new int[store.Rows.Count], ends = new int[rank + 1];

    public int[] Labels { get; } = new int[store.Rows.Count];

    public double[] Weights { get; } = new double[store.Rows.Count];

    /// <summary>Row j is Yᵀx for column j of X, on the scale where ‖Y‖ = 1.</summary>
    public Block<T> Components { get; } = Block<T>.Allocate(rank, store.Columns);

    /// <summary>The squared length of each component: the share of ‖Y‖² that it explains.</summary>
    public double[] Captured { get; } = new double[rank];

    public void Load(Candidate candidate, Team team)
    {
        candidate.Choices.CopyTo(Labels, 0);
        candidate.Values.CopyTo(Weights, 0);
        Gather(team);
    }

    public Candidate Save(double cost) => new(cost, [.. Labels], [.. Weights]);

    /// <summary>Makes any labels and non-negative weights feasible, and computes their components.</summary>
    public void Gather(Team team)
    {
        FillEmptyColumns();
        Array.Clear(ends);
        foreach (int label in Labels)
            ends[label]++;
        SparseMatrix.Accumulate(ends);
        for (int row = rows.Count - 1; row >= 0; row--)
            members[--ends[Labels[row]]] = row;
        team.IfWorth(rows.EntryCount).For(rank, this, static (partition, column) => partition.Gather(column));
    }

    /// <summary>After <see cref="Gather(Team)"/>, finds the best weights for the labels, by at least one power step.</summary>
    public void Refit(Start start) => start.Team.IfWorth(rows.EntryCount).For(rank, column =>
    {
        Converge(column, start);
        int[] own = Members(column).ToArray();
        double captured = Captured[column], least = Unrelated / Math.Sqrt(captured);
        if (start.ShouldStop || captured == 0 || Array.TrueForAll(own, row => Weights[row] >= least * rows.Lengths[row]))
            return;
        // Power steps never reach rows that share no feature with the rest, though those may be the heavier part.
        double[] kept = Array.ConvertAll(own, row => Weights[row]);
        Restart(column, Array.ConvertAll(own, row => rows.Lengths[row]));
        Converge(column, start);
        if (Captured[column] <= captured)
            Restart(column, kept);
    });

    private ReadOnlySpan<int> Members(int column) => members.AsSpan(ends[column], ends[column + 1] - ends[column]);

    private void Restart(int column, double[] weights)
    {
        for (int member = 0; member < weights.Length; member++)
            Weights[Members(column)[member]] = weights[member];
        Gather(column);
    }

    private void Converge(int column, Start start)
    {
        for (int step = 0; step < MostPowerSteps && Captured[column] > 0; step++)
        {
            double before = Captured[column], scale = 1 / Math.Sqrt(before);
            foreach (int row in Members(column))
                Weights[row] = rows.Lengths[row] * scale * store.Dot(row, Components.Row(column));
            Gather(column);
            if (Captured[column] - before <= PowerTolerance * before || start.ShouldStop)
                break;
        }
    }

    private void Gather(int column)
    {
        double largest = 0, square = 0;
        foreach (int row in Members(column))
            largest = double.MaxNative(largest, Weights[row]);
        foreach (int row in Members(column))
            square += (Weights[row] /= largest) * Weights[row];
        double scale = 1 / Math.Sqrt(square);
        Span<T> component = Components.Row(column);
        component.Clear();
        foreach (int row in Members(column))
            store.AddTo(component, row, (Weights[row] *= scale) * rows.Lengths[row]);
        Captured[column] = RowStore<T>.SquaredLength(component);
    }

    /// <summary>
    /// A column with no weight takes the longest row that has none, or else the longest that another column can spare.
    /// </summary>
    private void FillEmptyColumns()
    {
        Span<int> counts = ends.AsSpan(0, rank);
        counts.Clear();
        for (int row = 0; row < rows.Count; row++)
        {
            Weights[row] = rows.Lengths[row] > 0 ? double.MaxNative(Weights[row], 0) : 0;
            counts[Labels[row]] += Weights[row] > 0 ? 1 : 0;
        }
        for (int column; (column = counts.IndexOf(0)) >= 0;)
        {
            var (taken, bestMerit) = (-1, -1.0);
            for (int row = 0; row < rows.Count; row++)
            {
                double merit = rows.Lengths[row] + (Weights[row] == 0 && rows.Lengths[row] > 0 ? 1 : 0);
                if (merit > bestMerit && (Weights[row] == 0 || counts[Labels[row]] > 1))
                    (taken, bestMerit) = (row, merit);
            }
            counts[Labels[taken]] -= Weights[taken] > 0 ? 1 : 0;
            (Labels[taken], Weights[taken], counts[column]) = (column, 1, 1);
        }
    }
}
