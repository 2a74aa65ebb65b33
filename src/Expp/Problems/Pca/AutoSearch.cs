using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>
/// Sparse PCA, fair or not. The first starts rotate the best dense frame, and later ones also shake the best sparse frame or
/// regrow one of its components. Each raises the penalty and then exchanges non-zeros.
/// </summary>
internal sealed class AutoSearch : PcaSearch
{
    private const int StartsPerRound = 4, MostDefaultRounds = 10;

    /// <summary>Exchanges that a start may try. The winner gets this many times more, and as many steps to converge.</summary>
    private const int Trials = 40, FinalEffort = 3;

    /// <summary>The winner climbs until a step promises less than this share of the task's tolerance.</summary>
    private const double FinalGain = 1e-7;

    /// <summary>The noise that shakes the best frame, relative to a component, and how much higher β then begins.</summary>
    private const double Stray = 1.5, Warmth = 6;

    private readonly double[] dense, groupWeights;
    private readonly bool polish;

    public AutoSearch(PcaTask task, SolveContext context) : base(task)
    {
        (dense, double[] weights, double relaxed) = DenseSearch.Relax(task, context.Budget.Portion(RelaxationShare));
        Bound = Math.Min(relaxed, Math.Min(FeatureBound(weights), FeatureBound(task.Data.Shares)));
        groupWeights = [.. weights.Select(weight => Coarse.Round(weight, 1.0 / task.Groups, Coarse.StartLevels))];
        TensorPrimitives.Divide(groupWeights, groupWeights.Sum(), groupWeights);
        polish = context.Polish;
    }

    public override int DefaultStarts =>
        StartsPerRound * (int)Math.Clamp(AffordableStarts / StartsPerRound, 1, MostDefaultRounds);

    public override double SearchShare => polish ? 0.95 : 1;

    public override int RoundSize(int firstStart) => StartsPerRound;

    public override Func<Start, Candidate> CreateWorker()
    {
        var (exact, coarse, support) = (new GroupImages(Task), new GroupImages(Task, coarse: true), new Support(Task));
        var (step, exchange) = (new SplitStep(Task, coarse, support), new SupportExchange(Task, coarse, support));
        return start =>
        {
            exact.Team = coarse.Team = start.Team;
            // Regrowing is the work of the exchanges, which only a count allows.
            bool regrows = start.Elite.Count > 0 && start.Index % StartsPerRound == 1 && polish && Task.Sparsity.Weight == 0;
            double[] frame = regrows ? WithOneCutBack(start, support) : Descend(step, start);
            if (polish)
                exchange.Run(frame, groupWeights, Trials, start);
            var found = new Candidate(exact.Cost(frame), [], frame);
            return start.Index == 0 && polish && LargestFeatures(exact) is var plain && plain.Beats(found) ? plain : found;
        };
    }

    public override Candidate Refine(Start start)
    {
        Candidate best = start.Elite[0];
        if (!polish || start.ShouldStop)
            return best;
        var (frame, support) = (best.Values.ToArray(), new Support(Task));
        new SupportExchange(Task, new GroupImages(Task, coarse: true) { Team = start.Team }, support)
            .Run(frame, groupWeights, FinalEffort * Trials, start);
        var ascent = new SupportAscent(Task, new GroupImages(Task) { Team = start.Team }, support);
        groupWeights.CopyTo(ascent.Weights, 0);
        double cost = ascent.Run(frame, FinalEffort * Trials, FinalGain * Task.Tolerance, start);
        Candidate refined = best with { Cost = cost, Values = frame };
        return refined.Beats(best) ? refined : best;
    }

    /// <summary>So many non-zeros touch at most as many features, and keep at most those features' variance.</summary>
    private double FeatureBound(double[] weights)
    {
        if (!Task.Data.IsComplete || !(Task.Data.IsSemidefinite || Task.Sparsity.Total == Task.Components))
            return double.PositiveInfinity;
        double variance = Task.Data.MixDiagonals(weights).OrderDescending().Take(Task.Sparsity.Total).Sum();
        return variance - TensorPrimitives.Dot<double>(weights, Task.Offsets);
    }

    /// <summary>
    /// One feature for each component, by variance: the best answer at the sparsest, where rotations say little.
    /// </summary>
    private Candidate LargestFeatures(GroupImages images)
    {
        var (variances, frame) = (Task.Data.MixDiagonals(groupWeights, coarse: true), new double[Task.Length]);
        var largest = variances.Index().OrderByDescending(feature => feature.Item).Take(Task.Components);
        foreach (var (component, feature) in largest.Index())
            Task.View(frame)[component, feature.Index] = 1;
        return new Candidate(images.Cost(frame), [], frame);
    }

    private double[] Descend(SplitStep step, Start start)
    {
        bool usual = start.Index < Route.Usual.Count, shakes = start.Elite.Count > 0 && start.Index % 2 == 0;
        Route route = usual ? Route.Usual[start.Index] : Route.Draw(start.Random);
        if (shakes)
            route = route with { FirstWeight = Warmth * route.FirstWeight };
        double[] from =
            shakes ? Perturbed(start.Elite[0].Values, Stray, start) : Varimax.Rotate(Task, usual ? dense : Spun(start), start);
        Schedule schedule = route.ScheduleFor(Task);
        step.Reset(from, groupWeights, route.StiffnessPower, schedule.Stages[0], start);
        Homotopy.Run(step, schedule, start);
        return step.Round();
    }

    /// <summary>The dense frame, turned at random within its span.</summary>
    private double[] Spun(Start start)
    {
        var (rotation, turned) = (new DenseMatrix(Task.Components, Task.Components), new double[Task.Length]);
        foreach (ref double entry in rotation.Data.AsSpan())
            entry = start.Random.NextGaussian();
        new Polar(Task.Components, Task.Components).Orthonormalize(rotation.AsBlock(), start.Team);
        DenseProduct.Multiply(rotation.AsBlock(), Task.View(dense), Task.View(turned), start.Team);
        return turned;
    }

    /// <summary>The best frame with one component replaced by a single feature: an unused one, where there is any.</summary>
    private double[] WithOneCutBack(Start start, Support support)
    {
        double[] frame = [.. start.Elite[0].Values];
        Block<double> view = Task.View(frame);
        int chosen = start.Random.Next(Task.Components), feature = start.Random.Permutation(Task.Features)
            .MinBy(feature => Enumerable.Range(0, Task.Components).Count(component => view[component, feature] != 0));
        view.Row(chosen).Clear();
        for (int component = 0; component < Task.Components; component++)
            view[component, feature] = component == chosen ? 1 : 0;
        support.MakeFeasible(frame, start.Hurry);
        return frame;
    }
}
