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

    /// <summary>The default starts share this many multiplications a step, which comes to about a second in all.</summary>
    private const double DefaultWork = 4e7;

    /// <summary>What a step costs beside its products, in multiplications for each pair of components and each feature.</summary>
    private const double Overhead = 30;

    /// <summary>Exchanges that a start may try. The winner gets this many times more, and as many steps to converge.</summary>
    private const int Trials = 40, FinalEffort = 3;

    /// <summary>The noise that shakes the best frame, relative to a component, and how much higher β then begins.</summary>
    private const double Stray = 1.5, Warmth = 6;

    private readonly double[] dense, groupWeights;
    private readonly bool polish;

    public AutoSearch(PcaTask task, SolveContext context) : base(task)
    {
        (dense, groupWeights, double relaxed) = DenseSearch.Relax(task, context.Budget.Portion(RelaxationShare));
        Bound = Math.Min(relaxed, Math.Min(FeatureBound(groupWeights), FeatureBound(task.Data.Shares)));
        polish = context.Polish;
    }

    public override int DefaultStarts
    {
        get
        {
            double work = Task.Components * Task.Data.Covariances.Sum(covariance => covariance.Work + Overhead * Task.Length);
            return StartsPerRound * (int)Math.Clamp(DefaultWork / work / StartsPerRound, 1, MostDefaultRounds);
        }
    }

    public override double SearchShare => polish ? 0.95 : 1;

    public override int RoundSize(int firstStart) => StartsPerRound;

    public override Func<Start, Candidate> CreateWorker()
    {
        var (images, support) = (new GroupImages(Task), new Support(Task));
        var (step, exchange) = (new SplitStep(Task, images, support), new SupportExchange(Task, images, support));
        return start =>
        {
            images.Team = start.Team;
            // Regrowing is the work of the exchanges, which only a count allows.
            bool regrows = start.Elite.Count > 0 && start.Index % StartsPerRound == 1 && polish && Task.Sparsity.Weight == 0;
            double[] frame = regrows ? WithOneCutBack(start, support) : Descend(step, start);
            var found = new Candidate(polish ? exchange.Run(frame, groupWeights, Trials, start) : images.Cost(frame), [], frame);
            return start.Index == 0 && polish && LargestFeatures(images) is var plain && plain.Beats(found) ? plain : found;
        };
    }

    public override Candidate Refine(Start start)
    {
        Candidate best = start.Elite[0];
        if (!polish || start.ShouldStop)
            return best;
        var exchange = new SupportExchange(Task, new GroupImages(Task) { Team = start.Team }, new Support(Task));
        double[] frame = [.. best.Values];
        exchange.Run(frame, groupWeights, FinalEffort * Trials, start);
        return best with { Cost = exchange.Finish(frame, FinalEffort * Trials, start), Values = frame };
    }

    /// <summary>So many non-zeros touch at most as many features, and keep at most those features' variance.</summary>
    private double FeatureBound(double[] weights)
    {
        if (!Task.Data.IsComplete || !(Task.Data.IsSemidefinite || Task.Sparsity.Total == Task.Components))
            return double.PositiveInfinity;
        double variance = Task.Data.MixDiagonals(weights).OrderDescending().Take(Task.Sparsity.Total).Sum();
        return variance - TensorPrimitives.Dot<double>(weights, Task.Offsets);
    }

    /// <summary>One feature for each component, by variance: the best answer at the sparsest, where rotations say little.</summary>
    private Candidate LargestFeatures(GroupImages images)
    {
        var (variances, frame) = (Task.Data.MixDiagonals(groupWeights), new double[Task.Length]);
        foreach (var (component, feature) in Enumerable.Range(0, Task.Features).OrderByDescending(Rounded).Take(Task.Components).Index())
            Task.View(frame)[component, feature] = 1;
        return new Candidate(images.Cost(frame), [], frame);

        // Standardized variances differ by rounding alone, which must not choose among them.
        float Rounded(int feature) => (float)variances[feature];
    }

    private double[] Descend(SplitStep step, Start start)
    {
        bool usual = start.Index < Route.Usual.Count, shakes = start.Elite.Count > 0 && start.Index % 2 == 0;
        Route route = usual ? Route.Usual[start.Index] : Route.Draw(start.Random);
        if (shakes)
            route = route with { FirstWeight = Warmth * route.FirstWeight };
        double[] from = shakes ? Perturbed(start.Elite[0].Values, Stray, start) : Varimax.Rotate(Task, usual ? dense : Spun(start), start);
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
