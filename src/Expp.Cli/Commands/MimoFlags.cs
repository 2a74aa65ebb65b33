using System.CommandLine;
using System.Globalization;
using Expp.Problems.Mimo;

namespace Expp.Cli.Commands;

/// <summary>The flags of the MIMO commands that have a notation of their own.</summary>
internal static class MimoFlags
{
    /// <summary>A range with more points than this has a mistyped step.</summary>
    private const int MostSnrs = 1000;

    public static Option<string?> Constellation() => Flag.Text(
        "--constellation", "NAME", "bpsk, qpsk, 8psk, any other M-PSK, 16qam, 64qam or 256qam, all of unit energy.").Required();

    public static Option<int[]?> Antennas() => Parsed(
        "--antennas", "MxN", "M receive antennas and N streams.", "antennas by streams, such as 64x32",
        text => text.Split('x', 'X', '×').Select(ReadCount).ToArray() is [> 0, > 0] sizes ? sizes : null).Required();

    public static Option<double[]?> Snrs() => Parsed(
        "--snr", "DB", "Streams over noise variance, in dB: numbers or ranges first:step:last, with commas between.",
        $"numbers or ranges first:step:last of at most {MostSnrs} points, such as 12:2:18 or 10,15",
        text => text.Split(',').Select(ReadRange).ToArray() is var ranges && ranges.All(range => range.Length > 0)
            ? ranges.SelectMany(range => range).ToArray() : null).Required();

    public static Option<Detector[]?> Detectors()
    {
        Dictionary<string, Detector> named =
            Enum.GetValues<Detector>().ToDictionary(detector => Flag.Word<Detector>(detector), StringComparer.OrdinalIgnoreCase);
        string words = string.Join(',', named.Keys);
        return Parsed(
            "--detectors", "LIST", $"Some of {words}. The default is --method's, ep, mmse and bound.", $"some of {words}",
            text => text.Split(',', StringSplitOptions.TrimEntries) is var names && names.All(named.ContainsKey)
                ? names.Select(name => named[name]).ToArray() : null);
    }

    private static Option<T[]?> Parsed<T>(
        string name, string valueName, string description, string wanted, Func<string, T[]?> parse) => new(name)
        {
            HelpName = valueName,
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => parse(result.Tokens[0].Value) ?? Flag.Refuse<T[]>(result, name, wanted),
        };

    private static int ReadCount(string text) => int.TryParse(text, NumberStyles.None, null, out int count) ? count : 0;

    /// <summary>Empty if the text is no range. Decimal arithmetic keeps 0:0.1:0.3 from missing its end.</summary>
    private static double[] ReadRange(string text)
    {
        decimal?[] numbers = [.. text.Split(':').Select(part =>
            decimal.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
                && Math.Abs(number) < 1e9m ? number : (decimal?)null)];
        return numbers switch
        {
            [{ } only] => [(double)only],
            [{ } first, { } last] => Steps(first, 1, last),
            [{ } first, { } step, { } last] => Steps(first, step, last),
            _ => [],
        };

        static double[] Steps(decimal first, decimal step, decimal last) =>
            Math.Abs(last - first) < MostSnrs * Math.Abs(step) && (last - first) / step is >= 0 and var steps
                ? [.. Enumerable.Range(0, (int)steps + 1).Select(index => (double)(first + index * step))]
                : [];
    }
}
