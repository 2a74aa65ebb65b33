using System.Numerics;
using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>R = YᵀY/n with Y = A − 1cᵀ for a sparse A. Centring would fill A in, so the products allow for c instead.</summary>
internal sealed class SparseCovariance : Covariance
{
    /// <summary>An entry of a sparse product costs about as much as this many of a dense one.</summary>
    public const double EntryCost = 4;

    private readonly SparseMatrix matrix, transposed;
    private readonly double[] centre;

    public SparseCovariance(SparseMatrix data, int[] rows, FeatureScaling scaling)
    {
        var (stored, place) = (new int[data.Columns], new int[data.Columns]);
        Array.Fill(place, -1);
        for (int feature = 0; feature < scaling.Kept.Length; feature++)
            place[scaling.Kept[feature]] = feature;
        IEnumerable<int> EntriesOf(int row) =>
            Enumerable.Range(data.RowStarts[row], data.RowStarts[row + 1] - data.RowStarts[row]);
        foreach (int entry in rows.SelectMany(EntriesOf))
            stored[data.Indices[entry]]++;
        // Only a column that is mostly filled can lie far from the origin. It is centred at once, so that no digits cancel.
        bool IsFilled(int column) => stored[column] > rows.Length / 2;
        int[] filled = [.. scaling.Kept.Where(IsFilled)];
        matrix = SparseMatrix.FromEntries(rows.Length, scaling.Kept.Length, rows.SelectMany((row, index) => EntriesOf(row)
            .Select(entry => (Column: data.Indices[entry], Value: data.ValueAt(entry)))
            .Where(entry => place[entry.Column] >= 0 && !IsFilled(entry.Column))
            .Concat(filled.Select(column => (Column: column, Value: data[row, column] - scaling.Means[column])))
            .Select(entry => (index, place[entry.Column], entry.Value * scaling.Factors[place[entry.Column]]))));
        centre = [.. scaling.Kept.Select((column, feature) =>
            IsFilled(column) ? 0 : scaling.Means[column] * scaling.Factors[feature])];
        transposed = matrix.Transpose();
        Diagonal = [.. centre.Select(value => value * value)];
        foreach (var (_, feature, value) in matrix.Entries())
            Diagonal[feature] += value * (value - 2 * centre[feature]) / rows.Length;
    }

    public override double[] Diagonal { get; }

    public override double Work => 2 * EntryCost * (matrix.EntryCount + (double)matrix.Rows + matrix.Columns);

    public override FrameMap<double> CreateMap(int components) => new Product<double>(this, components).Apply;

    /// <summary>Y × frameᵀ.</summary>
    public Block<double> Scores(Block<double> frame, Team team) => new Product<double>(this, frame.Rows).Project(frame, team);

    protected override FrameMap<float> CreateSingleMap(int components) => new Product<float>(this, components).Apply;

    private sealed class Product<T>(SparseCovariance owner, int components) where T : unmanaged, INumber<T>
    {
        private readonly SparseBlock<T> forward = SparseBlock<T>.From(owner.matrix);
        private readonly SparseBlock<T> backward = SparseBlock<T>.From(owner.transposed);
        private readonly Block<T> turned = Block<T>.Allocate(owner.matrix.Columns, components);
        private readonly Block<T> scores = Block<T>.Allocate(owner.matrix.Rows, components);
        private readonly T[] centre = [.. owner.centre.Select(T.CreateTruncating)], sums = new T[components];

        public void Apply(Block<T> frame, Block<T> images, Team team)
        {
            SparseProduct.Multiply(backward, Project(frame, team), turned, team);
            Transposition.Copy(turned, images);
            Array.Clear(sums);
            for (int row = 0; row < scores.Rows; row++)
                TensorPrimitives.Add<T>(sums, scores.Row(row), sums);
            for (int component = 0; component < components; component++)
            {
                TensorPrimitives.MultiplyAdd<T>(centre, -sums[component], images.Row(component), images.Row(component));
                TensorPrimitives.Divide(images.Row(component), T.CreateChecked(scores.Rows), images.Row(component));
            }
        }

        public Block<T> Project(Block<T> frame, Team team)
        {
            Transposition.Copy(frame, turned);
            SparseProduct.Multiply(forward, turned, scores, team);
            for (int component = 0; component < components; component++)
                sums[component] = TensorPrimitives.Dot<T>(frame.Row(component), centre);
            for (int row = 0; row < scores.Rows; row++)
                TensorPrimitives.Subtract<T>(scores.Row(row), sums, scores.Row(row));
            return scores;
        }
    }
}
