using Expp.Formats.Graphs;
using Expp.Formats.Opening;
using Expp.Formats.Tables;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats.Parquet;

/// <summary>
/// Reads a Parquet file as a table. Its types say which columns are numbers, so the columns are chosen first, and only those that
/// are used get decoded.
/// </summary>
internal sealed class ParquetTable
{
    /// <summary>Features are copied into the rows this many at a time, which fills a cache line of each row.</summary>
    private const int ColumnsPerPass = 8;

    /// <summary>A column that is only carried along is not worth more than this share of the memory.</summary>
    private const double MostShareCarried = 1.0 / 16;

    private readonly Reading reading;
    private readonly ParquetFile file;
    private readonly FrameIndex index;
    private readonly string[] names;

    private ParquetTable(Reading reading, OpenFile source)
    {
        this.reading = reading;
        file = new ParquetFile(reading, source.Seekable());
        index = new FrameIndex(file);
        string[] headings =
            [.. file.Fields.Select(field => FrameIndex.IsUnnamed(field) ? FrameIndex.DefaultHeading : field.Name)];
        names = ColumnChoice.Distinct(headings);
        for (int column = 0; column < names.Length; column++)
        {
            if (names[column] != headings[column] && !FrameIndex.IsUnnamed(file.Fields[column]))
                reading.Notes.Add($"Column {column + 1} repeats a heading, and is called {Phrases.Quote(names[column])}.");
        }
    }

    public static Table Read(Reading reading, TableReadOptions options)
    {
        using var source = new OpenFile(reading.Source);
        return new ParquetTable(reading, source).ToTable(options);
    }

    /// <summary>For edges, pairs and labels, whose cells are names.</summary>
    public static byte[] ToCsv(Reading reading)
    {
        using var source = new OpenFile(reading.Source);
        List<TextColumn> columns = new ParquetTable(reading, source).AsText();
        var text = new MemoryStream();
        using (var csv = new CsvWriter(text) { GuardsFormulas = false })
        {
            csv.Row([.. columns.Select(column => column.Name)]);
            int rows = columns.Count > 0 ? columns[0].Cells.Count : 0;
            for (int row = 0; row < rows; row++)
            {
                reading.Cancellation.ThrowIfCancellationRequested();
                foreach (TextColumn column in columns)
                    csv.Cell(column.Cells[row]);
                csv.EndRow();
            }
        }
        return text.ToArray();
    }

    private Table ToTable(TableReadOptions options)
    {
        var choice = new ColumnChoice(reading, options, names);
        int[] features = choice.Features(column =>
        {
            bool isAskedFor = choice.IsExplicit || options.KnownFeatures.Contains(names[column]);
            return file.Fields[column].IsNumeric && (isAskedFor || !IsIndex(column));
        });
        CheckChoice(choice, features);
        DenseMatrix values = ReadFeatures(features);

        List<TextColumn> texts = [];
        TextColumn? id = null;
        foreach (int column in OtherColumns(choice, features, options.CarriesAll))
        {
            bool isNeeded = choice.Aliases.ContainsValue(names[column]);
            texts.Add(new TextColumn(names[column], isNeeded ? file.Read(file.Fields[column]).Cells : Carry(column)));
            if (IsIndex(column))
                id ??= texts[^1];
        }
        if (index.Counted is { } counted && !names.Contains(counted.Name))
        {
            texts.Add(counted);
            id ??= counted;
        }
        var table = new Table(values, Array.ConvertAll(features, column => names[column]), texts) { IdColumn = id };
        return MatrixTable.Checked(reading, choice.Complete(table), options);
    }

    private bool IsIndex(int column) => index.Holds(file.Fields[column]);

    /// <summary>
    /// The columns to return as text. Numbers come last, since the first text column is the one that names the rows.
    /// </summary>
    private List<int> OtherColumns(ColumnChoice choice, int[] features, bool carriesAll)
    {
        List<int> texts = [];
        List<int> indices = [];
        List<int> numbers = [];
        foreach (int column in Enumerable.Range(0, names.Length).Except(features))
        {
            if (!file.Fields[column].IsNumeric || choice.RulesOut(column))
                texts.Add(column);
            else if (IsIndex(column))
                indices.Add(column);
            else
                numbers.Add(column);
        }
        foreach (int column in indices)
        {
            string left = $"column {Phrases.Quote(names[column])} was left out of the features";
            reading.Guess($"column {names[column]}", left, "it is the data frame's index", "--columns with all the features");
        }
        bool carriesNumbers = carriesAll && numbers.Count <= TextTable.MostNumbersCarried;
        return carriesNumbers ? [.. texts, .. indices, .. numbers] : [.. texts, .. indices];
    }

    private void CheckChoice(ColumnChoice choice, int[] features)
    {
        for (int column = 0; column < names.Length; column++)
        {
            // Such a column may hold the very numbers that the user has in mind.
            ParquetField field = file.Fields[column];
            string name = Phrases.Quote(names[column]);
            bool isWanted = choice.IsExplicit ? features.Contains(column) : !choice.RulesOut(column);
            if (isWanted && field.Meaning == ParquetMeaning.Unreadable)
                throw reading.Error($"column {name} {field.Obstacle}. Name it in --exclude to leave it out.");
            if (isWanted && choice.IsExplicit && !field.IsNumeric)
                throw reading.Error($"column {name} holds text. Take it out of --columns.");
        }
        if (features.Length == 0 && !choice.NeedsNoFeatures)
            throw choice.NoFeatures();
        if (file.Rows == 0)
            throw reading.Error("there are no numbers to work on: the table has no rows.");
    }

    private DenseMatrix ReadFeatures(int[] features)
    {
        double[] values = ReadMemory.Allocate<double>((double)file.Rows * features.Length);
        int first = 0;
        foreach (int[] pass in features.Chunk(ColumnsPerPass))
        {
            ParquetColumn[] columns = Array.ConvertAll(pass, column => file.Read(file.Fields[column]));
            for (int row = 0; row < file.Rows; row++)
            {
                for (int column = 0; column < columns.Length; column++)
                    values[row * features.Length + first + column] = columns[column].Number(row);
            }
            first += pass.Length;
            reading.Report((double)first / features.Length);
        }
        return new DenseMatrix(file.Rows, features.Length, values);
    }

    /// <summary>
    /// The answer does not depend on a column that is only carried along, so one that cannot be read stays empty.
    /// </summary>
    private LazyNames Carry(int column)
    {
        ParquetField field = file.Fields[column];
        try
        {
            if (field.Meaning == ParquetMeaning.Unreadable)
                reading.Notes.Add($"Column {Phrases.Quote(names[column])} {field.Obstacle}, and is left empty.");
            else if (file.SizeOf(field) > MostShareCarried * ReadMemory.Total)
                reading.Notes.Add($"Column {Phrases.Quote(names[column])} is too large to carry along, and is left empty.");
            else
                return file.Read(field).Cells;
        }
        catch (InvalidDataException error)
        {
            reading.Warn($"{error.Message} It is not a feature, and is left empty.");
        }
        return new LazyNames(file.Rows, _ => "");
    }

    /// <summary>
    /// Every column as text. An index comes first if it is a part of the data, and is dropped if it only names the rows.
    /// </summary>
    private List<TextColumn> AsText()
    {
        ReadMemory.Require(file.Fields.Sum(file.SizeOf));
        List<TextColumn> levels = [];
        List<TextColumn> columns = [];
        foreach (var (column, field) in file.Fields.Index())
        {
            if (field.Meaning == ParquetMeaning.Unreadable)
                reading.Warn($"column {Phrases.Quote(names[column])} {field.Obstacle}, and is left out.");
            else if (IsIndex(column))
                levels.Add(new TextColumn(FrameIndex.IsUnnamed(field) ? "" : names[column], file.Read(field).Cells));
            else
                columns.Add(new TextColumn(names[column], file.Read(field).Cells));
        }
        if (levels is not [TextColumn only] || IsPartOfData(only, columns))
            return [.. levels, .. columns];
        reading.Notes.Add("The data frame's index is not used.");
        return columns;
    }

    /// <summary>
    /// Whether the index is one end of each edge or pair, or names the rows of a square table as its columns are named.
    /// </summary>
    private static bool IsPartOfData(TextColumn index, List<TextColumn> columns)
    {
        string[] headings = [.. columns.Select(column => column.Name)];
        bool namesSquare = index.Cells.Count == headings.Length && index.Cells.All(headings.ToHashSet().Contains);
        bool isFirstOfPair = columns.Count == 1 && index.Name.Length > 0;
        bool isEnd = EdgeHeadings.FindEnds([index.Name, .. headings]) is (0, _) or (_, 0);
        return namesSquare || isFirstOfPair || isEnd;
    }
}
