using System.Globalization;
using System.Text;
using ExcelDataReader;
using Expp.Formats.Opening;
using Expp.Formats.Text;

namespace Expp.Formats.Tables;

/// <summary>Turns one sheet of a workbook into CSV whose line numbers are the sheet's row numbers.</summary>
internal static class ExcelSheet
{
    /// <summary>A sheet is judged to hold data by this many of its first rows.</summary>
    private const int RowsToJudge = 50;

    /// <summary>The share of the progress bar that goes to the workbook; the rest is parsing the text.</summary>
    private const double ConversionShare = 0.9;

    /// <summary>What a sheet holds, from the least likely to be the data to the most.</summary>
    private enum SheetContent { Hidden, Nothing, Text, Numbers }

    /// <summary>The text, and whether <see cref="ReadOptions.Variable"/> named the sheet and so names no column.</summary>
    public static (byte[] Csv, bool UsedVariable) ToCsv(Reading reading)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var file = new OpenFile(reading.Source);
        try
        {
            using IExcelDataReader book = ExcelReaderFactory.CreateReader(file.Seekable());
            var (sheet, usedVariable) = Choose(reading, book);
            book.Reset();
            for (int passed = 0; passed < sheet; passed++)
                book.NextResult();
            return (Convert(reading, book), usedVariable);
        }
        catch (Exception error) when (Reading.IsLibraryFault(error))
        {
            throw reading.Error("the workbook is damaged, protected by a password, or not a workbook. Save it again.", error);
        }
    }

    /// <summary>The sheet asked for, else the first visible one with rows of numbers, else with any rows.</summary>
    private static (int Sheet, bool UsedVariable) Choose(Reading reading, IExcelDataReader book)
    {
        List<string> names = [];
        List<SheetContent> contents = [];
        do
        {
            names.Add(book.Name);
            contents.Add(Judge(book));
        }
        while (book.NextResult());
        if ((reading.Options.Sheet ?? reading.Options.Variable) is { } wanted)
        {
            int named = ColumnChoice.IndexOf(names, wanted);
            if (named >= 0)
                return (named, reading.Options.Sheet is null);
            // For a graph, the name may be that of the column of weights.
            if (reading.Options is not GraphReadOptions { Sheet: null })
                throw reading.Error($"there is no sheet {Phrases.Quote(wanted)}. The sheets are: {Phrases.List(names)}.");
        }
        int best = contents.IndexOf(contents.Max());
        string choice = $"sheet {Phrases.Quote(names[best])} was read, out of {Phrases.List(names)}";
        if (contents.Count(content => content > SheetContent.Nothing) > 1)
            reading.Doubt("sheet", choice, "it is the first that holds a table", "--sheet");
        else if (names.Count > 1)
            reading.Guess("sheet", choice, "no other holds a table", "--sheet");
        if (names.Count > 1)
            reading.Notes.Add($"The data is on sheet {Phrases.Quote(names[best])}.");
        return (best, false);
    }

    private static SheetContent Judge(IExcelDataReader sheet)
    {
        if (sheet.VisibleState is "hidden" or "veryhidden")
            return SheetContent.Hidden;
        int rowsWithNumbers = 0;
        int rowsWithCells = 0;
        for (int row = 0; row < RowsToJudge && sheet.Read(); row++)
        {
            object?[] cells = [.. Enumerable.Range(0, sheet.FieldCount).Select(sheet.GetValue)];
            if (cells.Any(cell => cell is double or int))
                rowsWithNumbers++;
            if (cells.Count(cell => cell is not null) > 1)
                rowsWithCells++;
        }
        if (rowsWithNumbers > 1)
            return SheetContent.Numbers;
        return rowsWithCells > 1 ? SheetContent.Text : SheetContent.Nothing;
    }

    private static byte[] Convert(Reading reading, IExcelDataReader sheet)
    {
        var text = new MemoryStream();
        var cells = new ExcelCells(reading.Source, sheet);
        int hiddenRows = 0;
        using (var csv = new CsvWriter(text) { GuardsFormulas = false })
        {
            for (int row = 0; sheet.Read(); row++)
            {
                reading.Report(ConversionShare * row / Math.Max(sheet.RowCount, row + 1));
                // The stream doubles as it grows, and is copied at the end.
                ReadMemory.Require(3.0 * text.Length);
                for (int column = 0; column < sheet.FieldCount; column++)
                    WriteCell(csv, cells.Value(row, column), reading.Options.DecimalMark);
                if (sheet.RowHeight == 0)
                    hiddenRows++;
                csv.EndRow();
            }
        }
        if (text.Length == 0)
            throw reading.Error($"sheet {Phrases.Quote(sheet.Name)} is empty.");
        if (hiddenRows > 0)
            reading.Notes.Add($"Read {Phrases.Count(hiddenRows, "hidden row")} like any other.");
        return text.ToArray();
    }

    private static void WriteCell(CsvWriter csv, object? cell, char? decimalMark)
    {
        // Numbers that are stored as text may have decimal commas, and true numbers must then agree with them.
        if (cell is double decimals && decimalMark == ',')
            csv.Cell(Phrases.Number(decimals).Replace('.', ','));
        else if (cell is double number)
            csv.Cell(number);
        else if (cell is DateTime date)
            csv.Cell(date.ToString("s", CultureInfo.InvariantCulture).Replace("T00:00:00", ""));
        else
            csv.Cell(string.Create(CultureInfo.InvariantCulture, $"{cell}").ReplaceLineEndings(" ").Trim());
    }
}
