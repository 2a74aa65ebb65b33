namespace Expp.Formats.Models;

/// <summary>A row of an MPS file, whose bounds are spread over three sections.</summary>
/// <param name="Kind">N for an objective, L for at most, G for at least, or E for equal.</param>
/// <param name="Row">Its name and its sum.</param>
internal sealed record MpsRow(char Kind, DraftRow Row)
{
    /// <summary>The right-hand side.</summary>
    public double Side { get; set; }

    /// <summary>How far the other bound lies from the side. For an equality, its sign says in which direction.</summary>
    public double? Range { get; set; }

    public DraftRow WithBounds()
    {
        bool isSideLower = Kind == 'G' || (Kind == 'E' && Range > 0);
        double width = Math.Abs(Range ?? (Kind == 'E' ? 0 : double.PositiveInfinity));
        double direction = isSideLower ? 1 : -1;
        double other = double.IsFinite(width) ? Side + direction * width : direction * width;
        Row.Lower = isSideLower ? Side : other;
        Row.Upper = isSideLower ? other : Side;
        return Row;
    }
}
