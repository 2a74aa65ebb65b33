using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>Takes prepared data through the phases of a solve: the number of components, plain PCA, and then a search.</summary>
internal sealed class PcaSolver(PcaData data)
{
    /// <summary>The last plain PCA, which the next size in a list shares if it has as many components.</summary>
    private PlainPca? lastPlain;

    public List<PcaResult> SolveEach(IReadOnlyList<PcaSize> sizes, SolveContext context)
    {
        var options = (PcaOptions)context.Options;
        int mostComponents = sizes.Max(size => size.Components);
        if (options.VarianceShare is { } share)
            mostComponents = PlainPca.ComponentsKeeping(data, share, mostComponents, context.Work);
        return Series.Run([.. Enumerable.Range(0, sizes.Count)], context, (place, part) =>
        {
            PcaOptions sized = sizes[place].ApplyTo(options);
            int components = Math.Min(sizes[place].Components, mostComponents);
            PcaChecks.Count(sized, components);
            var task = new PcaTask(data, SolvePlain(components, part), sized, part.Team) { Place = place };
            return RestartSearch.Run(ChooseSearch(task, sized, part), part);
        });
    }

    /// <summary>Measures a model's components on the data as they are, beside plain PCA of that data.</summary>
    public PcaResult Measure(PcaModel model, SolveContext context)
    {
        if (model.Means is null)
        {
            string own = model.Deviations is null ? "means and deviations" : "means";
            context.Warnings.Add($"The components were fitted to a covariance, so these rows were scaled by their own {own}.");
        }
        var measuring = new PcaOptions { Fairness = ((PcaOptions)context.Options).Fairness };
        var task = new PcaTask(data, SolvePlain(model.Loadings.Rows, context), measuring, context.Team);
        var outcome = new Outcome(StopReason.Finished, Starts: 0, context.Elapsed, Trace: [], [.. context.Warnings]);
        return PcaPresentation.Describe(task, model.Loadings.Data, task.PlainBound(), outcome);
    }

    private static PcaSearch ChooseSearch(PcaTask task, PcaOptions options, SolveContext context)
    {
        bool followsPaper = options.Method == Method.Paper && !task.IsPlain;
        if (task.Sparsity.IsDense && !followsPaper)
            return new DensePcaSearch(task);
        var dense = DenseRelaxation.Solve(task, context.Work);
        if (followsPaper)
            return new PcaPaperSearch(task, dense.Bound, options.StepConstant);
        if (task.IsDistinct)
            return new DistinctPcaSearch(task, dense, FeatureSeeds.Screen(task, [1], options.Seed, context.Work));
        bool grows = context.Polish && GreedyFrame.Suits(task);
        FeatureSeeds? seeds = grows ? FeatureSeeds.Screen(task, dense.RoundedWeights(), options.Seed, context.Work) : null;
        return new SparsePcaSearch(task, dense, seeds, context.Polish);
    }

    private PlainPca SolvePlain(int components, SolveContext context)
    {
        MemoryLimit.Require(
            PcaTask.WorkerBytesFor(data, components), $"Finding {components} components of {data.Features} features");
        if (lastPlain?.Pooled.Values.Length != components || !lastPlain.IsFinished)
            lastPlain = PlainPca.Solve(data, components, context.Work);
        if (!lastPlain.IsFinished)
            context.Warnings.Add(
                "Plain PCA was left unfinished, so the share of PCA and any losses are estimates, and the bound is loose.");
        if (data.Scaling.TotalVariance == 0)
            context.Warnings.Add("Every feature is constant, so there is no variance to explain.");
        if (data.Groups.Length == 1)
            context.Warnings.Add($"Every row is in the group '{data.Groups[0].Name}', so fairness changes nothing.");
        return lastPlain;
    }
}
