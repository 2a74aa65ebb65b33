using System.Text;
using static Expp.Formats.Tests.Inputs;

namespace Expp.Formats.Tests;

public class TableReaderTests
{
    [Theory]
    [InlineData("x,y\n1.5,2\n3,4\n5,6")]
    [InlineData("\uFEFF1.5,2\r3,4\r5,6\r")]
    [InlineData("sep=;\r\nx;y;\r\n1,5;2;\r\n;;\r\n3;4;\r\n5;6;\r\n")]
    [InlineData("Survey,,\nYear,2020,\n\n,x,y\n0,1.5,2\n1,3,4\n2,5,6")]
    [InlineData(",,,\n,,x,y\n,0,1.5,2\n,1,3,4\n,2,5,6")]
    [InlineData("# x y\n1.5e0  2\n# note\n 3\t4\n5 6")]
    [InlineData("\"x\" \"y\"\n\"1\" 1.5 2\n\"2\" 3 4\n\"3\" 5 6")]
    [InlineData("name,2019,2020\n#1,\"1,5\",2\n\"a,\"\"b\nc\", 3 ,4\nd,5,6")]
    [InlineData("%%MatrixMarket matrix array real general\n3 2\n1.5\n3\n5\n2\n4\n6")]
    public void OrdinaryTextGivesTheCleanValues(string text) =>
        Assert.Equal([1.5, 2, 3, 4, 5, 6], TableReader.Read(Source(text)).Values.ToDense().Values.ToArray());

    [Theory]
    [InlineData("u,w\n1,2\n3,NaN\n", "line 3, column 'w'")]
    [InlineData("u,w\n1,2\n3,4\n5,1O\n", "line 4, column 'w': '1O'")]
    [InlineData("u,w\n1,\n3,4\n5,6\n", "line 2, column 'w'")]
    [InlineData("u,w\n1,2\n#N/A,4\n5,6\n", "line 3, column 'u'")]
    [InlineData("1,,2\n1,2,3\n4,5,6\n", "line 1")]
    [InlineData("1O,2\n1,2\n4,5\n", "--header")]
    [InlineData("u\tw\n1,234\t2\n3\t4\n", "--decimal")]
    [InlineData("w\n1,5\n2,5\n", "--decimal")]
    [InlineData("u,w\n1,2\n3,4,5\n6,7\n", "line 3")]
    [InlineData("u,w\n1,2\n\"3,4\n", "quote")]
    public void WrongTextIsRefusedWithItsPlace(string text, string mention) =>
        Refused(() => TableReader.Read(Source(text)), mention);

    [Fact]
    public void TwoNumberedHeadingsArePointedOut() =>
        Assert.Contains("--header", Assert.Single(TableReader.Read(Source("0,1\n1,1.5\n30,7\n")).Warnings));

    [Fact]
    public void LabelsAreToldFromOtherVectorsByName()
    {
        InputSource Beside(string name) =>
            InputSource.FromBytes("f", Zip(("w.npy", Npy([2], 1, 2)), (name, Npy([2], 7, 8))));
        Assert.Equal(["7", "8"], TableReader.ReadLabels(Beside("y.npy"), 2));
        Refused(() => TableReader.ReadLabels(Beside("v.npy"), 2), "'labels'");
    }

    [Theory, MemberData(nameof(DamageTests.BinaryKinds), MemberType = typeof(DamageTests))]
    public void BinaryFilesAreKnownByContent(string kind) =>
        Assert.Equal([1, 2, 3, 4, 5, 6],
            TableReader.Read(InputSource.FromBytes("f", Binary(kind))).Values.ToDense().Values.ToArray());

    [Fact]
    public void EveryEncodingGivesTheSameNames()
    {
        const string Content = "x\tespèce\n1\té\n";
        foreach (Encoding encoding in new[] { Encoding.Latin1, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            var source = InputSource.FromBytes("f", [.. encoding.Preamble, .. encoding.GetBytes(Content)]);
            Assert.Equal(["é"], TableReader.Read(source).Text("ESPÈCE").Cells);
        }
    }

    [Fact]
    public void TheWholeColumnDecidesWhetherItIsNumeric()
    {
        string Rows(int count, string row) => string.Concat(Enumerable.Repeat(row, count));
        Assert.Equal(["x"], TableReader.Read(Source("x,y\n" + Rows(200, "2,7\n") + Rows(201, "2,a\n"))).FeatureNames);
        Refused(() => TableReader.Read(Source("x,y\n" + Rows(200, "2,a\n") + Rows(201, "2,7\n"))), "line 2, column 'y'");
    }

    [Fact]
    public void ColumnsAreChosenAndTurned()
    {
        InputSource source = Source("n,a,b,c\np,1,-2,07\nq,4,5,8\n");
        Table table = TableReader.Read(source, new() { Columns = ["B,2"], TextColumns = ["4"] });
        Assert.Equal([-2, 1, 5, 4], table.Values.ToDense().Values.ToArray());
        Assert.Equal(["07", "8"], table.Text("4").Cells);
        Assert.Equal(["p", "q"], TableReader.Read(source, new() { Transpose = true }).FeatureNames);
        Refused(() => TableReader.Read(source, new() { AllowNegative = false }), "line 2, column 'b'");
        Refused(() => TableReader.Read(source, new() { TextColumns = ["z"] }), "n, a, b, c");
    }

    [Theory]
    [InlineData("label\na b\nc\na b\n"), InlineData("a b\nc\na b"), InlineData("id,class\n1,a b\n2,c\n3,a b")]
    public void LabelsComeWithOrWithoutAHeader(string text) =>
        Assert.Equal(["a b", "c", "a b"], TableReader.ReadLabels(Source(text), 3));

    [Fact]
    public void WhatIsWrittenIsReadBack()
    {
        var random = new Random(1);
        const string Letters = "ab1 ,;\"'=+-@#%|\t\n\r\u00A0é";
        for (int round = 0; round < DamageTests.Rounds; round++)
        {
            int rows = round == 0 ? 20_000 : random.Next(1, 9);
            string[] names = [.. Enumerable.Range(0, rows).Select(_ => random.GetString(Letters, random.Next(1, 7)))];
            double[] values =
                [.. names.Select(_ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-300, 300) >> round % 9))];
            byte[] file = Bytes(stream =>
            {
                using var csv = new CsvWriter(stream);
                csv.Row("name", "value");
                for (int row = 0; row < rows; row++, csv.EndRow())
                {
                    csv.Cell(names[row]);
                    csv.Cell(values[row]);
                }
            });
            Table table = TableReader.Read(InputSource.FromBytes("f.csv", file), new() { TextColumns = ["name"] });
            Assert.Equal(names, table.Text("name").Cells);
            Assert.Equal(values, table.Values.ToDense().Values.ToArray());
        }
    }
}
