using System.Numerics.Tensors;
using Expp.Benchmarks.Support;
using Expp.Numerics;
using Google.OrTools.Graph;

namespace Expp.Benchmarks.Rivals;

/// <summary>
/// Our version of alternating minimisation: centres are means, and each assignment is a min-cost flow solved by OR-Tools.
/// </summary>
internal static class FlowClustering
{
    private const int MostRounds = 100;

    /// <summary>One run from centres at random rows.</summary>
    public static (int[] Labels, double SumOfSquares) Run(DenseMatrix data, int[] sizes, Team team)
    {
        var centers = Block<double>.Allocate(sizes.Length, data.Columns);
        var costs = Block<double>.Allocate(data.Rows, sizes.Length);
        foreach (var (cluster, row) in new RandomStream(0).Permutation(data.Rows).Take(sizes.Length).Index())
            data.Row(row).CopyTo(centers.Row(cluster));
        // The flow solver takes whole numbers, so costs are scaled to about a hundred million.
        double scale = 1e8 * data.Rows / TensorPrimitives.SumOfSquares(data.Values);
        int[] labels = [];
        for (int round = 0; round < MostRounds; round++)
        {
            // With exact sizes, the squared lengths of rows and centres add the same to every assignment.
            DenseProduct.Multiply(data.AsBlock(), centers, costs, team, Transposed.Right, -scale, accumulate: false);
            int[] previous = labels;
            labels = Assign(costs, sizes).Labels;
            if (labels.SequenceEqual(previous))
                break;
            centers.Fill(0);
            foreach (var (row, label) in labels.Index())
                TensorPrimitives.MultiplyAdd(data.Row(row), 1.0 / sizes[label], centers.Row(label), centers.Row(label));
        }
        var distances = labels.Select((label, row) => TensorPrimitives.Distance(data.Row(row), centers.Row(label)));
        return (labels, distances.Sum(distance => distance * distance));
    }

    /// <summary>The seconds are the solver's alone, without building its graph.</summary>
    public static (int[] Labels, double Seconds) Assign(Block<double> costs, int[] sizes)
    {
        using var flow = new MinCostFlow();
        for (int row = 0; row < costs.Rows; row++)
        {
            flow.SetNodeSupply(row, 1);
            for (int column = 0; column < costs.Columns; column++)
                flow.AddArcWithCapacityAndUnitCost(row, costs.Rows + column, 1, (long)costs[row, column]);
        }
        foreach (var (column, size) in sizes.Index())
            flow.SetNodeSupply(costs.Rows + column, -size);
        var (status, seconds) = Clock.Once(flow.Solve);
        if (status != MinCostFlowBase.Status.OPTIMAL)
            throw new InvalidOperationException($"The min-cost flow ended with {status}.");
        return ([.. Enumerable.Range(0, costs.Rows).Select(LabelOf)], seconds);

        int LabelOf(int row) => Enumerable.Range(0, costs.Columns).First(column => flow.Flow(row * costs.Columns + column) > 0);
    }
}
