using System.CommandLine;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Formats.Tables;
using Expp.Numerics;
using Expp.Problems.Pca;
using Expp.Solving;

namespace Expp.Cli.Commands;

/// <summary><c>expp pca</c>: finds principal components that are sparse, fair, or both, or applies saved ones.</summary>
internal sealed class PcaCommand : ProblemCommand
{
    private readonly PcaSizeFlags sizeFlags = new();
    private readonly Option<bool> distinct = Flag.Switch(
        "--distinct", "Fit each sparse component to what the earlier ones leave unexplained, so that none repeats another.");
    private readonly Option<string?> group = Flag.Text(
        "--group", "COLUMN", "Be fair to this column's groups, or to the combinations of several, as in region,sex.");
    private readonly Option<Fairness?> fairness = Flag.Choice<Fairness>(
        "--fairness", "Raise the smallest group variance (the default), or lower the largest loss against a group's own PCA.");
    private readonly Option<bool> covariance =
        Flag.Switch("--covariance", "DATA is a covariance or correlation matrix, or one triangle of it.");
    private readonly Option<double?> step = Flag.Number("--step", "C", "The step constant of --method paper.", 0.0);
    private readonly Option<string?> apply =
        Flag.Text("--apply", "DIR", "Score the rows with the components that an earlier --output DIR saved.");
    private readonly SampleFlags sampleFlags;

    public PcaCommand() : base("pca", "Find orthonormal principal components: sparse, fair to groups of rows, or both.")
    {
        sampleFlags = new SampleFlags(this);
        Declare([.. sizeFlags.All, distinct, group, fairness, covariance, step, apply]);
    }

    public override string Example => "expp pca survey.csv --standardize --components 3 --nonzeros 12 --group region";

    public override Report Run(Job job) => job.Get(apply) is { } folder ? Apply(job, folder) : Fit(job);

    private Report Fit(Job job)
    {
        sizeFlags.RequireComponents(job);
        if (job.Get(covariance) && job.Get(group) is not null)
            throw new UsageException("--group needs rows of data, so it cannot go with --covariance.");
        RequireGroupsForFairness(job, job.Get(group) is not null);
        var (samples, groupColumns) = Read(job, options => options with { BlanksAreNaN = job.Get(covariance) });
        if (job.Get(covariance) && samples.Truth is not null)
            throw new UsageException("--label and --truth need rows of data, so they cannot go with --covariance.");
        Matrix values = job.Get(covariance) ? RowsOfFeatures(samples.Table) : samples.Table.Values;
        job.Warn(PcaHints.About(values, samples.Table.FeatureNames, job.Get(covariance), job.Get(sampleFlags.Standardize)));
        var own = new PcaOptions
        {
            Distinct = job.Get(distinct),
            VarianceShare = sizeFlags.Share(job),
            Groups = GroupsOf(groupColumns),
            Fairness = job.Get(fairness) ?? Fairness.Variance,
            Standardize = job.Get(sampleFlags.Standardize),
            StepConstant = job.Get(step),
        };
        PcaSize[] sizes = sizeFlags.Sizes(job, values.Columns);
        var reporter = new PcaReporter(samples, samples.Table.FeatureNames, groupColumns, own)
        {
            WithoutFairness = result => WithoutFairness(job, values, sizes[0] with { Components = result.Loadings.Rows }, own),
        };
        return job.SolveSeries(
            own,
            options => job.Get(covariance)
                ? PrincipalComponents.SolveCovariance(values, sizes, options, job.Cancellation)
                : PrincipalComponents.Solve(values, sizes, options, job.Cancellation),
            results => sizes.Length == 1 ? reporter.Describe(results[0], sizes[0]) : reporter.DescribeSeries(results, sizes),
            result => result.Place);
    }

    private Report Apply(Job job, string folder)
    {
        Option[] fitting = [.. sizeFlags.All, distinct, covariance, step];
        if (Array.Find(fitting, flag => job.Parsed.GetResult(flag) is { Implicit: false }) is { } given)
            throw new UsageException($"--apply uses the saved components and their scaling, so it cannot go with {given.Name}.");
        SavedModel saved = SavedComponents.Read(job, folder, Problem);
        PcaModel model = saved.ToPcaModel();
        if (job.Get(sampleFlags.Standardize) && model.Deviations?.All(deviation => deviation == 1) == true)
            throw new UsageException("The saved components were fitted without --standardize, so it cannot go with --apply.");
        string[] savedGroups = saved.Texts.GetValueOrDefault(PcaReporter.GroupsKey, []);
        var (samples, groupColumns) =
            Read(job, options => options with { NameHeadings = savedGroups, KnownFeatures = saved.Features });
        if (groupColumns.Length == 0)
            groupColumns = SavedGroupsIn(samples.Table, savedGroups);
        RequireGroupsForFairness(job, groupColumns.Length > 0);
        Matrix values = SavedComponents.Align(job, saved, samples.Table);
        bool savedLoss = saved.Texts.GetValueOrDefault(PcaReporter.FairnessKey) is ["loss"] && groupColumns.Length > 0;
        var own = new PcaOptions
        {
            Groups = GroupsOf(groupColumns),
            Fairness = job.Get(fairness) ?? (savedLoss ? Fairness.Loss : Fairness.Variance),
        };
        var reporter = new PcaReporter(samples, saved.Features, groupColumns, own) { Applied = saved };
        return job.Solve(
            own,
            options => PrincipalComponents.Apply(model, values, options, job.Cancellation),
            result => reporter.Describe(result, new PcaSize(saved.Components.Rows)));
    }

    /// <summary>Choosing a covariance's columns must choose its rows too, which is possible where a column names them.</summary>
    private static Matrix RowsOfFeatures(Table table)
    {
        foreach (TextColumn names in table.TextColumns.Where(column => column.Cells.Distinct().Count() == column.Cells.Count))
        {
            int[] rows = FeatureMatch.Find(table.FeatureNames, names.Cells);
            if (!rows.Contains(-1))
                return table.Values.TakeRows(rows, Team.Single);
        }
        return table.Values;
    }

    private static IReadOnlyList<string>? GroupsOf(TextColumn[] columns) =>
        columns.Length == 0 ? null : PrincipalComponents.CombineGroups([.. columns.Select(column => column.Cells)]);

    /// <summary>The columns that held the groups in the fit, if the new rows have all of them filled in; else none.</summary>
    private static TextColumn[] SavedGroupsIn(Table table, string[] names)
    {
        bool hasAll = names.All(name => table.TextColumns.Any(column =>
            column.Name.Equals(name, StringComparison.OrdinalIgnoreCase) && !column.Cells.Any(string.IsNullOrWhiteSpace)));
        return hasAll ? Array.ConvertAll(names, table.Text) : [];
    }

    private void RequireGroupsForFairness(Job job, bool hasGroups)
    {
        if (job.Get(fairness) is not null && !hasGroups)
            throw new UsageException("--fairness needs --group, the column that names each row's group.");
    }

    /// <summary>Reads the data, and the columns that --group names.</summary>
    private (Samples Samples, TextColumn[] Groups) Read(Job job, Func<TableReadOptions, TableReadOptions> adjust)
    {
        string? listed = job.Get(group);
        try
        {
            return ReadWith(listed?.Split(',') ?? []);
        }
        catch (InputException asList) when (listed?.Contains(',') == true)
        {
            // One heading may itself hold a comma. If that is no answer either, the first complaint is the one to show.
            try
            {
                return ReadWith([listed]);
            }
            catch (InputException)
            {
                throw asList;
            }
        }

        (Samples, TextColumn[]) ReadWith(string[] names)
        {
            Samples samples =
                sampleFlags.Read(job, options => adjust(options with { TextColumns = [.. options.TextColumns, .. names] }));
            return (samples, Array.ConvertAll(names, samples.Table.Text));
        }
    }

    /// <summary>How the groups fare under components that are as sparse but not fair; null if the user interrupted.</summary>
    private IReadOnlyList<GroupVariance>? WithoutFairness(Job job, Matrix values, PcaSize size, PcaOptions fair)
    {
        var unfair = (PcaOptions)Common.Apply(fair with { Groups = null, Fairness = default, VarianceShare = null }, job.Parsed);
        // One search of the default length is enough for a picture.
        unfair = unfair with { TimeLimit = null, Restarts = null, RecordTrace = false };
        PcaResult result = PrincipalComponents.Solve(values, [size], unfair, job.Cancellation)[0];
        if (result.Stop == StopReason.Cancelled)
            return null;
        return PrincipalComponents.Apply(result.Model, values, fair with { Threads = job.Threads }, job.Cancellation).Groups;
    }
}
