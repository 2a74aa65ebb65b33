using System.Text;

namespace Expp.Formats;

/// <summary>What every reader can be told. Whatever is left unset is worked out from the file.</summary>
public record ReadOptions
{
    /// <summary>The file's format.</summary>
    public FileFormat Format { get; init; }

    /// <summary>Whether the first row names the columns.</summary>
    public bool? Header { get; init; }

    /// <summary>The array, sheet, or column or attribute of edge weights to read, where a file holds several.</summary>
    public string? Variable { get; init; }

    /// <summary>The ASCII character between cells. A space stands for any run of spaces and tabs.</summary>
    public char? Delimiter { get; init; }

    /// <summary>A point or a comma. The other is then taken to separate thousands.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The encoding of text that has no byte-order mark. By default UTF-8, or failing that Windows-1252.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>How many lines to pass over at the top of a text file or sheet.</summary>
    public int SkipLines { get; init; }

    /// <summary>Called on the reading thread with the fraction read, which rises to 1.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>Called, once the file has been read, with each guess that the user should check.</summary>
    public Action<string>? Warning { get; init; }
}
