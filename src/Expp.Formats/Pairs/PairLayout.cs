using Expp.Formats.Opening;
using Expp.Formats.Tables;
using Expp.Formats.Text;

namespace Expp.Formats.Pairs;

/// <summary>Works out which cell holds what, in a file whose rows each name a node of two graphs and perhaps a score.</summary>
internal sealed class PairLayout
{
    private readonly Reading reading;
    private readonly NodeLookup nodes;
    private readonly TextSample sample;
    private readonly bool scored;

    /// <summary>It is 1 where a data frame's index comes first, and otherwise 0.</summary>
    private readonly int offset;

    public PairLayout(Reading reading, TextSample sample, NodeLookup nodes, bool scored)
    {
        this.reading = reading;
        this.sample = sample;
        this.nodes = nodes;
        this.scored = scored;
        First = FirstRowBelowTitles(reading, sample, nodes);
        bool hasIndex = reading.Options.Header != false && First.Width > 2 && ColumnChoice.IsUnnamed(First[0]);
        offset = hasIndex ? 1 : 0;
        HasHeader = hasIndex || IsHeader(First);

        bool namesBothSides = Headed("a") >= 0 && Headed("b") >= 0;
        A = namesBothSides ? Headed("a") : offset;
        B = namesBothSides ? Headed("b") : offset + 1;
        Score = scored ? FindScore() : -1;
        Record();
    }

    public SampleRow First { get; }

    public bool HasHeader { get; }

    public int A { get; }

    public int B { get; }

    public int Score { get; }

    /// <summary>A title is a lone cell that names no node.</summary>
    public static SampleRow FirstRowBelowTitles(Reading reading, TextSample sample, NodeLookup nodes)
    {
        bool IsTitle(SampleRow row) => row.Filled <= 1 && !nodes.A.ContainsKey(row[0]) && row != sample.Rows[^1];
        return sample.Rows.Find(row => !IsTitle(row)) ?? throw reading.Error("the file holds no pairs.");
    }

    /// <summary>Shows each row below the header to <paramref name="use"/>, once it is known to have the cells.</summary>
    public void ForEachRow(Action<RecordReader> use)
    {
        using var records = new RecordReader(reading, sample.Dialect with { FirstLine = First.Line });
        if (HasHeader)
            records.Next();
        while (records.Next())
        {
            records.Expect(offset + (scored ? 3 : 2), Math.Max(sample.Width, First.Width), scored ? "a,b,score" : "a,b");
            use(records);
        }
    }

    private int Headed(string word) => HasHeader ? ColumnChoice.IndexOf(First.Cells, word) : -1;

    private int FindScore()
    {
        int headed = Headed("score");
        if (headed >= 0 && headed != A && headed != B)
            return headed;
        int column = Enumerable.Range(offset, 3).First(column => column != A && column != B);
        int numericColumns = Enumerable.Range(column, Math.Max(sample.Width - column, 0))
            .Count(other => other != A && other != B && SampleRow.IsNumericColumn(sample.Rows, other));
        if (numericColumns > 1)
        {
            reading.Warn($"column {column + 1} was read as the score, since it is the first of {numericColumns} that hold "
                + "numbers. To choose another, head it 'score'.");
        }
        return column;
    }

    private bool IsHeader(SampleRow row)
    {
        bool? told = reading.Options.Header;
        bool couldBePair = nodes.IsPair(row[0], row[1]);
        // One flag serves every file of a command, so it may have been meant for the graphs alone.
        if (row.Cells is ["a", "b", ..] && !row.IsNumeric(2))
        {
            if (!couldBePair || row.Cells is [_, _, "confidence"])
                return true;
            if (told is null && row.Width == 2 && !PairsAgain(row))
                reading.Doubt(
                    "header", $"line {row.Line} was read as the header", "our tables of pairs begin 'a,b'", "--no-header");
            return told ?? true;
        }
        bool isParquet = reading.Container == FormatDetector.NameOf(FileFormat.Parquet);
        if (told == true && couldBePair && !isParquet)
            reading.Warn($"line {row.Line}, {Phrases.Quote(row.Text)}, is a pair of nodes, but --header made it the header.");
        if (told is not null)
            return told.Value;

        // pandas heads unnamed columns 0, 1, 2, and those may well be nodes too.
        if (couldBePair && row.Width == (scored ? 3 : 2) && SampleRow.CountUp(row.Cells, 0))
        {
            bool cannotBePair = !scored && PairsAgain(row);
            if (cannotBePair)
                reading.Guess("header", $"line {row.Line} was read as the header", "pandas writes it so", "--no-header");
            else
                reading.Doubt("header", $"line {row.Line} was not read as pandas' header", "it names two nodes", "--header");
            return cannotBePair;
        }

        bool namesNoNode = row.Width > 1 && !nodes.IsNode(row[0]) && !nodes.IsNode(row[1]);
        // A row of scores may well name two nodes from outside the graphs.
        bool isHeader = namesNoNode && !(scored && row.IsNumeric(2) && !row.IsNumeric(0));
        if (isHeader)
            reading.Guess(
                "header", $"line {row.Line} was read as the header", "neither of its first cells names a node", "--no-header");
        return isHeader;
    }

    /// <summary>Whether a later row pairs one of this row's two nodes, in which case this row cannot be a pair.</summary>
    private bool PairsAgain(SampleRow row) =>
        sample.Rows.Exists(other => other != row && (other[0] == row[0] || other[1] == row[1]));

    private void Record()
    {
        reading.Format = scored ? "list of scores" : "list of pairs";
        reading.HeaderLine = HasHeader ? First.Line : 0;
        for (int column = 0; column < First.Width; column++)
        {
            string name = HasHeader && First[column].Length > 0 ? First[column] : ColumnChoice.DefaultName(column);
            reading.Columns.Add(new InputColumn(name, RoleOf(column)));
        }
    }

    private ColumnRole RoleOf(int column) => column switch
    {
        _ when column == A => ColumnRole.Source,
        _ when column == B => ColumnRole.Target,
        _ when column == Score => ColumnRole.Weight,
        _ => ColumnRole.Unused,
    };
}
