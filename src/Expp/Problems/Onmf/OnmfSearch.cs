using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>
/// What the methods share. A candidate holds each row's label and weight, and costs the squared relative residual.
/// </summary>
internal abstract class OnmfSearch(UnitRows rows, int rank, double workerBytes) : SearchProblem
{
    /// <summary>A cost this small is zero but for rounding, and so meets the bound of zero.</summary>
    private const double ExactFit = 1e-15;

    /// <summary>With one column there are no labels to choose.</summary>
    public override int MostStarts => Rank == 1 ? 1 : int.MaxValue;

    public override int MostWorkers => MemoryLimit.Copies(workerBytes);

    protected UnitRows Rows => rows;

    protected int Rank => rank;

    public override bool IsOptimal(Candidate candidate) => candidate.Cost <= ExactFit;

    public override double? ObjectiveOf(Candidate candidate) => Math.Sqrt(candidate.Cost);

    public override SolveResult Describe(Candidate best, Outcome outcome)
    {
        var partition = new Partition<double>(Rows.Exact, Rank);
        partition.Load(best with { Choices = Renumbered(best) }, Team.Single);
        var components = new DenseMatrix(Rank, Rows.Data.Columns);
        for (int column = 0; column < Rank; column++)
            TensorPrimitives.Multiply(partition.Components.Row(column), Rows.Norm, components.AsBlock().Row(column));
        return new OnmfResult(Math.Sqrt(Cost(partition)), outcome, partition.Labels, partition.Weights, components);
    }

    /// <summary>The best weights for a candidate's labels, in double precision.</summary>
    protected Candidate Refit(Candidate candidate, Start start)
    {
        var partition = new Partition<double>(Rows.Exact, Rank);
        partition.Load(candidate, start.Team);
        partition.Refit(start);
        return partition.Save(Cost(partition));
    }

    /// <summary>1 − Σ captured loses a small residual to cancellation, so that one is summed entry by entry.</summary>
    protected double Cost(Partition<double> partition)
    {
        const double Small = 1e-6;
        double cost = 1 - partition.Captured.Sum();
        if (cost > Small)
            return cost;
        cost = 0;
        var sparse = Rows.Data as SparseMatrix;
        ReadOnlySpan<double> stored = Rows.Data.StoredValues;
        int[] supports =
            [.. Enumerable.Range(0, Rank).Select(column => Rows.Data.Columns - partition.Components.Row(column).Count(0))];
        for (int row = 0; row < Rows.Count; row++)
        {
            var ((from, to), label, weight) = (Rows.Extent(row), partition.Labels[row], partition.Weights[row]);
            var (unseen, unseenSquare) = (supports[label], partition.Captured[label]);
            for (int entry = from; entry < to; entry++)
            {
                double fitted = partition.Components[label, sparse?.Indices[entry] ?? entry - from];
                double error = (stored.IsEmpty ? 1 : stored[entry]) / Rows.Norm - weight * fitted;
                (cost, unseen, unseenSquare) =
                    (cost + error * error, unseen - (fitted == 0 ? 0 : 1), unseenSquare - fitted * fitted);
            }
            cost += unseen > 0 ? weight * weight * Math.Max(unseenSquare, 0) : 0;
        }
        return cost;
    }

    /// <summary>Numbers the columns by their first row, so that equal answers look equal whichever start found them.</summary>
    private int[] Renumbered(Candidate candidate)
    {
        var (numbers, labels, used) = (new int[Rank], new int[Rows.Count], 0);
        for (int row = 0; row < Rows.Count; row++)
        {
            ref int number = ref numbers[candidate.Choices[row]];
            if (candidate.Values[row] > 0)
                labels[row] = (number > 0 ? number : number = ++used) - 1;
        }
        return labels;
    }
}
