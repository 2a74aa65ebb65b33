using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>What the methods share: how an answer is refitted, scored in double precision and reported.</summary>
internal abstract class OnmfProblem(UnitRows rows, int rank, double workerBytes) : SearchProblem<OnmfAnswer, OnmfResult>
{
    /// <summary>What was done to the data, which the result passes on.</summary>
    public required FeatureWeighting Weighting { get; init; }

    /// <summary>Every thread, for the work outside the starts.</summary>
    public required Team Team { get; init; }

    /// <summary>With one column there are no labels to choose.</summary>
    public override int MostStarts => Rank == 1 ? 1 : int.MaxValue;

    public override int MostWorkers => MemoryLimit.Copies(workerBytes);

    protected UnitRows Rows => rows;

    protected int Rank => rank;

    public override bool IsOptimal(OnmfAnswer answer) => answer.IsExact;

    public override double ObjectiveOf(OnmfAnswer answer) => Math.Sqrt(answer.Cost);

    public override OnmfResult Describe(OnmfAnswer best, Outcome outcome)
    {
        RowPartition<double> partition = Load(best with { Labels = Renumbered(best) }, Team);
        var components = new DenseMatrix(Rank, Rows.Data.Columns);
        for (int column = 0; column < Rank; column++)
            TensorPrimitives.Multiply(partition.Components.Row(column), Rows.Norm, components.AsBlock().Row(column));
        double residual = Math.Sqrt(Residuals.Of(Rows, partition).Squared);
        return new OnmfResult(residual, outcome, partition.Labels, partition.Weights, new OnmfModel(components, Weighting));
    }

    /// <summary>The best weights for an answer's labels, in double precision.</summary>
    protected OnmfAnswer Refit(OnmfAnswer answer, Work work)
    {
        RowPartition<double> partition = Load(answer, work.Team);
        partition.Refit(work);
        Residual residual = Residuals.Of(Rows, partition);
        return partition.Save(residual.Squared) with { IsExact = residual.IsExact };
    }

    protected RowPartition<double> Load(OnmfAnswer answer, Team team)
    {
        var partition = new RowPartition<double>(Rows.Exact, Rank);
        partition.Load(answer, team);
        return partition;
    }

    /// <summary>Numbers the columns by their first row, so that equal answers look equal whichever start found them.</summary>
    private int[] Renumbered(OnmfAnswer answer)
    {
        var newLabel = new int[Rank];
        Array.Fill(newLabel, -1);
        var labels = new int[Rows.Count];
        int used = 0;
        for (int row = 0; row < Rows.Count; row++)
        {
            if (answer.Weights[row] == 0)
                continue;
            int old = answer.Labels[row];
            if (newLabel[old] < 0)
                newLabel[old] = used++;
            labels[row] = newLabel[old];
        }
        return labels;
    }
}
