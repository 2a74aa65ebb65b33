using System.IO.Compression;
using System.Xml;
using Expp.Formats.Opening;
using Expp.Formats.Text;

namespace Expp.Formats.Tables;

/// <summary>
/// Finds the cells of an .xlsx sheet that hold an error, or a formula with no saved value as openpyxl and pandas write them.
/// ExcelDataReader gives either as an empty cell, so a whole column or row of them would vanish.
/// </summary>
internal static class FailedCells
{
    private const string Relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>The word for each cell's failure, by its row and column from 0. Other kinds of workbook give none.</summary>
    public static Dictionary<(int Row, int Column), string> Find(InputSource source, string sheetName)
    {
        if (OpenFile.Head(source, 2) is not [(byte)'P', (byte)'K'])
            return [];
        using var file = new OpenFile(source);
        using ZipArchive book = file.AsArchive();
        string? id = Attribute(book, "xl/workbook.xml", "name", sheetName,
            xml => xml.LocalName == "sheet" ? xml.GetAttribute("id", Relationships) : null);
        string? target = Attribute(book, "xl/_rels/workbook.xml.rels", "Id", id, xml => xml.GetAttribute("Target"));
        if (target is null || book.GetEntry(target.StartsWith('/') ? target[1..] : $"xl/{target}") is not { } sheet)
            return [];
        if (!MayHaveFailures(sheet))
            return [];
        using XmlReader cells = Open(sheet);
        return Scan(cells);
    }

    /// <summary>Most sheets have neither errors nor formulas, and their bytes show that far sooner than their XML does.</summary>
    private static bool MayHaveFailures(ZipArchiveEntry sheet)
    {
        const int Overlap = 2;
        using Stream stream = sheet.Open();
        var bytes = new byte[1 << 16];
        while (stream.Read(bytes.AsSpan(Overlap)) is > 0 and int read)
        {
            ReadOnlySpan<byte> text = bytes.AsSpan(0, Overlap + read);
            bool hasError = text.IndexOf("\"e\""u8) >= 0 || text.IndexOf("'e'"u8) >= 0;
            bool hasFormula = text.IndexOf("<f"u8) >= 0 || text.IndexOf(":f"u8) >= 0;
            bool isUtf16 = text[Overlap..].Contains((byte)0);
            if (hasError || hasFormula || isUtf16)
                return true;
            text[^Overlap..].CopyTo(bytes);
        }
        return false;
    }

    private static XmlReader Open(ZipArchiveEntry part) =>
        XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true, IgnoreWhitespace = true });

    /// <summary>What <paramref name="read"/> finds on the first element of a part whose key has the given value.</summary>
    private static string? Attribute(ZipArchive book, string part, string key, string? value, Func<XmlReader, string?> read)
    {
        if (value is null || book.GetEntry(part) is not { } entry)
            return null;
        using XmlReader xml = Open(entry);
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element && xml.GetAttribute(key) == value && read(xml) is { } found)
                return found;
        }
        return null;
    }

    private static Dictionary<(int Row, int Column), string> Scan(XmlReader xml)
    {
        Dictionary<(int, int), string> found = [];
        int row = -1;
        int column = -1;
        while (xml.Read())
        {
            if (xml.NodeType != XmlNodeType.Element)
                continue;
            if (xml.LocalName == "row")
            {
                row = xml.GetAttribute("r") is { } number ? XmlConvert.ToInt32(number) - 1 : row + 1;
                column = -1;
            }
            else if (xml.LocalName == "c")
            {
                column = xml.GetAttribute("r") is { } place ? ColumnOf(place) : column + 1;
                if (Failure(xml) is { } failure)
                    found[(row, column)] = failure;
            }
        }
        return found;
    }

    /// <summary>Moves to the end of a cell, and returns null if it is sound.</summary>
    private static string? Failure(XmlReader cell)
    {
        string? type = cell.GetAttribute("t");
        // A formula that gave text may rightly have saved none.
        if (cell.IsEmptyElement || type == "str")
            return null;
        int depth = cell.Depth;
        string child = "";
        bool hasFormula = false;
        string? value = null;
        while (cell.Read() && cell.Depth > depth)
        {
            if (cell.NodeType == XmlNodeType.Element)
                child = cell.LocalName;
            else if (cell.NodeType == XmlNodeType.Text && child != "f")
                value = cell.Value;
            hasFormula |= child == "f";
        }
        if (type == "e")
            return SpreadsheetErrors.Contains(value ?? "") ? value : "#VALUE!";
        return hasFormula && value is null ? SpreadsheetErrors.Uncalculated : null;
    }

    /// <summary>The column of a place such as AB12.</summary>
    private static int ColumnOf(string place) =>
        place.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (number, letter) => 26 * number + letter - 'A' + 1) - 1;
}
