namespace Expp.Formats;

/// <summary>How to read a table. A column is given by name in any letter case, by number from 1, or in a range (2-5).</summary>
public sealed record TableReadOptions : ReadOptions
{
    /// <summary>The features, in the order wanted. If empty, every numeric column.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>Columns that are not features. They are returned as text.</summary>
    public IReadOnlyList<string> Exclude { get; init; } = [];

    /// <summary>Columns of labels, groups or names: never features, and returned as text even if they hold numbers.</summary>
    public IReadOnlyList<string> TextColumns { get; init; } = [];

    /// <summary>
    /// A name for each feature of a matrix that has no headings. <see cref="Columns"/> and <see cref="Exclude"/> then choose
    /// among these names.
    /// </summary>
    public IReadOnlyList<string>? FeatureNames { get; init; }

    /// <summary>The file has one sample per column. Columns are chosen after it has been turned.</summary>
    public bool Transpose { get; init; }

    /// <summary>
    /// How many of an array's first axes count its samples: 1 for a stack of images, which is the default, or 2 for a cube that
    /// has a spectrum at each pixel.
    /// </summary>
    public int? SampleAxes { get; init; }

    /// <summary>When false, a negative entry is refused with its position. True by default.</summary>
    public bool AllowNegative { get; init; } = true;

    /// <summary>Headings that make a column text if the file has them, unless it is listed in <see cref="Columns"/>.</summary>
    internal IReadOnlyList<string> NameHeadings { get; init; } = [];

    /// <summary>
    /// The features of a saved answer. A column of one of these names is a feature even if it is headed as an id.
    /// </summary>
    internal IReadOnlyList<string> KnownFeatures { get; init; } = [];

    /// <summary>Also keep an index that only counts the rows, and the numbers that <see cref="Columns"/> leaves out.</summary>
    internal bool CarriesAll { get; init; }

    /// <summary>The table may be one triangle of a square. The cells of the other triangle are then NaN.</summary>
    internal bool BlanksAreNaN { get; init; }

    /// <summary>What to do about an empty cell of a square matrix, from which no row or column can be dropped.</summary>
    internal string? AdviceOnBlanks { get; init; }

    /// <summary>Columns such as loads: text columns whose every cell must be a number that is not negative.</summary>
    internal IReadOnlyList<string> NumberColumns { get; init; } = [];

    /// <summary><see cref="Columns"/> may name columns of text, which then become the table's categories.</summary>
    internal bool AllowsCategories { get; init; }

    internal override void Validate()
    {
        base.Validate();
        if (SampleAxes < 1)
            throw new ArgumentException($"At least one axis must count the samples, not {SampleAxes}.");
        RequireNames(Columns, nameof(Columns));
        RequireNames(Exclude, nameof(Exclude));
        RequireNames(FeatureNames ?? [], nameof(FeatureNames));
        RequireNames(TextColumns, nameof(TextColumns));
    }
}
