namespace Expp.Benchmarks.Support;

/// <summary>Prints tables a row at a time, so that a long run shows its progress.</summary>
internal static class Markdown
{
    public static void Table(string title, params string[] headers)
    {
        Console.WriteLine($"\n### {title}\n");
        Row(headers);
        Console.WriteLine(string.Concat(headers.Select(_ => "|---")) + "|");
    }

    public static void Row(params IEnumerable<string> cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    // The limits are where rounding would add a digit, which the format would print as an exponent.
    public static string Time(double seconds) => seconds switch
    {
        < 0.9995e-3 => $"{seconds * 1e6:g3} µs",
        < 0.0995 => $"{seconds * 1e3:g2} ms",
        < 10 => $"{seconds:0.00} s",
        _ => $"{seconds:0} s",
    };

    public static string Percent(double fraction) => $"{100 * fraction:0.0}%";
}
