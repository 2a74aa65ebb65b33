namespace Expp.Problems.Pca;

/// <summary>
/// Rounds what enters the sparse search. Its path is chaotic, and would grow the last digits, which change with the data's
/// units, into another answer. From rounded inputs it takes the same path to the bit.
/// </summary>
internal static class Coarse
{
    /// <summary>Levels to a unit of scale. Fewer lose more detail, and let fewer values fall on the edge between two.</summary>
    public const double DataLevels = 1 << 16, StartLevels = 1 << 5;

    /// <summary>Keeps the edges away from the simple fractions that whole-numbered data gives.</summary>
    private const double Edge = 0.4856;

    public static double Single(double value) => (float)value;

    public static double Round(double value, double scale, double levels) =>
        scale > 0 ? Math.Floor(value / scale * levels + Edge) / levels * scale : 0;
}
