using System.Numerics;
using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Onmf;

/// <summary>A feasible X, as each row's column (its label) and its weight there, with the components XᵀY that follow.</summary>
internal sealed class RowPartition<T>(RowStore<T> store, int rank) where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A refit takes at most this many power steps. One that needs more is left to an eigensolver.</summary>
    private const int MostPowerSteps = 100;

    /// <summary>
    /// The steps have converged when one gains less than this share, which is as little as rounding lets them see.
    /// </summary>
    private const double PowerTolerance = 1e-15;

    /// <summary>
    /// A row with a smaller cosine to its component may belong to a part of the column that the weights have missed.
    /// </summary>
    private const double Unrelated = 1e-3;

    private readonly UnitRows rows = store.Rows;

    /// <summary>The rows, sorted by label.</summary>
    private readonly int[] members = new int[store.Rows.Count];

    /// <summary>
    /// The members' weights. A thread works on these, since in the order of the rows every column would share its cache lines.
    /// </summary>
    private readonly double[] memberWeights = new double[store.Rows.Count];

    /// <summary>Where each column's rows begin among the members.</summary>
    private readonly int[] starts = new int[rank + 1];

    public int[] Labels { get; } = new int[store.Rows.Count];

    public double[] Weights { get; } = new double[store.Rows.Count];

    /// <summary>Row j is Yᵀx for column j of X, on the scale where ‖Y‖ = 1.</summary>
    public Block<T> Components { get; } = Block<T>.Allocate(rank, store.Columns);

    /// <summary>The squared length of each component: the share of ‖Y‖² that it explains.</summary>
    public double[] Captured { get; } = new double[rank];

    public void Load(OnmfAnswer answer, Team team)
    {
        answer.Labels.CopyTo(Labels, 0);
        answer.Weights.CopyTo(Weights, 0);
        Gather(team);
    }

    public OnmfAnswer Save(double cost) => new(cost, [.. Labels], [.. Weights]);

    /// <summary>Makes any labels and non-negative weights feasible, and computes their components.</summary>
    public void Gather(Team team)
    {
        FillEmptyColumns();
        SortByLabel();
        team.IfWorth(rows.EntryCount).For(rank, this, static (partition, column) => partition.Gather(column));
        PublishWeights();
    }

    /// <summary>After <see cref="Gather(Team)"/>, finds the best weights for the labels, by at least one power step.</summary>
    public void Refit(Work work)
    {
        work.Team.IfWorth(rows.EntryCount).For(rank, column => Refit(column, work));
        PublishWeights();
    }

    private void SortByLabel()
    {
        Array.Clear(starts);
        foreach (int label in Labels)
            starts[label]++;
        SparseMatrix.Accumulate(starts);
        // Each column fills from its end, which leaves its counter at its start.
        for (int row = rows.Count - 1; row >= 0; row--)
        {
            int place = --starts[Labels[row]];
            members[place] = row;
            memberWeights[place] = Weights[row];
        }
    }

    private void PublishWeights()
    {
        for (int place = 0; place < members.Length; place++)
            Weights[members[place]] = memberWeights[place];
    }

    /// <summary>The best weights of a column are the leading left singular vector of its rows.</summary>
    private void Refit(int column, Work work)
    {
        bool hasConverged = Converge(column, work);
        double captured = Captured[column];
        if (work.ShouldStop || captured == 0)
            return;
        if (hasConverged && UnreachedEnergy(column) < captured / 2)
            return;
        Matrix own = rows.Data.TakeRows(members.AsMemory(Places(column)), work.Team);
        Span<double> leading = TruncatedSvd.Of(own, 1, work).Left.Row(0);
        if (!leading.ContainsAnyExcept(0))
            return;
        Span<double> weights = memberWeights.AsSpan(Places(column));
        double[] kept = [.. weights];
        // With no negative entry in the data, dropping a vector's signs can only capture more.
        TensorPrimitives.Abs(leading, weights);
        Gather(column);
        PowerStep(column);
        if (Captured[column] > captured)
            return;
        kept.CopyTo(weights);
        Gather(column);
    }

    /// <summary>Where a column's rows lie among the members.</summary>
    private Range Places(int column) => starts[column]..starts[column + 1];

    /// <summary>Power steps never reach rows that share no feature with the rest, though those may be the heavier part.</summary>
    private double UnreachedEnergy(int column)
    {
        double least = Unrelated / Math.Sqrt(Captured[column]);
        double energy = 0;
        for (int place = starts[column]; place < starts[column + 1]; place++)
        {
            if (memberWeights[place] < least * rows.Lengths[members[place]])
                energy += rows.Energy(members[place]);
        }
        return energy;
    }

    /// <summary>Makes power steps, and says whether they came to rest.</summary>
    private bool Converge(int column, Work work)
    {
        for (int step = 0; step < MostPowerSteps; step++)
        {
            double before = Captured[column];
            PowerStep(column);
            if (Captured[column] - before <= PowerTolerance * before)
                return true;
            if (work.ShouldStop)
                break;
        }
        return false;
    }

    private void PowerStep(int column)
    {
        if (Captured[column] == 0)
            return;
        double scale = 1 / Math.Sqrt(Captured[column]);
        for (int place = starts[column]; place < starts[column + 1]; place++)
            memberWeights[place] = rows.Lengths[members[place]] * scale * store.Dot(members[place], Components.Row(column));
        Gather(column);
    }

    /// <summary>Scales one column's weights to length 1, and computes its component.</summary>
    private void Gather(int column)
    {
        UnitRows.ScaleToUnitLength(memberWeights.AsSpan(Places(column)));
        Span<T> component = Components.Row(column);
        component.Clear();
        for (int place = starts[column]; place < starts[column + 1]; place++)
            store.AddTo(component, members[place], memberWeights[place] * rows.Lengths[members[place]]);
        Captured[column] = RowStore<T>.SquaredLength(component);
    }

    /// <summary>Clears the weights that no feasible X has, and gives a row to each column that is then left without.</summary>
    private void FillEmptyColumns()
    {
        Span<int> counts = starts.AsSpan(0, rank);
        counts.Clear();
        for (int row = 0; row < rows.Count; row++)
        {
            Weights[row] = rows.Lengths[row] > 0 ? double.MaxNative(Weights[row], 0) : 0;
            counts[Labels[row]] += Weights[row] > 0 ? 1 : 0;
        }
        for (int column = 0; column < rank; column++)
        {
            if (counts[column] > 0)
                continue;
            int taken = SpareRow(counts);
            counts[Labels[taken]] -= Weights[taken] > 0 ? 1 : 0;
            Labels[taken] = column;
            Weights[taken] = 1;
            counts[column] = 1;
        }
    }

    /// <summary>The longest row that has no weight, or else the longest that its column can spare.</summary>
    private int SpareRow(ReadOnlySpan<int> counts)
    {
        int best = -1;
        double bestMerit = -1;
        for (int row = 0; row < rows.Count; row++)
        {
            bool isUnused = Weights[row] == 0;
            bool canLeave = isUnused || counts[Labels[row]] > 1;
            // No length is above 1, so this bonus puts the unused rows first.
            double merit = rows.Lengths[row] + (isUnused && rows.Lengths[row] > 0 ? 1 : 0);
            if (canLeave && merit > bestMerit)
            {
                best = row;
                bestMerit = merit;
            }
        }
        return best;
    }
}
