using System.CommandLine;
using System.Globalization;
using Expp.Problems.Mimo;

namespace Expp.Cli.Commands;

/// <summary>The flags of the MIMO commands that have a notation of their own.</summary>
internal static class MimoFlags
{
    /// <summary>A range with more points than this has a mistyped step.</summary>
    private const int MostSnrs = 1000;

    /// <summary>A number beyond this is no SNR, and could overflow the arithmetic on a range.</summary>
    private const decimal LargestSnr = 1e9m;

    public static Option<string?> Constellation()
    {
        const string Description = "bpsk, qpsk, 8psk, any other M-PSK, or 4qam to 1024qam, all of unit energy; or a file of "
            + "your own complex points, in the order of their labels.";
        return Flag.Text("--constellation", "NAME|FILE", Description).Required();
    }

    public static Option<BitMapping?> Mapping() => new("--mapping")
    {
        HelpName = "gray|3gpp",
        Description = "The bits that each point carries: gray, the default, or those of 3GPP TS 38.211.",
        CustomParser = result => result.Tokens[0].Value.ToLowerInvariant() switch
        {
            "gray" => BitMapping.Gray,
            "3gpp" => BitMapping.ThreeGpp,
            _ => Flag.Refuse<BitMapping?>(result, "--mapping", "gray or 3gpp"),
        },
    };

    public static Option<int[]?> Antennas()
    {
        const string Wanted = "antennas by streams, such as 64x32";
        return Flag.List("--antennas", "MxN", "M receive antennas and N streams.", Wanted, ParseAntennas).Required();
    }

    public static Option<double[]?> Snrs()
    {
        const string Description = "Streams over noise variance, in dB: numbers or ranges first:step:last, with commas between.";
        string wanted = $"numbers or ranges first:step:last of at most {MostSnrs} points, such as 12:2:18 or 10,15";
        return Flag.List("--snr", "DB", Description, wanted, ParseSnrs).Required();
    }

    public static Option<Detector[]?> Detectors()
    {
        Dictionary<string, Detector> named =
            Enum.GetValues<Detector>().ToDictionary(detector => Flag.Word<Detector>(detector), StringComparer.OrdinalIgnoreCase);
        string words = string.Join(',', named.Keys);
        string description = $"Some of {words}. The default is --method's, ep, mmse and bound.";
        return Flag.List("--detectors", "LIST", description, $"some of {words}", Parse);

        Detector[]? Parse(string text)
        {
            string[] names = text.Split(',', StringSplitOptions.TrimEntries);
            return names.All(named.ContainsKey) ? Array.ConvertAll(names, name => named[name]) : null;
        }
    }

    private static int[]? ParseAntennas(string text)
    {
        int[] sizes = Array.ConvertAll(text.Split('x', 'X', '×'), ParseCount);
        return sizes is [> 0, > 0] ? sizes : null;
    }

    private static int ParseCount(string text) => int.TryParse(text, NumberStyles.None, null, out int count) ? count : 0;

    private static double[]? ParseSnrs(string text)
    {
        double[][] ranges = Array.ConvertAll(text.Split(','), ParseRange);
        // A decimal zero keeps its sign, and would be printed as -0.
        return ranges.All(range => range.Length > 0) ? [.. ranges.SelectMany(range => range, (_, snr) => snr + 0.0)] : null;
    }

    /// <summary>Empty if the text is no range. Decimal arithmetic keeps 0:0.1:0.3 from missing its end.</summary>
    private static double[] ParseRange(string text) => Array.ConvertAll(text.Split(':'), ParseSnr) switch
    {
        [decimal only] => [(double)only],
        [decimal first, decimal last] => Steps(first, 1, last),
        [decimal first, decimal step, decimal last] => Steps(first, step, last),
        _ => [],
    };

    private static decimal? ParseSnr(string text)
    {
        bool isNumber = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number);
        return isNumber && Math.Abs(number) < LargestSnr ? number : null;
    }

    private static double[] Steps(decimal first, decimal step, decimal last)
    {
        // This also refuses a step of zero.
        if (Math.Abs(last - first) >= MostSnrs * Math.Abs(step))
            return [];
        decimal steps = (last - first) / step;
        // A step beyond the last value is most likely Python's order, first:last:step.
        if (steps < 1 && first != last)
            return [];
        return [.. Enumerable.Range(0, (int)steps + 1).Select(index => (double)(first + index * step))];
    }
}
