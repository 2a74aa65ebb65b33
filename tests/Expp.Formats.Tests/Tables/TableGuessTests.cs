using static Expp.Formats.Tests.Inputs;

namespace Expp.Formats.Tests.Tables;

/// <summary>Each file is read rightly in silence, or with a warning whose flag leads to the other reading.</summary>
public class TableGuessTests
{
    [Theory]
    [InlineData("\"\",\"1990\",\"1995\"\n\"a\",1,2\n\"b\",3,4", "1990 1995")]
    [InlineData("\"400\",\"410\"\n1,2\n3,4", "400 410")]
    [InlineData("city,2019,2020\na,1,2\nb,3,4", "2019 2020")]
    [InlineData("2020\t2019\n1\t2\n3\t4", "2020 2019")]
    [InlineData(",101,102\n101,1,2\n102,3,4", "101 102")]
    [InlineData("room,9,7\n7,1,2\n9,3,4", "9 7")]
    [InlineData(",5,10\na,1,2\nb,3,4", "5 10")]
    [InlineData("   x  y\n0  1  2\n1  3  4", "x y")]
    [InlineData("rownames,x,y\n4,1,2\n50,3,4", "x y")]
    [InlineData("x,ID,y\n1,70,2\n3,9,4", "x y")]
    [InlineData(",Unnamed: 0,x,y\n0,5,1,2\n1,9,3,4", "x y")]
    [InlineData("expp:cluster,id\n1,2\n3,4", "expp:cluster id")]
    [InlineData(",id,x\nid,1,2\nx,3,4", "id x")]
    [InlineData("acid,LIPID\n1,2\n3,4", "acid LIPID")]
    [InlineData("1 1:1 2:2\n-1 qid:4 1:3 2:4 # note", "column1 column2")]
    [InlineData("1,5 0:1 1:2\n2 0:3 1:4", "column0 column1")]
    [InlineData("Words,,\n\ndoc,word,n\na,x,1\na,id,2\nb,id,4\nb,x,2\nb,x,1", "x id")]
    [InlineData(",value,column,row\n0,4,20,9\n1,1,10,7\n2,2,20,7\n3,3,10,9", "10 20")]
    [InlineData("2\n2\n4\n1 1 1\n1 2 2\n2 1 3\n2 2 4", "1 2")]
    [InlineData("# Created by Octave\n# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 1 2\n 3 4", "column1 column2")]
    public void AnOrdinaryFileIsReadWithoutAWarning(string text, string features)
    {
        Table table = TableReader.Read(Source(text));
        Assert.Equal("1 2 3 4", Cells(table));
        Assert.Equal(features.Split(' '), table.FeatureNames);
        Assert.Empty(table.Warnings);
    }

    [Theory]
    [InlineData("1950,1990\n1931,2004\n1960,1961")]
    [InlineData("1,2,3\n4,5,6\n7,8,9")]
    [InlineData("1,2,3\n4,6,5\n9,8,1")]
    [InlineData("7 9:30\n8 10:45")]
    [InlineData("ann,north,1\nbob,north,2\ncy,south,3\ndee,south,4")]
    public void PlainRowsStayRows(string text)
    {
        Table table = TableReader.Read(Source(text));
        Assert.Equal(text.Split('\n').Length, table.Values.Rows);
        Assert.Empty(table.Warnings);
    }

    [Theory]
    [InlineData("word,count,length\nof,9,2\nto,7,2\nand,5,3", "count length")]
    [InlineData("gene,value,sd\na,1,0.1\na,2,0.1\nb,3,0.2", "value sd")]
    public void ATableWithARowForEachWordIsNoListOfCounts(string text, string features) =>
        Assert.Equal(features.Split(' '), TableReader.Read(Source(text)).FeatureNames);

    [Theory]
    [InlineData("400,410,420,430\n1,5,2,7\n3,1,8,2", "--header")]
    [InlineData("401.5,403.1,406.2\n0.1,0.5,0.2\n0.3,0.1,0.8\n0.2,0.2,0.4", "--header")]
    [InlineData("0.5,1.0,2.0,4.0\n0.11,0.52,0.2,0.7\n0.31,0.1,0.8,0.2", "--header")]
    [InlineData("2018,2019,2020\n1990,2500,1700\n2400,1850,1500", "--no-header")]
    [InlineData("0,1\n9,5\n4,8\n7,7\n5,9\n8,3\n6,6\n3,4\n9,9\n4,4\n7,5", "--header")]
    [InlineData(",,x,y\na,0,1.5,1\na,1,2.5,2\nb,0,3.5,1", "--exclude 2")]
    [InlineData("city,2020\na,1\nb,3", "--header")]
    [InlineData("customer_id,x\n7,1\n7,2", "--exclude customer_id")]
    [InlineData("index,x\n7,1\n2,2\n5,2", "--exclude index")]
    [InlineData("p,x\n103,1\n101,1\n102,1\n100,1\n104,1\n105,1\n106,1\n107,1\n109,1\n108,1", "--exclude p")]
    [InlineData("ID,OD\n1.5,2\n2.25,3", "--columns")]
    [InlineData("n,x,y\nann,1,2\n#bob,3,4\ncy,5,6", "--comments")]
    [InlineData("shop,fruit,sold\na,x,1\na,y,2\nb,x,3\nb,y,4", "--format counts")]
    [InlineData("note,doc,word,n,tf\nu,a,x,1,1\nv,a,y,2,1\nw,b,x,3,1\nx,b,y,4,1", "--format counts")]
    [InlineData("user,film,count\n1,7,1\n1,8,2\n2,7,3\n2,8,4", "--format counts")]
    [InlineData("x,y\n1,2\n2,3\n3,low\n4,low\n5,low", "only 2 of its 5")]
    public void APlausibleOtherReadingIsPointedOut(string text, string mention) =>
        Assert.Contains(mention, Assert.Single(TableReader.Read(Source(text)).Warnings));

    [Theory]
    [InlineData("x,y\n1,#DIV/0!\n2,#DIV/0!", "line 2, column 'y'")]
    [InlineData("id,name\n1,a\n2,b", "--columns")]
    [InlineData("1 2:1 1:5.5", "must rise")]
    [InlineData("1 1:1.5 99999999999:1", "memory")]
    [InlineData("2\n2\n5\n1 1 1\n1 2 2\n2 1 3\n2 2 4", "declares 5")]
    public void AFileThatCannotBeRightIsRefused(string text, string mention) =>
        Refused(() => TableReader.Read(Source(text)), mention);

    [Fact]
    public void AnIdIsCarriedAlongUnlessItIsAskedFor()
    {
        InputSource source = Source(",id,x\n0,007,1\n1,9,3");
        Assert.Equal(["007", "9"], TableReader.Read(source).IdColumn!.Cells);
        Assert.Equal("7 1 9 3", Cells(TableReader.Read(source, new() { Columns = ["id", "x"] })));
        Assert.Equal("7 1 9 3", Cells(TableReader.Read(source, new() { KnownFeatures = ["ID", "x"] })));
        Assert.Equal(["0", "1"], Assert.Single(TableReader.Read(source, new() { CarriesAll = true }).UnusedColumns).Cells);
    }

    [Fact]
    public void AnIdThatIsTurnedIntoASampleIsPointedOut() => Assert.Contains(
        "'gene_id'", Assert.Single(TableReader.Read(Source("gene_id,a,b\n7,1,2\n9,3,4"), new() { Transpose = true }).Warnings));

    [Fact]
    public void ListedCountsArePivotedOnlyIfThatIsMeant()
    {
        InputSource source = Source("row,column,value\n1,1,5\n1,2,6\n2,2,7");
        Assert.Equal("5 6 0 7", Cells(TableReader.Read(source)));
        Assert.Equal("1 1 5 1 2 6 2 2 7", Cells(TableReader.Read(source, new() { Format = FileFormat.Csv })));
        Assert.Equal("5 6 7", Cells(TableReader.Read(source, new() { Columns = ["value"] })));
        Table words = TableReader.Read(Source("b #x 1\na y 2"), new() { Format = FileFormat.Counts });
        Assert.Equal("1 0 0 2", Cells(words));
        Assert.Equal(["b", "a"], words.IdColumn!.Cells);
    }

    [Fact]
    public void LibsvmKeepsItsLabelsAndItsEmptyRows()
    {
        Table table = TableReader.Read(Source("+1 3:0.5\n-1\n+1 1:2"), new() { TextColumns = ["label"] });
        Assert.Equal("0 0 0.5 0 0 0 2 0 0", Cells(table));
        Assert.Equal(["+1", "-1", "+1"], table.Text("label").Cells);
    }

    [Theory]
    [InlineData(",a,b,c\na,1,,\nb,2,3,\nc,4,5,6", "1 NaN NaN 2 3 NaN 4 5 6")]
    [InlineData("1\n2 3\n4 5 6", "1 NaN NaN 2 3 NaN 4 5 6")]
    [InlineData("Title\n\"\",a,b,c\n1,1,2,3\n2,NA,4,5\n3,NA,NA,6", "1 2 3 NaN 4 5 NaN NaN 6")]
    [InlineData("a b c\na 1 2 3\nb 4 5\nc 6", "1 2 3 NaN 4 5 NaN NaN 6")]
    [InlineData("a,b\n1,2\n2,3", "1 2 2 3")]
    public void HalfATableIsReadWhereItIsAllowed(string text, string cells) =>
        Assert.Equal(cells, Cells(TableReader.Read(Source(text), new() { BlanksAreNaN = true })));

    [Theory]
    [InlineData("North side", "North\u00A0side"), InlineData("caf\u00E9", "cafe\u0301"), InlineData("a", "a\u200B")]
    [InlineData("Red", "red"), InlineData("1", "1.0"), InlineData("18-24", "18\u201324")]
    public void LabelsThatLookAlikeArePointedOut(string first, string second)
    {
        Table Read(string other) => TableReader.Read(Source($"g,x\n{first},1\n{other},2"), new() { TextColumns = ["g"] });
        Assert.Contains("different labels", Assert.Single(Read(second).Warnings));
        Assert.Empty(Read("South").Warnings);
    }

    [Fact]
    public void AmountsAndCategoriesAreReadByTheTablesOwnRules()
    {
        var options = new TableReadOptions { NumberColumns = ["load"], Columns = ["x", "kind"], AllowsCategories = true };
        Table table = TableReader.Read(Source("x;load;kind\n1,5;2,25;a\n3;4;b"), options);
        Assert.Equal([2.25, 4], table.Numbers("load"));
        Assert.Equal("1.5 3", Cells(table));
        Assert.Equal("kind", Assert.Single(table.Categories).Name);
        Refused(() => TableReader.Read(Source("x,load,kind\n1,2,a\n3,-4,b"), options), "line 3, column 'load'");
    }

    internal static string Cells(Table table) =>
        string.Join(' ', table.Values.ToDense().Values.ToArray().Select(value => FormattableString.Invariant($"{value}")));
}
