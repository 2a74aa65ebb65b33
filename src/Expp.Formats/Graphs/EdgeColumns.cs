using Expp.Formats.Opening;
using Expp.Formats.Tables;
using Expp.Formats.Text;

namespace Expp.Formats.Graphs;

/// <summary>Chooses which of an edge list's columns are the two ends and the weight.</summary>
internal sealed class EdgeColumns
{
    /// <summary>Seconds since 1970 from this many, in 1985, may be a time.</summary>
    private const double EarliestTime = 4.7e8;

    /// <summary>Seconds since 1970 up to this many, in 2046, may be a time.</summary>
    private const double LatestTime = 2.4e9;

    private const string PointsFlag = "--points to match them as points";

    private readonly Reading reading;
    private readonly GraphReadOptions options;
    private readonly EdgeListHead head;
    private readonly List<SampleRow> body;
    private readonly string[] names;
    private readonly int first;

    public EdgeColumns(Reading reading, GraphReadOptions options, EdgeListHead head, int width)
    {
        this.reading = reading;
        this.options = options;
        this.head = head;
        body = head.Body;
        names = [.. Enumerable.Range(0, width).Select(column => EdgeListLayout.Name(head.Headings, column))];
        bool hasIndex = head.Headings is [string corner, _, _, ..] && ColumnChoice.IsUnnamed(corner);
        first = hasIndex ? 1 : 0;
        (Source, Target) = options.Ends.Count > 0 ? FindAskedEnds() : GuessEnds();
    }

    public int Source { get; }

    public int Target { get; }

    /// <summary>The column of weights, or -1.</summary>
    public int FindWeight(Dialect dialect)
    {
        int[] others = [.. Enumerable.Range(first, names.Length - first).Except([Source, Target])];
        if (options.Unweighted)
            return -1;
        if (options.Variable is { } wanted && FindAskedWeight(wanted, others) is int asked)
            return asked;
        if (others.Length == 0)
            return -1;
        if (head.Headings is null && options.Ends.Count == 0 && !SampleRow.IsNumericColumn(body, 2))
        {
            throw reading.Error(body[0].Line, $"the third cell, {Phrases.Quote(body[0][2])}, is not a weight. Quote names that "
                + $"hold {dialect.DelimiterName}, or give --delimiter, --ends or --unweighted.");
        }
        int named = Array.FindIndex(others, column => EdgeHeadings.IsWeight(names[column]));
        if (named >= 0)
            return others[named];
        int[] numeric = Array.FindAll(others, column => SampleRow.IsNumericColumn(body, column));
        int[] candidates = Array.FindAll(numeric, column => !IsTime(column) && !EdgeHeadings.IsTag(names[column]));
        if (candidates.Length > 0)
            return Choose(candidates, passedOver: numeric.Where(column => column < candidates[0]));
        foreach (int column in numeric)
            RecordNoWeight(column);
        return -1;
    }

    private static bool IsUnixTime(double value, double ticksPerSecond) =>
        value >= EarliestTime * ticksPerSecond && value <= LatestTime * ticksPerSecond;

    private bool HoldsUnixTimes(int column)
    {
        double[] values = [.. body.Select(row => row.Value(column))];
        double[] units = [1, 1e3, 1e6, 1e9];
        // Round figures are amounts.
        return units.Any(unit => values.All(value => IsUnixTime(value, unit)) && values.Any(value => value % (1e5 * unit) != 0));
    }

    private bool HoldsDates(int column) => body.Count > 2 && body.Select(row => row.Value(column))
        .All(value => double.IsInteger(value) && value is (>= 1900 and <= 2050) or (>= 1900_01_01 and <= 2050_12_31));

    private bool IsTime(int column) => EdgeHeadings.IsTime(names[column]) || HoldsUnixTimes(column);

    private string Describe(int column) =>
        head.Headings is null ? $"column {column + 1}" : $"column {Phrases.Quote(names[column])}";

    private string WeightFlag(int column) =>
        $"--variable {(head.Headings is null ? $"{column + 1}" : Phrases.Argument(names[column]))}";

    private string EndsChoice(int source, int target) =>
        $"{Describe(source)} and {Describe(target)} were read as the ends of the edges";

    private (int, int) FindAskedEnds()
    {
        string[] wanted = options.Ends is [string both] ? both.Split(',') : [.. options.Ends];
        int[] ends = Array.ConvertAll(wanted, name => ColumnChoice.Find(names, name)
            ?? throw ColumnChoice.Unknown(reading, names, name));
        if (ends is not [int source, int target] || source == target)
            throw reading.Error($"--ends takes two different columns, out of: {Phrases.List(names)}.");
        return (source, target);
    }

    private (int, int) GuessEnds()
    {
        if (EdgeHeadings.FindEnds(head.Headings ?? []) is { } known)
        {
            reading.Guess("ends", EndsChoice(known.Source, known.Target), "those are known headings", "--ends");
            return known;
        }
        string choice = EndsChoice(first, first + 1);
        string shifted = $"--ends {first + 2},{first + 3}";
        bool hasThird = names.Length > first + 2;
        if (options.Format != FileFormat.Edges && SignOfPoints() is { } sign)
            reading.Doubt("ends", $"the rows were read as edges although {sign}", "a graph was asked for", PointsFlag);
        else if (hasThird && IsTime(first) && !IsTime(first + 1))
            reading.Doubt("ends", $"{choice} although the first holds times", "they come first", shifted);
        else if (hasThird && MayNumberEdges())
            reading.Doubt("ends", $"{choice} although the first may number the edges", "they come first", shifted);
        else if (hasThird && head.Headings is null && HasRelations())
            RefuseOrDoubtRelations(choice);
        else if (hasThird)
            reading.Guess("ends", choice, "they come first, and no known heading names the ends", "--ends");
        return (first, first + 1);
    }

    /// <summary>Names that are fractions could number sections, but then the two columns would share them.</summary>
    private string? SignOfPoints()
    {
        string[] words = Array.ConvertAll(names, Phrases.Word);
        bool hasAxes = (words.Contains("x") && words.Contains("y")) || (words.Any(IsLatitude) && words.Any(IsLongitude));
        if (hasAxes && SampleRow.IsNumericColumn(body, first + 1))
            return "their headings name coordinates";
        HashSet<string> sources = [.. body.Select(row => row[first])];
        List<SampleRow> fractional = body.FindAll(row => Math.Abs(row.Value(first + 1) % 1) > 0);
        bool areFractions = 2 * fractional.Count > body.Count;
        bool areShared = 4 * fractional.Count(row => sources.Contains(row[first + 1])) > body.Count;
        return areFractions && !areShared ? $"{Phrases.Quote(fractional[0][first + 1])} looks like a coordinate" : null;

        static bool IsLatitude(string word) => word is "lat" or "latitude";
        static bool IsLongitude(string word) => word is "lon" or "lng" or "long" or "longitude";
    }

    /// <summary>Whether the first column is headed as an id, or tells the lines apart beside two likelier ends.</summary>
    private bool MayNumberEdges()
    {
        if (EdgeHeadings.IsWeight(names[first + 2]))
            return false;
        if (EdgeHeadings.IsTag(names[first]))
            return true;
        if (body.Count < IdColumns.FewestNumberedRows)
            return false;
        List<string> Cells(int offset) => body.ConvertAll(row => row[first + offset]);
        bool nextTwoShareNames = Cells(1).Intersect(Cells(2)).Any();
        if (body.TrueForAll(row => row.IsText(first + 2)))
            return nextTwoShareNames && Cells(0).Distinct().Count() == body.Count && !Cells(0).Intersect(Cells(1)).Any();
        // Each node of a path or a tree is listed once too, beside the next node or its parent.
        bool isTree = body.SkipLast(1).All(row =>
            row.Value(first + 1) == row.Value(first) + 1 || row.Value(first + 1) < row.Value(first));
        return SampleRow.AreNumbering(Cells(0)) && !isTree && body.TrueForAll(row => double.IsInteger(row.Value(first + 2)))
            && (head.Headings is null || nextTwoShareNames);
    }

    /// <summary>In lines such as "10 binds 20", a few words stand between two columns of ids.</summary>
    private bool HasRelations() => body.TrueForAll(row => row.IsNumeric(0) && row.IsText(1) && row.IsNumeric(2))
        && body.IntersectBy(body.Select(row => row[2]), row => row[0]).Any()
        && 2 * body.DistinctBy(row => row[1]).Count() <= body.Count;

    private void RefuseOrDoubtRelations(string choice)
    {
        if (options.Format == FileFormat.Auto && body.TrueForAll(row => row[1] is "pp" or "pd" or "pr" or "rc" or "cr" or "gl"))
            throw reading.Error("this is Cytoscape's SIF format, which is not read. If each line is one edge, give --ends 1,3.");
        reading.Doubt("ends", $"{choice} although the second may name a relation", "they come first", "--ends 1,3");
    }

    private int? FindAskedWeight(string wanted, int[] others)
    {
        if (ColumnChoice.Find(names, wanted) is int column)
        {
            if (column == Source || column == Target)
                throw reading.Error($"{Describe(column)} is an end of the edges, and cannot weigh them. Check --variable.");
            return column;
        }
        // One flag serves every file of a command, so it may have been meant for another.
        if (head.Headings is not null && !head.HeaderIsComment && (others.Length > 0 || reading.Container == "Excel"))
            throw ColumnChoice.Unknown(reading, names, wanted);
        if (others.Length > 0)
            reading.Warn($"there is no column {Phrases.Quote(wanted)} for --variable, which also takes a column's number.");
        return null;
    }

    private int Choose(int[] candidates, IEnumerable<int> passedOver)
    {
        int weight = candidates[0];
        string choice = $"{Describe(weight)} was read as the weight";
        if (candidates.Length > 1 && head.Headings is not null && !head.HeaderIsComment)
        {
            string points = SignOfPoints() is null ? "" : " If the rows are points, match takes them with --points.";
            throw reading.Error($"any of {Phrases.List([.. candidates.Select(column => names[column])])} could be the weight. "
                + $"Name one with --variable, or give --unweighted.{points}");
        }
        const string Evidence = "no other column of numbers could be";
        if (candidates.Length > 1)
            reading.Doubt("weight", choice, "it is the first of several that could be", WeightFlag(candidates[1]));
        else if (head.Headings is null && passedOver.Any())
            reading.Doubt("weight", choice, "the column before it looks like times", WeightFlag(passedOver.First()));
        else if (HoldsDates(weight))
            reading.Doubt("weight", $"{choice} although it looks like dates", Evidence, "--unweighted");
        else if (EdgeHeadings.MayBeTag(names[weight]))
            reading.Doubt("weight", $"{choice} although its heading suggests otherwise", Evidence, "--unweighted");
        else
            reading.Guess("weight", choice, Evidence, "--unweighted");
        return weight;
    }

    /// <summary>A column headed "time" may be how long an edge takes, and large amounts may pass for times.</summary>
    private void RecordNoWeight(int column)
    {
        string choice = $"{Describe(column)} was not read as the weight";
        bool isHeadedAsTime = EdgeHeadings.IsTime(names[column]);
        bool holdsTimes = HoldsUnixTimes(column) || HoldsDates(column);
        if (EdgeHeadings.IsTag(names[column]))
            reading.Guess("weight", choice, "its heading says that it names the edges or their kinds", WeightFlag(column));
        else if (isHeadedAsTime && holdsTimes)
            reading.Guess("weight", choice, "its heading and its numbers mark times", WeightFlag(column));
        else if (isHeadedAsTime)
            reading.Doubt("weight", choice, "its heading suggests when an edge occurred", WeightFlag(column));
        else
            reading.Doubt("weight", choice, $"numbers such as {body[0][column]} look like Unix timestamps", WeightFlag(column));
    }
}
