using static Expp.Formats.Tests.Inputs;

namespace Expp.Formats.Tests.Tables;

public class ExcelTests
{
    [Theory]
    [InlineData("x y|1 2|#N/A #N/A|3 6", "line 3, column 'x'")]
    [InlineData("x y z|1 2 #DIV/0!|3 6 #DIV/0!", "'#DIV/0!'")]
    [InlineData("x y z|1 2 =A2*B2|3 6 =A3*B3", "no saved value")]
    [InlineData("x y|1 2|3 6|=A2+A3 =B2+B3", "line 4")]
    public void AFailedCellIsNeverAnEmptyOne(string rows, string mention) => Refused(() => TableReader.Read(Book(rows)), mention);

    [Fact]
    public void AColumnOfFailedCellsCanBeLeftOut() => Assert.Equal(
        "1 2 3 6", TableGuessTests.Cells(TableReader.Read(Book("x y z|1 2 =A2|3 6 #REF!"), new() { Exclude = ["z"] })));

    [Fact]
    public void ANegativeNumberMayHaveADecimalComma() =>
        Assert.Equal("-1.5 2 -3.25 6", TableGuessTests.Cells(TableReader.Read(Book("x y|-1,5 2|-3,25 6"))));

    [Fact]
    public void AMergedLabelBelongsToEachOfItsRows() =>
        Assert.Equal(["a", "a", "b", ""], TableReader.Read(Book("g x|a 1|_ 2|b 3|_ 4", merged: "A2:A3")).Text("g").Cells);

    [Fact]
    public void TheVariableOfAGraphIsASheetOrAColumn()
    {
        InputSource book = Book("source target a b|p q 1 5");
        Assert.Equal(5, GraphReader.Read(book, new() { Variable = "b" }).Adjacency[0, 1]);
        Assert.Equal(1, GraphReader.Read(book, new() { Sheet = "S", Variable = "a" }).Adjacency[0, 1]);
        Refused(() => GraphReader.Read(book, new() { Variable = "S" }), "any of a, b");
        Refused(() => GraphReader.Read(book, new() { Variable = "c" }), "no column 'c'");
        Refused(() => GraphReader.Read(book, new() { Sheet = "T" }), "no sheet 'T'");
    }

    /// <summary>Rows are split at bars and cells at spaces. An underscore is an empty cell.</summary>
    private static InputSource Book(string rows, string? merged = null)
    {
        static string Cell(string text) => text[0] switch
        {
            '_' => "<c/>",
            '#' => $"<c t='e'><v>{text}</v></c>",
            '=' => $"<c><f>{text[1..]}</f><v/></c>",
            >= '0' and <= '9' => $"<c><v>{text}</v></c>",
            _ => $"<c t='inlineStr'><is><t>{text}</t></is></c>",
        };
        string cells = string.Concat(rows.Split('|').Select(row => $"<row>{string.Concat(row.Split(' ').Select(Cell))}</row>"));
        string merges = merged is null ? "" : $"<mergeCells><mergeCell ref='{merged}'/></mergeCells>";
        return InputSource.FromBytes("f", Workbook($"<sheetData>{cells}</sheetData>{merges}"));
    }
}
