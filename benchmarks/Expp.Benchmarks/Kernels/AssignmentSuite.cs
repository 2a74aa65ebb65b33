using Expp.Benchmarks.Rivals;
using Expp.Benchmarks.Support;
using Expp.Numerics;
using Expp.Sets;
using Google.OrTools.Graph;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Kernels;

/// <summary>Our projections, and our exact assignment and transport beside OR-Tools.</summary>
internal static class AssignmentSuite
{
    public static void Run()
    {
        Table("Projections, assignment and transport, on one thread", "Task", "Ours", "OR-Tools", "OR-Tools over ours");
        Projection("Simplex of 1,000,000", new UnitVectorSet(1_000_000));
        Projection("Choose 1,000 of 4,000,000", new SelectionSet(4_000_000, 1000));
        Assignment(1000);
        Transport(20_000, 10);
        Transport(10_000, 200);
    }

    private static void Projection(string name, ConstantModulusSet set)
    {
        double[] point = Synthetic.Gaussians(set.Dimension, seed: 2);
        var projected = new double[set.Dimension];
        double seconds = Clock.Best(() =>
        {
            point.CopyTo(projected, 0);
            set.Project(projected);
        });
        Row(name, Time(seconds), "", "");
    }

    private static void Assignment(int size)
    {
        Block<double> scores = Synthetic.WholeNumbers<double>(size, size);
        var chosen = new int[size];
        double ours = Clock.Best(() => new LinearAssignment<double>(size).Maximize(scores, chosen));

        using var peer = new LinearSumAssignment();
        for (int row = 0; row < size; row++)
            for (int column = 0; column < size; column++)
                peer.AddArcWithCost(row, column, -(long)scores[row, column]);
        double seconds = Clock.Once(peer.Solve).Seconds;
        Compare($"Assignment, {size} by {size}", ours, seconds, Total(scores, chosen), -peer.OptimalCost());
    }

    private static void Transport(int rows, int columns)
    {
        Block<double> costs = Synthetic.WholeNumbers<double>(rows, columns);
        int[] sizes = [.. Enumerable.Repeat(rows / columns, columns)];
        var chosen = new int[rows];
        double ours = Clock.Best(() =>
            new Transport<double>(rows, columns).Minimize(costs, sizes, sizes, new double[columns], chosen));

        var (labels, seconds) = FlowClustering.Assign(costs, sizes);
        Compare($"Transport, {rows} rows to {columns} columns", ours, seconds, Total(costs, chosen), Total(costs, labels));
    }

    private static double Total(Block<double> entries, int[] chosen) =>
        chosen.Select((column, row) => entries[row, column]).Sum();

    private static void Compare(string name, double ours, double peer, double ourTotal, double peerTotal)
    {
        if (ourTotal != peerTotal)
            throw new InvalidOperationException($"{name}: our total is {ourTotal}, but that of OR-Tools is {peerTotal}.");
        Row(name, Time(ours), Time(peer), $"{peer / ours:0.0}");
    }
}
