using Expp.Cli.Output;
using Expp.Formats.Text;
using Expp.Numerics;
using Expp.Problems.Clustering;

namespace Expp.Cli.Inputs;

/// <summary>Warns where a table of features looks meant for another flag of <c>expp cluster</c>.</summary>
internal static class ClusterHints
{
    private static readonly string[] LatitudeWords = ["lat", "latitude", "decimallatitude", "latdeg", "latitudedeg"];

    private static readonly string[] LongitudeWords =
        ["lon", "lng", "long", "longitude", "decimallongitude", "londeg", "longitudedeg"];

    public static IEnumerable<string> For(ClusterInput input)
    {
        if (input.Options.Geometry != ClusterGeometry.Euclidean)
            return [];
        string?[] hints = [AboutDistances(input.Data), AboutDegrees(input), AboutSwamping(input)];
        return hints.OfType<string>();
    }

    /// <summary>Whether the headings say that what was given as the latitude is the longitude, or the other way round.</summary>
    public static bool AreSwapped(string latitude, string longitude) =>
        (IsNamed(latitude, LongitudeWords) && !IsNamed(longitude, LongitudeWords))
        || (IsNamed(longitude, LatitudeWords) && !IsNamed(latitude, LatitudeWords));

    private static bool IsNamed(string heading, string[] words) =>
        words.Contains(Phrases.Word(heading)) || words.Contains(Phrases.Word(heading.Split('_', ' ', '.')[^1]));

    private static string? AboutDistances(Matrix data)
    {
        if (data is not DenseMatrix || data.Rows != data.Columns || data.Rows < 3)
            return null;
        for (int row = 0; row < data.Rows; row++)
        {
            for (int column = 0; column < data.Columns; column++)
            {
                bool fits = row == column ? data[row, column] == 0 : data[row, column] >= 0;
                if (!fits)
                    return null;
            }
        }
        // A graph's adjacency matrix also has an empty diagonal, but is mostly zeros.
        bool isMostlyFilled = data.StoredValues.Count(0) - data.Rows < data.StoredValues.Length / 4;
        return isMostlyFilled
            ? "The table is square with a diagonal of zeros, like a table of distances, but its columns were taken as features. "
                + "If it holds distances, give --distances."
            : null;
    }

    private static string? AboutDegrees(ClusterInput input)
    {
        string? latitude = FindDegrees(input, LatitudeWords, 90);
        string? longitude = FindDegrees(input, LongitudeWords, 360);
        return latitude is null || longitude is null || input.Options.Alike
            ? null
            : $"{Phrases.Quote(latitude)} and {Phrases.Quote(longitude)} look like degrees, but were taken as a flat map, which "
                + "overstates distances from east to west. For true distances, give "
                + $"--geo {Phrases.Argument(latitude)},{Phrases.Argument(longitude)}.";
    }

    private static string? FindDegrees(ClusterInput input, string[] words, double largest)
    {
        foreach (var (column, name) in input.Features.Index())
        {
            IEnumerable<double> values = Enumerable.Range(0, input.Data.Rows).Select(row => input.Data[row, column]);
            if (IsNamed(name, words) && values.All(value => Math.Abs(value) <= largest))
                return name;
        }
        return null;
    }

    private static string? AboutSwamping(ClusterInput input)
    {
        bool scalesCount = input.Options is { Standardize: false, Alike: false };
        if (!scalesCount || Swamping.InRows(input.Data, centred: true) is not var (feature, share))
            return null;
        string name = input.Features[feature];
        return $"{Phrases.Quote(name)} holds {Prose.Percent(share)} of the variance, so it alone decides the clusters. "
            + $"If it is an amount to limit, give --load {Phrases.Argument(name)}. "
            + "To let every feature count, give --standardize.";
    }
}
