using Expp.Formats.Opening;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats.Tables;

/// <summary>
/// Reads a table of delimited text. Only the whole of a column says whether it is numeric, so the roles are guessed from
/// the first rows, and the file is read again in the rare case that the rest overturns the guess.
/// </summary>
internal sealed class TextTable
{
    /// <summary>The first guess at the columns' roles is made from this many rows.</summary>
    private const int RowsToGuessFrom = 100;

    /// <summary>More unused columns of numbers than this would swamp the tables into which they were carried.</summary>
    public const int MostNumbersCarried = 100;

    private readonly Reading reading;
    private readonly TableLayout layout;
    private readonly string[] names;
    private readonly ColumnChoice choice;
    private readonly TableReadOptions options;

    public TextTable(Reading reading, TextSample sample, TableReadOptions options)
    {
        this.reading = reading;
        this.options = options;
        layout = new TableLayout(reading, sample);
        names = ColumnChoice.Distinct(new LazyNames(layout.Width, Heading));
        // In a table of covariances, "id" may name a row as well as a column.
        string[] known = [.. options.KnownFeatures, .. layout.RowNames];
        choice = new ColumnChoice(reading, options with { KnownFeatures = known }, names);
    }

    public Table Read()
    {
        TablePass pass = Run([], [], RowsToGuessFrom);
        if (pass.Rows == 0)
            throw reading.Error("there is a header but no rows. If that line is data, give --no-header.");
        var (features, texts, _) = Roles(pass);
        pass = Run(features, texts, int.MaxValue);
        (features, texts, int unused) = Roles(pass);
        if (!features.SequenceEqual(pass.Features) || !texts.SequenceEqual(pass.TextIndices))
            pass = Run(features, texts, int.MaxValue);
        if (pass.Fault is not null)
            throw pass.Fault;
        if (pass.Features.Length == 0 && !choice.NeedsNoFeatures)
            throw choice.NoFeatures();
        Explain(pass);
        var values = new DenseMatrix(pass.Rows, pass.Features.Length, pass.Values());
        TextColumn[] columns = Array.ConvertAll(pass.TextIndices, column => new TextColumn(names[column], pass.Texts[column]!));
        return choice.Complete(new Table(values, Array.ConvertAll(pass.Features, column => names[column]), columns[..^unused])
        {
            UnusedColumns = columns[^unused..],
            Style = layout.Style,
            IdColumn = HasIndex(pass) ? Array.Find(columns, column => column.Name == names[layout.FirstColumn]) : null,
        });
    }

    private TablePass Run(int[] features, int[] texts, int mostRows)
    {
        var pass = new TablePass(reading, layout, names, features, texts)
        {
            AllowNegative = options.AllowNegative,
            NumberColumns = choice.NumberColumns,
        };
        pass.Run(mostRows);
        return pass;
    }

    private string Heading(int column) => column < layout.Headings?.Length ? layout.Headings[column] : "";

    /// <summary>Under a header, whole numbers are enough: pandas keeps the old row numbers after filtering or sorting.</summary>
    private bool HasIndex(TablePass pass)
    {
        if (IsLabelledSquare(pass))
            return true;
        if (names.Length < 2 || !ColumnChoice.IsUnnamed(Heading(layout.FirstColumn)))
            return false;
        bool numbersRows = layout.Headings is null ? CountsRows(pass) : pass.FirstColumnIsWhole;
        bool leavesFeatures = pass.Census.Skip(layout.FirstColumn + 1).Any(census => census.IsNumeric);
        return numbersRows && leavesFeatures;
    }

    /// <summary>Whether the first column lists the other columns' headings, whatever stands above it.</summary>
    private bool IsLabelledSquare(TablePass pass) =>
        pass.Rows > 1 && pass.Rows == names.Length - 1 && pass.Census[0].IsNumeric
        && layout.RowNames.Distinct().Count(name => Array.IndexOf(names, name) > 0) == layout.RowNames.Count();

    /// <summary>A square table may be one of distances along a line, whose first column counts by chance.</summary>
    private bool CountsRows(TablePass pass) =>
        pass.FirstColumnCounts && pass.Rows >= IdColumns.FewestNumberedRows && pass.Rows != names.Length;

    /// <summary>The features, and the columns that are kept as text. The last few of those are unused numbers.</summary>
    private (int[] Features, int[] Texts, int Unused) Roles(TablePass pass)
    {
        int index = HasIndex(pass) ? layout.FirstColumn : -1;
        int[] features = choice.Features(column => pass.Census[column].IsNumeric && column != index);
        var isFeature = new HashSet<int>(features);
        List<int> texts = [];
        List<int> numbers = [];
        foreach (int column in Enumerable.Range(0, names.Length).Where(column => !isFeature.Contains(column)))
        {
            bool isBlank = pass.Census[column].IsEmpty && Heading(column).Length == 0;
            // An index that only counts the rows says nothing, but any other names them.
            bool isJustNumbers = column == index ? pass.FirstColumnCounts : pass.Census[column].IsNumeric;
            if (choice.RulesOut(column) || !(isBlank || isJustNumbers))
                texts.Add(column);
            else if (!isBlank)
                numbers.Add(column);
        }
        if (!options.CarriesAll)
            numbers.Clear();
        else if (numbers.Count > MostNumbersCarried)
            numbers.RemoveAll(column => column != index);
        return (features, [.. texts, .. numbers], numbers.Count);
    }

    private void Explain(TablePass pass)
    {
        if (pass.Warning is not null)
            reading.Warn(pass.Warning);
        ExplainComments(pass);
        string[] renamed = [.. names.Where((name, column) => Heading(column).Trim() is not "" and var own && own != name)];
        if (renamed.Length > 0)
            reading.Notes.Add($"Numbered the headings that repeat: {Phrases.List(renamed)}.");
        if (choice.IsExplicit)
            return;
        if (HasIndex(pass) && !choice.RulesOut(layout.FirstColumn))
            ExplainIndex();
        DoubtUnnamedLevels(pass);
        foreach (int column in pass.TextIndices)
            ExplainText(pass, column);
    }

    private void ExplainComments(TablePass pass)
    {
        if (pass.Comments > 0)
            reading.Notes.Add($"Passed over {Phrases.Count(pass.Comments, "comment")} among the rows.");
        if (pass.FirstHashRow is not var (line, name))
            return;
        string choice = $"line {line}, which starts with {Phrases.Quote(name)}, was read as a row";
        const string Evidence = "it has a number wherever the other rows do";
        // Names that all start so are ranks, colours or hashtags. A few among others may be rows that were commented out.
        if (2 * pass.HashRows < pass.Rows)
            reading.Doubt("comments", choice, Evidence, "--comments");
        else
            reading.Guess("comments", choice, Evidence, "--comments");
    }

    private void ExplainIndex()
    {
        const string Choice = "the first column was left out of the features";
        string flag = $"--columns 1-{names.Length}";
        bool isUnnamed = ColumnChoice.IsUnnamed(Heading(layout.FirstColumn));
        string evidence = isUnnamed ? "it has no heading and holds whole numbers" : "it lists the headings";
        reading.Notes.Add($"The {(isUnnamed ? "unnamed " : "")}first column numbers the rows, so it is not a feature.");
        if (layout.Headings is null)
            reading.Doubt("index", Choice, "it counts the rows", flag);
        else
            reading.Guess("index", Choice, evidence, flag);
    }

    /// <summary>pandas also leaves the headings out above an index of fractions, and above each level of a nested one.</summary>
    private void DoubtUnnamedLevels(TablePass pass)
    {
        int firstHeaded = Array.FindIndex(layout.Headings ?? [], heading => heading.Length > 0);
        foreach (int column in pass.Features.Where(column => column < firstHeaded))
        {
            reading.Doubt($"column {names[column]}", $"column {column + 1} is a feature although it has no heading",
                "it may hold measurements as well as an index", $"--exclude {column + 1}");
        }
    }

    private void ExplainText(TablePass pass, int column)
    {
        ColumnCensus census = pass.Census[column];
        string name = Phrases.Quote(names[column]);
        if (!choice.RulesOut(column) && census.HoldsQuantities)
        {
            reading.Warn($"column {name} was read as text. To make it a feature, remove its units and signs.");
        }
        else if (!choice.RulesOut(column) && census.Words > 0 && 3 * census.Numbers >= pass.Rows && census.Numbers > 1)
        {
            reading.Warn($"column {name} was read as text, since only {census.Numbers} of its {pass.Rows} cells are numbers. "
                + "To make it a feature, replace the others. --exclude leaves it out without this warning.");
        }
        string last = pass.Texts[column]![^1];
        if (pass.Rows > 2 && Phrases.Word(last) is "total" or "totals" or "grandtotal" or "sum" or "average" or "mean")
            reading.Warn($"the last row, {Phrases.Quote(last)}, was read as data. Remove it if it is a summary.");
    }
}
