using System.Numerics;
using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>
/// The covariance YᵀY/n of n sparse rows A, where Y is A with a centre c taken from each row. Centring would fill A in, so the
/// products allow for c instead: with m for the mean of Y's rows, YᵀY/n is AᵀA/n − ccᵀ − mcᵀ − cmᵀ.
/// </summary>
internal sealed class SparseCovariance : Covariance
{
    /// <summary>An entry of a sparse product costs about as much as this many of a dense one.</summary>
    public const double EntryCost = 4;

    private readonly SparseMatrix matrix;
    private readonly SparseMatrix transposed;
    private readonly double[] centre;

    /// <summary>The mean of Y's rows. It is 0 unless they are one group among several.</summary>
    private readonly double[] mean;

    public SparseCovariance(SparseMatrix data, int[] rows, FeatureScaling scaling)
    {
        // Only a column that is mostly filled can lie far from the origin. It is centred at once, so that no digits cancel.
        bool[] isFilled = MostlyFilledColumns(data, rows);
        matrix = ScaledRows(data, rows, scaling, isFilled);
        transposed = matrix.Transpose();
        centre = [.. scaling.Kept.Select((column, feature) =>
            isFilled[column] ? 0 : scaling.Means[column] * scaling.Factors[feature])];
        Diagonal = [.. centre.Select(value => value * value)];
        mean = [.. centre.Select(value => -value)];
        foreach (var (_, feature, value) in matrix.Entries())
        {
            Diagonal[feature] += value * (value - 2 * centre[feature]) / rows.Length;
            mean[feature] += value / rows.Length;
        }
    }

    public override double[] Diagonal { get; }

    public override double ProductCost => 2 * EntryCost * (matrix.EntryCount + (double)matrix.Rows + matrix.Columns);

    /// <summary>A sparse product gains nothing from a sparse frame, and less than a dense one from single precision.</summary>
    public override double ColumnCost => EntryCost * ProductCost;

    public override FrameMap<double> CreateMap(int components) => new Product<double>(this, components).Apply;

    /// <summary>Each row's coordinates along the components: Y × frameᵀ.</summary>
    public Block<double> Scores(Block<double> frame, Team team) => new Product<double>(this, frame.Rows).Scores(frame, team);

    /// <summary>This covariance as a square matrix, summed over each row's pairs of entries; null if time ran out.</summary>
    public FullCovariance? ToFull(Work work)
    {
        var full = Block<double>.Allocate(matrix.Columns, matrix.Columns);
        work.Team.For(matrix.Columns, feature =>
        {
            if (!work.ShouldStop)
                SumRow(feature, full.Row(feature));
        });
        return work.ShouldStop ? null : new FullCovariance(full);
    }

    public override LinearMap RestrictTo(int[] features)
    {
        SparseMatrix columns = transposed.TakeRows(features);
        double[] centres = Array.ConvertAll(features, feature => centre[feature]);
        var scores = new double[matrix.Rows];
        return (vector, image) =>
        {
            Array.Fill(scores, -TensorPrimitives.Dot<double>(centres, vector));
            for (int index = 0; index < vector.Length; index++)
            {
                for (int entry = columns.RowStarts[index]; entry < columns.RowStarts[index + 1]; entry++)
                    scores[columns.Indices[entry]] += vector[index] * columns.ValueAt(entry);
            }
            double total = TensorPrimitives.Sum<double>(scores);
            for (int index = 0; index < vector.Length; index++)
            {
                double sum = -centres[index] * total;
                for (int entry = columns.RowStarts[index]; entry < columns.RowStarts[index + 1]; entry++)
                    sum += scores[columns.Indices[entry]] * columns.ValueAt(entry);
                image[index] = sum / scores.Length;
            }
        };
    }

    protected override FrameMap<float> CreateSingleMap(int components) => new Product<float>(this, components).Apply;

    private static bool[] MostlyFilledColumns(SparseMatrix data, int[] rows)
    {
        var stored = new int[data.Columns];
        foreach (int row in rows)
        {
            foreach (int column in data.RowIndices(row))
                stored[column]++;
        }
        return [.. stored.Select(count => count > rows.Length / 2)];
    }

    /// <summary>Builds A: the rows in the solver's features, with the filled columns centred.</summary>
    private static SparseMatrix ScaledRows(SparseMatrix data, int[] rows, FeatureScaling scaling, bool[] isFilled)
    {
        var featureOf = new int[data.Columns];
        Array.Fill(featureOf, -1);
        for (int feature = 0; feature < scaling.Kept.Length; feature++)
            featureOf[scaling.Kept[feature]] = feature;
        int[] filled = [.. scaling.Kept.Where(column => isFilled[column])];
        var builder = new SparseRowBuilder(rows.Sum(row => data.RowIndices(row).Length));
        foreach (int row in rows)
        {
            for (int entry = data.RowStarts[row]; entry < data.RowStarts[row + 1]; entry++)
            {
                int column = data.Indices[entry];
                int feature = featureOf[column];
                if (feature >= 0 && !isFilled[column])
                    builder.Add(feature, data.ValueAt(entry) * scaling.Factors[feature]);
            }
            foreach (int column in filled)
            {
                int feature = featureOf[column];
                builder.Add(feature, (data[row, column] - scaling.Means[column]) * scaling.Factors[feature]);
            }
            builder.EndRow();
        }
        return builder.ToMatrix(scaling.Kept.Length);
    }

    /// <summary>Writes one feature's covariances over zeros.</summary>
    private void SumRow(int feature, Span<double> sums)
    {
        for (int holder = transposed.RowStarts[feature]; holder < transposed.RowStarts[feature + 1]; holder++)
        {
            int row = transposed.Indices[holder];
            double value = transposed.ValueAt(holder);
            for (int entry = matrix.RowStarts[row]; entry < matrix.RowStarts[row + 1]; entry++)
                sums[matrix.Indices[entry]] += value * matrix.ValueAt(entry);
        }
        for (int other = 0; other < sums.Length; other++)
        {
            double shift = centre[feature] * mean[other] + mean[feature] * centre[other];
            sums[other] = sums[other] / matrix.Rows - centre[feature] * centre[other] - shift;
        }
    }

    /// <summary>The working memory for products with frames of one size, in one precision.</summary>
    private sealed class Product<T>(SparseCovariance owner, int components) where T : unmanaged, INumber<T>
    {
        private readonly SparseBlock<T> forward = SparseBlock<T>.From(owner.matrix);
        private readonly SparseBlock<T> backward = SparseBlock<T>.From(owner.transposed);
        private readonly Block<T> perFeature = Padded(owner.matrix.Columns, components);
        private readonly Block<T> perRow = Padded(owner.matrix.Rows, components);
        private readonly T[] centre = Array.ConvertAll(owner.centre, T.CreateTruncating);
        private readonly T[] mean = Array.ConvertAll(owner.mean, T.CreateTruncating);

        public void Apply(Block<T> frame, Block<T> images, Team team)
        {
            MultiplyRows(frame, team);
            SparseProduct.Multiply(backward, perRow, perFeature, team, T.One / T.CreateChecked(perRow.Rows), accumulate: false);
            Transposition.Copy(Unpadded(perFeature), images);
            for (int component = 0; component < components; component++)
            {
                T alongCentre = TensorPrimitives.Dot<T>(frame.Row(component), centre);
                T alongMean = TensorPrimitives.Dot<T>(frame.Row(component), mean);
                Span<T> image = images.Row(component);
                TensorPrimitives.MultiplyAdd<T>(centre, -alongCentre - alongMean, image, image);
                TensorPrimitives.MultiplyAdd<T>(mean, -alongCentre, image, image);
            }
        }

        public Block<T> Scores(Block<T> frame, Team team)
        {
            MultiplyRows(frame, team);
            for (int component = 0; component < components; component++)
            {
                T alongCentre = TensorPrimitives.Dot<T>(frame.Row(component), centre);
                for (int row = 0; row < perRow.Rows; row++)
                    perRow[row, component] -= alongCentre;
            }
            return Unpadded(perRow);
        }

        /// <summary>A sparse product takes a whole register of columns in one pass, and may need several for fewer.</summary>
        private static Block<T> Padded(int rows, int width) => Block<T>.Allocate(rows, Counts.RoundUp(width, Simd.Lanes<T>()));

        private Block<T> Unpadded(Block<T> block) => block.Slice(0, block.Rows, 0, components);

        private void MultiplyRows(Block<T> frame, Team team)
        {
            Transposition.Copy(frame, Unpadded(perFeature));
            SparseProduct.Multiply(forward, perFeature, perRow, team);
        }
    }
}
