using System.CommandLine;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Plots;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Formats.Text;
using Expp.Numerics;
using Expp.Problems.Onmf;
using Expp.Solving;

namespace Expp.Cli.Commands;

/// <summary><c>expp onmf</c>: factors a non-negative table so that each row belongs to one component.</summary>
internal sealed class OnmfCommand : ProblemCommand
{
    private readonly Option<int[]?> ranks =
        Flag.Counts("--rank", "R[,R…]", "How many components to find. Several ranks give one result each.");
    private readonly Option<bool> tfidf =
        Flag.Switch("--tfidf", "The rows are word counts: let rare words count more, and all documents alike.");
    private readonly Option<string?> featureNames =
        Flag.Text("--feature-names", "FILE", "The names of a bare matrix's columns, one to a line.");
    private readonly Option<string?> apply =
        Flag.Text("--apply", "DIR", "Label the rows with the components that an earlier --output saved there.");
    private readonly Option<int?> imageWidth =
        Flag.Number("--image-width", "N", "The rows are images this many pixels wide. The plot shows the components so.", 1);
    private readonly SampleFlags sampleFlags;

    public OnmfCommand() : base("onmf", "Group non-negative rows by topic or material: NMF with an orthonormal factor.")
    {
        sampleFlags = new SampleFlags(this);
        Common.Method = Flag.Choice<Method>(
            "--method", "auto (the default) is our best; paper is the published EXPP-II alone, and paper-dykstra is EXPP.");
        Declare(ranks, tfidf, featureNames, apply, imageWidth);
    }

    public override string Example => "expp onmf notes.csv --rank 4 --tfidf --label topic --plot topics.svg";

    public override Report Run(Job job) => job.Get(apply) is { } folder ? Apply(job, folder) : Fit(job);

    /// <summary>
    /// Rows that are nearly all one feature point nearly the same way, and the others barely move the residual.
    /// </summary>
    private static void WarnOfSwamping(Job job, Table table)
    {
        if (Swamping.InRows(table.Values, centred: false) is not var (feature, share))
            return;
        string name = Phrases.Quote(table.FeatureNames[feature]);
        job.Warn([$"{name} holds {Prose.Percent(share)} of the sum of squares, so it swamps the other features. "
            + "Leave it out with --exclude, or give --standardize to let every feature count."]);
    }

    private Report Fit(Job job)
    {
        int[] wanted = job.Get(ranks) ?? [];
        if (wanted.Length == 0)
            throw new UsageException("Give --rank, the number of components to find, or --apply to use saved ones.");
        Samples samples = Read(job, knownFeatures: []);
        var own = new OnmfOptions { Standardize = job.Get(sampleFlags.Standardize), Tfidf = job.Get(tfidf) };
        if (!own.Standardize && !own.Tfidf)
            WarnOfSwamping(job, samples.Table);
        OnmfReport report = ReportOn(job, samples, samples.Table.FeatureNames);
        return job.SolveSeries(
            own,
            options => OrthogonalNmf.Solve(samples.Table.Values, wanted, options, job.Cancellation),
            results => wanted.Length > 1 ? report.OfRanks(results) : report.OfFit(results[0]),
            result => result.Components.Rows);
    }

    private Report Apply(Job job, string folder)
    {
        if (job.Get(ranks) is { Length: > 0 })
            throw new UsageException("--apply takes its rank from the saved components, so it cannot go with --rank.");
        SavedModel saved = SavedComponents.Read(job, folder, Problem);
        OnmfModel model = saved.ToOnmfModel();
        // Repeating a flag of the fit does no harm, but a new one would not match the components.
        if (job.Get(tfidf) && model.Idf is null)
            throw new UsageException("The saved components were fitted without --tfidf, so it cannot go with --apply.");
        if (job.Get(sampleFlags.Standardize) && model.Deviations is null)
            throw new UsageException("The saved components were fitted without --standardize, so it cannot go with --apply.");
        Samples samples = Read(job, saved.Features);
        Matrix values = SavedComponents.Align(job, saved, samples.Table);
        OnmfReport report = ReportOn(job, samples, saved.Features);
        return job.Solve(new SolveOptions(), options => OrthogonalNmf.Apply(model, values, options), report.OfNewRows);
    }

    private Samples Read(Job job, IReadOnlyList<string> knownFeatures)
    {
        IReadOnlyList<string>? names = null;
        if (job.Get(featureNames) is { } path)
        {
            InputSource source = job.Open(path);
            names = TableReader.ReadNames(source, job.Watch(source, new ReadOptions()), job.Cancellation);
        }
        return sampleFlags.Read(
            job, options => options with { AllowNegative = false, FeatureNames = names, KnownFeatures = knownFeatures });
    }

    private OnmfReport ReportOn(Job job, Samples samples, IReadOnlyList<string> features)
    {
        int? width = job.Get(imageWidth);
        if (features.Count % width > 0)
            throw new UsageException($"--image-width {width} does not divide the {features.Count} features.");
        return new OnmfReport(samples, features, new OnmfPlot(features, samples.Table.Values is DenseMatrix, width));
    }
}
