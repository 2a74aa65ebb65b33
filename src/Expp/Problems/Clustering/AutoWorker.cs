using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>
/// One start of the default method: centres from bisection, greedy k-means++ or an earlier answer, the homotopy on a sample of
/// the rows, and then local search on all of them.
/// </summary>
internal sealed class AutoWorker
{
    /// <summary>
    /// The first round is seeded afresh, and after it one start in <see cref="FreshPeriod"/>. The rest alter good answers.
    /// </summary>
    public const int FreshStarts = 8;
    private const int FreshPeriod = 5;

    /// <summary>Steps without size limits, which show how large each seed's cluster wants to be.</summary>
    private const int FreeSteps = 5;

    /// <summary>
    /// Lloyd's algorithm stops at a step that gains this share of the sum of squares. Larger data gets a finish later.
    /// </summary>
    private const double Tolerance = 1e-9, RoughTolerance = 1e-4;
    private const int MostSteps = 100, RoughSteps = 12;

    /// <summary>
    /// How many exchanges of two clusters' limits a start tries, and the Lloyd steps that each has to prove itself.
    /// </summary>
    private const int MostExchanges = 30, ExchangeSteps = 6;

    /// <summary>
    /// Starts take these first values of μ in turn, in median gaps. A hot start forgets its seeds, and a cool one keeps them.
    /// </summary>
    private static readonly double[] Heats = [3, 1, 5, 0.5];

    private readonly AutoSearch search;
    private readonly SizeLimits sampleLimits;
    private readonly Lloyd all, sample;
    private readonly CenterStep step;
    private readonly PointSwaps swaps;

    public AutoWorker(AutoSearch search)
    {
        (this.search, sampleLimits) = (search, search.Limits.ForSample(search.SampleRows, search.Rows));
        all = new Lloyd(search.Reduced, search.Clusters);
        sample = new Lloyd(search.Reduced.Sample(search.SampleRows, new RandomStream(0), Team.Single), search.Clusters);
        (step, swaps) = (new CenterStep(sample, MeasureStage), new PointSwaps(all));
    }

    public Candidate Run(Start start)
    {
        sample.Points = search.Reduced.Sample(search.SampleRows, start.Random, start.Team);
        bool fresh = start.Elite.Count == 0 || start.Index % FreshPeriod == 0;
        if (fresh && start.Index % 2 == 0)
            Bisect(start);
        else if (fresh)
            Seed(start);
        else
            Alter(start.Elite[start.Random.Next(2) * start.Random.Next(start.Elite.Count)], start);
        sample.Assign(sampleLimits, start);
        sample.Recount(start.Team);
        step.Run(sampleLimits, fresh ? Heats[start.Index / 2 % Heats.Length] : Heats[start.Random.Next(Heats.Length)] / 2, start);
        if (fresh && search.Context.Polish && !search.Limits.AreUniform)
            ExchangeLimits(start);
        all.Load(sample.Save());
        all.Assign(search.Limits, start);
        all.Recount(start.Team);
        if (search.Context.Polish && !start.ShouldStop)
        {
            double negligible = (search.IsSmall ? Tolerance : RoughTolerance) * SumOfSquares(all, start.Team);
            all.Descend(search.Limits, search.IsSmall ? MostSteps : RoughSteps, negligible, start);
            if (search.IsSmall)
                swaps.Descend(search.Limits, negligible, start);
        }
        return search.Score(all.Labels, all.Save(), start.Team);
    }

    private static double SumOfSquares(Lloyd lloyd, Team team) =>
        CenterDistances.ToMeans(lloyd.Points.Matrix, lloyd.Labels, lloyd.Clusters, null, team).Total(lloyd.Labels, team);

    private void Bisect(Start start)
    {
        sample.Load(new double[search.Clusters * (sample.Points.Columns + 1)]);
        new Bisection(sample.Points, sampleLimits.EvenSizes(search.SampleRows), sample.Labels, start).Run();
        sample.Recount(start.Team);
    }

    private void Seed(Start start)
    {
        Points points = sample.Points;
        double[] norms = [.. Enumerable.Range(0, points.Rows).Select(points.SquaredNorm)];
        double[] saved = new double[search.Clusters * (points.Columns + 1)];
        int[] seeds = GreedySeeding.Choose(points.Rows, search.Clusters, (candidates, costs) =>
        {
            // There are never more candidates than clusters, so the sample's own memory can hold them.
            Block<double> centers = sample.Centers.SliceRows(0, candidates.Length);
            Block<double> measured = sample.Costs.Slice(0, points.Rows, 0, candidates.Length);
            for (int candidate = 0; candidate < candidates.Length; candidate++)
                points.Matrix.CopyRow(candidates[candidate], centers.Row(candidate));
            points.Measure(centers, measured, start.Team);
            for (int row = 0; row < points.Rows; row++)
                for (int candidate = 0; candidate < candidates.Length; candidate++)
                    costs[candidate, row] = (float)(measured[row, candidate] + norms[row]);
        }, start.Random, hurry: start.Hurry);
        for (int cluster = 0; cluster < seeds.Length; cluster++)
            points.Matrix.CopyRow(seeds[cluster], saved.AsSpan(cluster * points.Columns, points.Columns));
        sample.Load(saved);
        HandOutLimits(start);
    }

    /// <summary>Lets the clusters find their own sizes, and gives the larger limits to the larger clusters.</summary>
    private void HandOutLimits(Start start)
    {
        int clusters = search.Clusters, columns = sample.Points.Columns;
        SizeLimits free = start.Random.Next(2) == 0
            ? SizeLimits.Uniform(clusters, 0, search.SampleRows)
            : SizeLimits.Uniform(clusters, sampleLimits.Minimum.Min(), sampleLimits.Maximum.Max());
        for (int index = 0; index < FreeSteps && (index == 0 || !start.ShouldStop); index++)
        {
            sample.Assign(free, start);
            sample.Recount(start.Team);
        }
        if (search.Limits.AreUniform)
            return;
        var saved = new double[clusters * (columns + 1)];
        foreach (var (from, to) in Enumerable.Range(0, clusters).OrderBy(cluster => sample.Sizes[cluster]).Zip(ByLimits()))
            sample.Centers.Row(from).CopyTo(saved.AsSpan(to * columns));
        sample.Load(saved);
    }

    /// <summary>Moves one centre to a row that is badly served, or has two centres trade their limits.</summary>
    private void Alter(Candidate parent, Start start)
    {
        sample.Load(parent.Values);
        int one = start.Random.Next(search.Clusters), other = start.Random.Next(search.Clusters);
        if (search.Limits.Of(one) != search.Limits.Of(other) && start.Random.Next(2) == 0)
        {
            Exchange(one, other);
            return;
        }
        var centers = new DenseMatrix(search.Clusters, sample.Points.Columns, parent.Values[..^search.Clusters]);
        var distances = new CenterDistances(search.Reduced.Matrix, centers, null);
        var (drawn, total) = (0, 0.0);
        for (int row = 0; row < search.Rows; row++)
        {
            double distance = distances.Of(row, parent.Choices[row]);
            if (start.Random.NextDouble() * (total += distance) < distance)
                drawn = row;
        }
        search.Reduced.Matrix.CopyRow(drawn, sample.Centers.Row(one));
        Array.Clear(sample.Prices);
        HandOutLimits(start);
    }

    /// <summary>No path of small moves gives a cluster another's size, so try it outright, for the closest sizes first.</summary>
    private void ExchangeLimits(Start start)
    {
        double Settle(int steps, double negligible)
        {
            sample.Assign(sampleLimits, start);
            sample.Recount(start.Team);
            sample.Descend(sampleLimits, steps, negligible, start);
            return sample.RelativeCost();
        }

        Settle(0, 0);
        double negligible = RoughTolerance * SumOfSquares(sample, start.Team), best = Settle(ExchangeSteps, negligible);
        double[] saved = sample.Save();
        int[] order = ByLimits();
        (int One, int Other)[] pairs = [.. Enumerable.Range(1, order.Length - 1)
            .SelectMany(apart => order.Zip(order.Skip(apart)))
            .Where(pair => search.Limits.Of(pair.First) != search.Limits.Of(pair.Second)).Take(MostExchanges)];
        for (int tried = 0, failures = 0; tried < MostExchanges && failures < pairs.Length && !start.ShouldStop; tried++)
        {
            failures++;
            Exchange(pairs[tried % pairs.Length].One, pairs[tried % pairs.Length].Other);
            if (Settle(ExchangeSteps, negligible) is var cost && cost < best - negligible)
                (best, saved, failures) = (cost, sample.Save(), 1);
            sample.Load(saved);
        }
    }

    private void Exchange(int one, int other)
    {
        double[] held = sample.Centers.Row(one).ToArray();
        sample.Centers.Row(other).CopyTo(sample.Centers.Row(one));
        held.CopyTo(sample.Centers.Row(other));
        (sample.Prices[one], sample.Prices[other]) = (sample.Prices[other], sample.Prices[one]);
    }

    private int[] ByLimits() =>
        [.. Enumerable.Range(0, search.Clusters)
            .OrderBy(cluster => (long)search.Limits.Minimum[cluster] + search.Limits.Maximum[cluster])];

    /// <summary>Rounds on all the rows, in memory that is not in use until the homotopy has ended.</summary>
    private (double Objective, double Distance) MeasureStage(double[] saved, double smoothing, Start start)
    {
        all.Load(saved);
        all.Assign(search.Limits, start);
        var (support, shares, squares) = (new int[search.Clusters], new double[search.Clusters], 0.0);
        for (int row = 0; row < search.Rows; row++)
        {
            int count = RowShares.Of(all.Costs.Row(row), saved.AsSpan(^search.Clusters), smoothing, support, shares).Count;
            int place = support.AsSpan(0, count).IndexOf(all.Labels[row]);
            squares += TensorPrimitives.SumOfSquares<double>(shares.AsSpan(0, count)) + 1 - (place < 0 ? 0 : 2 * shares[place]);
        }
        return (search.ObjectiveOf(search.Score(all.Labels, [], start.Team))!.Value, Math.Sqrt(Math.Max(squares, 0)));
    }
}
