using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Sets;

namespace Expp.Tests.Sets;

/// <summary>A small set beside a slow, obvious account of it that shares no code with it.</summary>
/// <param name="Set">What is tested.</param>
/// <param name="Constant">The ν that it must report.</param>
/// <param name="Constraints">Projections onto simple convex sets whose intersection is the region.</param>
/// <param name="Distance">The true distance to the set.</param>
internal sealed record SetCase(
    ConstantModulusSet Set, double Constant, Func<double[], double[]>[] Constraints, Func<double[], double> Distance)
{
    /// <summary>Every member, for a finite set.</summary>
    public double[][] Members { get; init; } = [];

    public bool RoundsToNearest { get; init; } = true;

    /// <summary>Dykstra's algorithm, as the textbook has it.</summary>
    public double[] SlowProjection(double[] point)
    {
        double[][] corrections = [.. Constraints.Select(_ => new double[point.Length])];
        double moved = 1;
        for (int sweep = 0; sweep < 20_000 && moved > 1e-10; sweep++)
        {
            moved = 0;
            foreach (var (project, correction) in Constraints.Zip(corrections))
            {
                TensorPrimitives.Add(point, correction, correction);
                double[] next = project([.. correction]);
                TensorPrimitives.Subtract(correction, next, correction);
                (moved, point) = (moved + TensorPrimitives.Distance<double>(point, next), next);
            }
        }
        return point;
    }

    public double Violation(double[] point) =>
        Constraints.Max(project => TensorPrimitives.Distance<double>(point, project([.. point])));

    public double[] Gaussian(RandomStream random, double deviation) =>
        [.. Enumerable.Range(0, Set.Dimension).Select(_ => deviation * random.NextGaussian())];

    public double[] Projected(double[] point)
    {
        double[] copy = [.. point];
        Set.Project(copy);
        return copy;
    }

    public double[] Rounded(double[] point)
    {
        double[] copy = [.. point];
        Set.Round(copy);
        return copy;
    }

    /// <summary>Points of the region: deep inside, on faces, at vertices, close to members and between two members.</summary>
    public IEnumerable<double[]> RegionPoints(int count)
    {
        var random = new RandomStream(Set.Dimension);
        yield return Projected(new double[Set.Dimension]);
        for (int index = 0; index < count; index++)
        {
            double[] other = Gaussian(random, Math.Pow(10, random.NextDouble(-2, 1))), member = Rounded(Gaussian(random, 1));
            other = index % 4 == 3 ? Rounded(other) : Projected(other);
            double share = index % 4 == 0 ? 1 : index % 8 == 3 ? 0.5 : Math.Pow(10, random.NextDouble(-5, 0));
            yield return [.. member.Zip(other, (from, to) => from + share * (to - from))];
        }
    }
}
