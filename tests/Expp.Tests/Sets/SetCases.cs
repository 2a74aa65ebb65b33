using System.Numerics.Tensors;
using Expp.Sets;
using MathNet.Numerics.LinearAlgebra;
using Projection = System.Func<double[], double[]>;

namespace Expp.Tests.Sets;

/// <summary>Every set in every form, small enough to enumerate.</summary>
internal static class SetCases
{
    public static Dictionary<string, SetCase> All { get; } = new()
    {
        ["signs"] =
            Finite(new SignSet(8), 1, [Box(-1)], Enumeration.Words(8, 2).Select(word => word.Select(bit => 2.0 * bit - 1))),
        ["bits"] = Finite(new BinarySet(8), 2, [Box(0)], Enumeration.Words(8, 2).Select(word => word.Select(bit => 1.0 * bit))),
        ["2-PSK"] = Psk(5, 2, 1),
        ["3-PSK"] = Psk(4, 3, 2 / Math.Sqrt(3)),
        ["8-PSK"] = Psk(3, 8, 2.613125929752753),
        ["one 4-PSK symbol"] = Psk(1, 4, Math.Sqrt(2)),
        ["unit vector"] = Groups(new UnitVectorSet(9), 2, [1], Formulation.ColumnWise),
        ["selection"] = Groups(new SelectionSet(11, 4), 2, [4], Formulation.ColumnWise),
        ["selection of all"] = Groups(new SelectionSet(3, 3), 2, [3], Formulation.ColumnWise),
        ["permutation"] = Groups(new PartialPermutationSet(5, 5), 11 * Math.Sqrt(5), [1, 1, 1, 1, 1], Formulation.ColumnWise),
        ["permutation, coupled"] =
            Groups(new PartialPermutationSet(4, 4, Formulation.Coupled), 6, [1, 1, 1, 1], Formulation.Coupled),
        ["partial permutation"] = Groups(new PartialPermutationSet(5, 4), 22, [1, 1, 1, 1], Formulation.ColumnWise),
        ["partial permutation, coupled"] =
            Groups(new PartialPermutationSet(5, 3, Formulation.Coupled), Math.Sqrt(27), [1, 1, 1], Formulation.Coupled),
        ["assignment"] =
            Groups(new AssignmentSet(6, [4, 1, 1]), 3 * (27 + 6 + 6) * Math.Sqrt(6), [4, 1, 1], Formulation.ColumnWise),
        ["assignment, coupled"] =
            Groups(new AssignmentSet(6, [3, 2, 1], Formulation.Coupled), Math.Sqrt(54), [3, 2, 1], Formulation.Coupled),
        ["partial assignment"] =
            Groups(new AssignmentSet(7, [1, 4]), 3 * (6 + 27) * Math.Sqrt(5), [1, 4], Formulation.ColumnWise),
        ["partial assignment, coupled"] =
            Groups(new AssignmentSet(6, [2, 2], Formulation.Coupled), 6, [2, 2], Formulation.Coupled),
        ["sphere"] = Spheres(new SphereSet(5), 5),
        ["unit modulus"] = Spheres(new UnitModulusSet(3), 2),
        ["semi-orthogonal"] = new(new SemiOrthogonalSet(5, 3), 1, [SpectralBall(5)],
            point => Math.Sqrt(AsMatrix(point, 5).Svd().S.Sum(value => (value - 1) * (value - 1)))),
        ["non-negative orthogonal"] = Disjoint(new NonNegativeOrthogonalSet(4, 3), Math.Sqrt(12), 4, [Box(0), Balls(4)]),
        ["non-negative sphere"] = Disjoint(new NonNegativeOrthogonalSet(4, 1), Math.Sqrt(6), 4, [Box(0), Balls(4)]),
        ["non-negative orthogonal, coupled"] =
            Disjoint(new NonNegativeOrthogonalSet(4, 2, Formulation.Coupled), double.PositiveInfinity, 4,
                [Box(0), SpectralBall(4)]),
        ["disjoint supports"] = Disjoint(new DisjointSupportSet(4, 3), Math.Sqrt(12), 4, [Balls(4)]),
    };

    static SetCases()
    {
        All["product"] = Product(All["one 4-PSK symbol"], Product(All["unit vector"], All["3-PSK"]));
        All["mixed product"] = Product(All["sphere"], Product(All["bits"], All["partial assignment"]));
    }

    public static Matrix<double> AsMatrix(double[] point, int rows) =>
        Matrix<double>.Build.Dense(rows, point.Length / rows, point);

    private static SetCase Finite(
        ConstantModulusSet set, double constant, Projection[] region, IEnumerable<IEnumerable<double>> listed)
    {
        double[][] members = [.. listed.Select(member => member.ToArray())];
        return new(set, constant, region, point => members.Min(member => TensorPrimitives.Distance<double>(point, member)))
        { Members = members };
    }

    private static SetCase Psk(int count, int order, double constant)
    {
        double[] At(double halfSteps) => [Math.Cos(halfSteps * Math.PI / order), Math.Sin(halfSteps * Math.PI / order)];
        IEnumerable<Projection> edges =
            from entry in Enumerable.Range(0, count)
            from edge in Enumerable.Range(0, order)
            select Plane(2 * count, index =>
                index / 2 == entry ? At(2 * edge)[index % 2] : 0, Math.Cos(Math.PI / order), orBelow: true);
        return Finite(new PskSet(count, order), constant, [.. edges, Box(-1)],
            Enumeration.Words(count, order).Select(word => word.SelectMany(symbol => At(2 * symbol + 1))));
    }

    private static SetCase Groups(ConstantModulusSet set, double constant, int[] sizes, Formulation formulation)
    {
        int length = set.Dimension, rows = length / sizes.Length;
        IEnumerable<Projection> columnSums =
            sizes.Select((size, column) => Plane(length, index => index / rows == column ? 1 : 0, size));
        IEnumerable<Projection> rowSums = Enumerable.Range(0, formulation == Formulation.Coupled ? rows : 0)
            .Select(row => Plane(length, index => index % rows == row ? 1 : 0, 1, orBelow: true));
        return Finite(set, constant, [Box(0), .. columnSums, .. rowSums],
            from labels in Enumeration.Words(rows, sizes.Length + 1)
            where sizes.Index().All(size => labels.Count(label => label == size.Index) == size.Item)
            select Enumerable.Range(0, length).Select(index => labels[index % rows] == index / rows ? 1.0 : 0));
    }

    private static SetCase Spheres(ConstantModulusSet set, int width) => new(set, 1, [Balls(width)],
        point => Math.Sqrt(point.Chunk(width).Sum(part => Math.Pow(TensorPrimitives.Norm<double>(part) - 1, 2))));

    /// <summary>Tries every way to share the rows among the columns.</summary>
    private static SetCase Disjoint(ConstantModulusSet set, double constant, int rows, Projection[] region)
    {
        int columns = set.Dimension / rows;
        int[][] supports = [.. Enumeration.Words(rows, columns).Where(labels => labels.Distinct().Count() == columns)];
        double SquaredDistance(double[] entries, int column, int[] labels)
        {
            double kept = entries.Where((entry, row) => labels[row] == column && (entry > 0 || set is DisjointSupportSet))
                .Sum(entry => entry * entry);
            double lost = entries.Where((entry, row) => labels[row] != column || (entry < 0 && set is not DisjointSupportSet))
                .Sum(entry => entry * entry);
            return lost + Math.Pow(1 - Math.Sqrt(kept), 2);
        }
        double Distance(double[] point) =>
            Math.Sqrt(supports.Min(labels =>
                point.Chunk(rows).Select((entries, column) => SquaredDistance(entries, column, labels)).Sum()));
        return new(set, constant, region, Distance) { RoundsToNearest = false };
    }

    private static SetCase Product(SetCase first, SetCase second)
    {
        int split = first.Set.Dimension;
        Projection[] region =
        [
            .. first.Constraints.Select(project => (Projection)(point => [.. project(point[..split]), .. point[split..]])),
            .. second.Constraints.Select(project => (Projection)(point => [.. point[..split], .. project(point[split..])])),
        ];
        return new(new ProductSet(first.Set, second.Set), Math.Max(first.Constant, second.Constant), region,
            point => double.Hypot(first.Distance(point[..split]), second.Distance(point[split..])))
        {
            Members = [.. from head in first.Members from tail in second.Members select (double[])[.. head, .. tail]],
        };
    }

    private static Projection Box(double low) => point => Array.ConvertAll(point, entry => Math.Clamp(entry, low, 1));

    private static Projection Balls(int width) => point =>
        [.. point.Chunk(width)
            .SelectMany(part => part.Select(entry => entry / Math.Max(TensorPrimitives.Norm<double>(part), 1)))];

    private static Projection SpectralBall(int rows) => point =>
    {
        var svd = AsMatrix(point, rows).Svd();
        return (svd.U * svd.W.PointwiseMinimum(1) * svd.VT).ToColumnMajorArray();
    };

    private static Projection Plane(int length, Func<int, double> coefficient, double level, bool orBelow = false)
    {
        double[] normal = [.. Enumerable.Range(0, length).Select(coefficient)];
        return point =>
        {
            double excess = (TensorPrimitives.Dot<double>(normal, point) - level) / TensorPrimitives.SumOfSquares<double>(normal);
            TensorPrimitives.MultiplyAdd(normal, orBelow ? -Math.Max(excess, 0) : -excess, point, point);
            return point;
        };
    }
}
