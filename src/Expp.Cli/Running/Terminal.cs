using System.Text;

namespace Expp.Cli.Running;

/// <summary>Standard output and standard error. Users' text passes through here, so control codes stop here.</summary>
/// <param name="Output">Standard output.</param>
/// <param name="Errors">Opens standard error, which a quiet run never needs.</param>
/// <param name="IsInteractive">Whether a person is watching standard error.</param>
internal sealed record Terminal(Stream Output, Func<TextWriter> Errors, bool IsInteractive)
{
    public static Terminal Silent { get; } = new(Stream.Null, () => TextWriter.Null, false);

    /// <summary>Drops control codes, and the marks that reorder text.</summary>
    public static string Printable(string text) =>
        string.Concat(
            text.Where(letter =>
                !char.IsControl(letter) && letter is not (>= '\u202A' and <= '\u202E' or >= '\u2066' and <= '\u2069')));

    public void Print(IEnumerable<string> lines) =>
        Output.Write(Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => Printable(line) + "\n"))));

    public void Tell(string line) => Errors().WriteLine(Printable(line));
}
