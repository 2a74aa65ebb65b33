using Expp.Formats.Opening;
using Expp.Formats.Text;

namespace Expp.Formats.Tables;

/// <summary>
/// Judges whether a table's first row is its header. Words above numbers are. The work lies in headings that are themselves
/// numbers, such as years or wavelengths.
/// </summary>
/// <param name="row">The first row.</param>
/// <param name="below">The sampled rows under it.</param>
/// <param name="columns">The columns that hold numbers.</param>
internal sealed class TableHeader(SampleRow row, List<SampleRow> below, int[] columns)
{
    /// <summary>Whole numbers from this one may be years.</summary>
    private const int FirstYear = 1800;

    /// <summary>Whole numbers up to this one may be years, those of forecasts included.</summary>
    private const int LastYear = 2100;

    /// <summary>Two years that head columns are seldom further apart than this.</summary>
    private const int LongestYearStep = 10;

    /// <summary>A number stands apart if it lies outside its column's range by this many times the range's width.</summary>
    private const double WidthsApart = 3;

    /// <summary>This many numbers seldom run in even steps by chance.</summary>
    private const int LongRow = 4;

    /// <summary>This many numbers seldom run in order at all by chance.</summary>
    private const int VeryLongRow = 7;

    private readonly int[] numbered = Array.FindAll(columns, row.IsNumeric);

    private double[] Numbers => NumbersIn(row);

    public HeaderVerdict Judge(Reading reading, bool isSpaced)
    {
        int[] words = Array.FindAll(columns, row.IsText);
        if (columns.Length == 0)
            return HeaderVerdict.Header("no column holds numbers");
        if (words.Length > numbered.Length)
            return HeaderVerdict.Header("it has text above columns of numbers");
        if (below.Count > 0 && (ByMarks() ?? ByYears()) is { } verdict)
            return verdict;
        if (words.Length > 0)
        {
            throw reading.Error(row.Line, $"{Phrases.Quote(row[words[0]])} stands among numbers, so this could be a header or "
                + "a row with a mistake. Correct it, or give --header.");
        }
        HeaderVerdict? suspicion = below.Count > 1 ? ByCounting(isSpaced) ?? ByShortCounting() ?? ByScale() : null;
        return suspicion ?? HeaderVerdict.Data("it holds numbers where the rows below do");
    }

    private static bool IsCommonHeading(string cell) => Phrases.Word(cell)
        is "name" or "id" or "label" or "class" or "sample" or "group" or "country" or "gene" or "index" or "species";

    private static bool IsYear(double value) => double.IsInteger(value) && value is >= FirstYear and <= LastYear;

    private static IEnumerable<double> Steps(double[] values) => values.Skip(1).Zip(values, (next, value) => next - value);

    private static bool IsMonotonic(double[] values) =>
        values.Length > 1 && (Steps(values).All(step => step > 0) || Steps(values).All(step => step < 0));

    private static bool IsEvenlySpaced(double[] values) =>
        values.Length > 2 && IsMonotonic(values) && Steps(values).All(step => step == values[1] - values[0]);

    private double[] NumbersIn(SampleRow cells) => Array.ConvertAll(numbered, cells.Value);

    private bool HasFraction(SampleRow cells) => columns.Any(column => cells[column].AsSpan().ContainsAny('.', ','));

    /// <summary>R quotes its headings and none of its numbers. A decimal comma needs its quotes, and proves nothing.</summary>
    private bool QuotesItsNumbers(SampleRow cells) =>
        numbered.All(column => !cells[column].Contains(',') && cells.Text.Contains($"\"{cells[column]}\""));

    /// <summary>The signs that writers leave on a header, whatever its headings are.</summary>
    private HeaderVerdict? ByMarks()
    {
        if (row.Cells.Any(ColumnChoice.IsReserved))
            return HeaderVerdict.Header("it has a heading that expp writes");
        string? common = row.Cells.FirstOrDefault(IsCommonHeading);
        if (common is not null && !below.Exists(other => other.Cells.Any(IsCommonHeading)))
            return HeaderVerdict.Header($"{Phrases.Quote(common)} is a common heading");
        if (numbered.Length > 0 && QuotesItsNumbers(row) && !below.Exists(QuotesItsNumbers))
            return HeaderVerdict.Header("its numbers are quoted, and those below are not");
        if (!row.IsNumeric(0) && below.Count > 1 && SampleRow.HaveDistinctStarts(below)
            && below.TrueForAll(other => Array.IndexOf(row.Cells, other[0]) > 0))
            return HeaderVerdict.Header("it lists the names of the rows");
        if (row[0].Length > 0 || below[0][0].Length == 0)
            return null;
        HeaderVerdict corner = HeaderVerdict.Header("its first cell is empty, above the names of the rows");
        if (SampleRow.CountUp(row.Cells.Skip(1), 0))
            return corner;
        string[] names = [.. below.Select(other => other[0])];
        bool areText = !columns.Contains(0) && names.Distinct().Count() == names.Length;
        if (!areText && !SampleRow.AreNumbering(names))
            return null;
        // Otherwise this may be a row that lacks its name.
        return IsMonotonic(Numbers) ? corner : corner.Doubtfully();
    }

    private HeaderVerdict? ByYears()
    {
        double[] years = Numbers;
        if (years.Length == 0 || !years.All(IsYear) || (years.Length > 1 && !IsMonotonic(years)))
            return null;
        bool isCloseRun = years.Length > 2 ? IsEvenlySpaced(years) : Math.Abs(years[^1] - years[0]) <= LongestYearStep;
        bool yearsRecur = below.Exists(other => NumbersIn(other).Any(value => value is >= FirstYear and <= LastYear));
        if (years.Length == 1)
        {
            bool standsApart = !yearsRecur && below.Count > 1 && StandsApart(numbered[0]);
            return standsApart ? HeaderVerdict.Data("one number that may be a year is too little to go by").Doubtfully() : null;
        }
        HeaderVerdict header = HeaderVerdict.Header("it lists years in order, and the rows below do not");
        if (!yearsRecur)
            return isCloseRun || years.Length > 2 ? header : header.Doubtfully();
        bool areDates = below.TrueForAll(other => NumbersIn(other).All(IsYear));
        if (areDates || !isCloseRun)
            return null;
        return years.Length > 2
            ? header.Doubtfully()
            : HeaderVerdict.Data("its numbers may be years, but those below are like them").Doubtfully();
    }

    /// <summary>pandas heads unnamed columns 0, 1, 2. They are taken so only above rows of fractions.</summary>
    private HeaderVerdict? ByCounting(bool isSpaced)
    {
        double[] numbers = Numbers;
        if (numbers.Length < 2 || !double.IsInteger(numbers[0]))
            return null;
        bool startsLikeHeadings = numbers[0] == 0 || (numbers[0] > 1000 && numbers.Length > 2);
        if (!startsLikeHeadings || !SampleRow.CountUp(numbered.Select(column => row[column]), (int)numbers[0]))
            return null;
        if (below.TrueForAll(HasFraction))
            return HeaderVerdict.Header("it counts up above rows of fractions") with { IsDoubtful = numbers.Length < LongRow };
        if (!isSpaced && (numbers.Length > 2 || below.Exists(HasFraction)))
            return HeaderVerdict.Data("it counts up as headings do, but the rows below hold whole numbers too").Doubtfully();
        return null;
    }

    /// <summary>A row of just 0 or 0,1 is common data, unless the rows below are all unlike it and do not rise from it.</summary>
    private HeaderVerdict? ByShortCounting()
    {
        if (row.Width > 2 || below.Count < IdColumns.FewestNumberedRows || !SampleRow.CountUp(row.Cells, 0))
            return null;
        bool areUnlike = below.TrueForAll(HasFraction) || below.TrueForAll(other => NumbersIn(other).All(value => value > 2));
        bool rise = Steps([.. below.Select(other => other.Value(0))]).All(step => step >= 0);
        return areUnlike && !rise ? HeaderVerdict.Data("it could be a row, although pandas heads columns so").Doubtfully() : null;
    }

    /// <summary>Wavelengths, doses and times run in order, in even steps or on a scale of their own.</summary>
    private HeaderVerdict? ByScale()
    {
        double[] numbers = Numbers;
        if (!IsMonotonic(numbers))
            return null;
        bool isOnlyEvenRow = IsEvenlySpaced(numbers) && !below.Exists(other => IsEvenlySpaced(NumbersIn(other)));
        bool isOnlyOrderedRow = !below.Exists(other => IsMonotonic(NumbersIn(other)));
        bool isRoundest = below.TrueForAll(other => Decimals(other) > Decimals(row));
        bool standsApart = below.Count > 2 && numbered.All(StandsApart);
        // The shorter a row is, the likelier it is in order by chance, and the more it must show besides.
        bool isSuspect = numbers.Length switch
        {
            2 => standsApart && isRoundest,
            < LongRow => standsApart || (isOnlyEvenRow && isRoundest),
            < VeryLongRow => standsApart || isOnlyEvenRow || isRoundest,
            _ => standsApart || isOnlyEvenRow || isRoundest || isOnlyOrderedRow,
        };
        return isSuspect
            ? HeaderVerdict.Data("it holds only numbers, although they run in order as headings do").Doubtfully()
            : null;
    }

    /// <summary>The most digits that any of a row's numbers has after its decimal mark, trailing zeros aside.</summary>
    private int Decimals(SampleRow cells) => numbered.Max(column =>
    {
        int mark = cells[column].AsSpan().IndexOfAny('.', ',');
        return mark < 0 ? 0 : cells[column].TrimEnd('0').Length - mark - 1;
    });

    private bool StandsApart(int column)
    {
        double least = below.Min(other => other.Value(column));
        double most = below.Max(other => other.Value(column));
        double margin = WidthsApart * (most - least);
        return row.Value(column) < least - margin || row.Value(column) > most + margin;
    }
}
