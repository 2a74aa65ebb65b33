using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Sets;

namespace Expp.Tests.Sets;

public class EverySetTests
{
    public static TheoryData<string> Names => [.. SetCases.All.Keys];

    public static TheoryData<string> FiniteNames =>
        [.. SetCases.All.Where(pair => pair.Value.Members.Length > 0).Select(pair => pair.Key)];

    [Theory]
    [MemberData(nameof(Names))]
    public void ProjectionPassesTheVariationalInequalityAndMatchesASlowTwin(string name)
    {
        var (example, random) = (SetCases.All[name], new RandomStream(1));
        double[][] others = [.. example.Members, .. example.RegionPoints(60)];
        for (int trial = 0; trial < 24; trial++)
        {
            double deviation = Math.Pow(10, trial % 4 - 1);
            // Whole numbers bring ties.
            double[] point = [.. example.Gaussian(random, deviation).Select(entry => trial % 3 == 0 ? Math.Round(entry) : entry)];
            double[] nearest = example.Projected(point), normal = [.. point.Zip(nearest, (from, to) => from - to)];
            Assert.InRange(example.Violation(nearest), 0, 1e-9);
            double worst =
                others.Max(other => TensorPrimitives.Dot<double>(normal, other)) - TensorPrimitives.Dot<double>(normal, nearest);
            Assert.True(worst < 1e-8 * (1 + deviation), $"A point of the region is nearer, by {worst}.");
            if (deviation <= 1)
                Assert.InRange(TensorPrimitives.Distance<double>(example.SlowProjection(point), nearest), 0, 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void RoundingGivesAMemberWithNoPenalty(string name)
    {
        var (example, random) = (SetCases.All[name], new RandomStream(2));
        var center = new double[example.Set.Dimension];
        example.Set.WriteCenter(center);
        foreach (double deviation in new[] { 0, 1e-200, 0.01, 0.3, 1, 1, 1, 5, 1e200 })
        {
            double[] point = example.Gaussian(random, deviation), member = example.Rounded(point);
            Assert.InRange(example.Distance(member), 0, 1e-12);
            Assert.Equal(0, example.Set.Penalty(member), 1e-12);
            Assert.True(example.Set.Contains(member));
            Assert.Equal(name == "bits" && deviation < 1e-9, example.Set.Contains(point));
            Assert.Equal(example.Distance(center), TensorPrimitives.Distance<double>(center, member), 1e-9);
            if (example.RoundsToNearest && deviation < 10)
                Assert.Equal(example.Distance(point), TensorPrimitives.Distance<double>(point, member), 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ErrorBoundHoldsWithThePinnedConstant(string name)
    {
        SetCase example = SetCases.All[name];
        Assert.Equal(example.Constant, example.Set.ErrorBoundConstant, 1e-12);
        foreach (double[] point in example.RegionPoints(300))
        {
            double penalty = example.Set.Penalty(point), distance = example.Distance(point);
            Assert.True(distance <= example.Constant * (penalty + 1e-9),
                $"The distance is {distance} and the penalty {penalty}.");
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void MajorantTouchesThePenaltyAndHasTheStatedCurvature(string name)
    {
        var (example, random) = (SetCases.All[name], new RandomStream(3));
        double[] anchor =
            [.. example.Gaussian(random, 0.3).Select(entry => example.Set is DisjointSupportSet ? entry : Math.Abs(entry))];
        double[] step = example.Gaussian(random, 1e-6);
        double[] ahead = [.. anchor.Zip(step, (from, by) => from + by)], behind = [.. anchor.Zip(step, (from, by) => from - by)];
        foreach (var (set, weight) in new[] { (example.Set, 3.0), (example.Set, -2.0), (example.Set.ForOneStart(), 3.0) })
        {
            double[] Slope(double[] point)
            {
                var gradient = new double[point.Length];
                set.AddPenaltyGradient(weight, point, anchor, gradient);
                return gradient;
            }
            double rise = weight * (set.Penalty(ahead) - set.Penalty(behind)) / 2;
            Assert.Equal(rise, TensorPrimitives.Dot<double>(Slope(anchor), step), 1e-12);
            double bend = TensorPrimitives.Distance<double>(Slope(ahead), Slope(anchor));
            Assert.InRange(bend / TensorPrimitives.Norm<double>(step), 0, set.PenaltyCurvature(weight) + 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(FiniteNames))]
    public void AboveTheThresholdNoRelaxedPointBeatsTheOptimum(string name)
    {
        var (example, random) = (SetCases.All[name], new RandomStream(4));
        double[][] points = [.. example.RegionPoints(100)];
        // The distance to a point of the region has Lipschitz constant 1, and favours that point as strongly as any such function
        // can.
        foreach (double[] target in points.Take(12).Append(example.Gaussian(random, 1)))
        {
            double optimum = example.Members.Min(member => TensorPrimitives.Distance<double>(member, target));
            double weight = 1.001 * example.Set.ErrorBoundConstant;
            Assert.All(points, point => Assert.True(TensorPrimitives.Distance<double>(point, target)
                + weight * example.Set.Penalty(point) >= optimum - 1e-8));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ProjectionAllocatesNothingOnceWarm(string name)
    {
        SetCase example = SetCases.All[name];
        long Allocated()
        {
            double[] point = example.Gaussian(new RandomStream(5), 1);
            long before = GC.GetAllocatedBytesForCurrentThread();
            example.Set.Project(point);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
        Assert.Equal(0, Enumerable.Range(0, 5).Min(_ => Allocated()));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void RefusesAPointOfTheWrongLength(string name)
    {
        ConstantModulusSet set = SetCases.All[name].Set;
        var point = new double[set.Dimension + 1];
        Assert.Throws<ArgumentException>(() => set.Project(point));
        Assert.Throws<ArgumentException>(() => set.Round(point));
        Assert.Throws<ArgumentException>(() => set.Penalty(point));
        Assert.False(set.Contains(point));
    }

    [Fact]
    public void RefusesEmptySets() => Assert.All(new Func<ConstantModulusSet>[]
    {
        () => new SignSet(0), () => new UnitModulusSet(-1), () => new PskSet(3, 1), () => new SelectionSet(3, 4),
            () => new SelectionSet(3, 0),
        () => new PartialPermutationSet(2, 3), () => new PartialPermutationSet(-2, -3), () => new AssignmentSet(4, [2, 3]),
        () => new AssignmentSet(4, [2, 0]), () => new AssignmentSet(4, []), () => new AssignmentSet(4, [1], (Formulation)7),
        () => new SemiOrthogonalSet(2, 3), () => new NonNegativeOrthogonalSet(2, 3), () => new DisjointSupportSet(2, 3),
            () => new ProductSet(),
    }, make => Assert.Throws<ArgumentException>(make));

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(1e6)]
    [InlineData(1e100)]
    public void SelectionKeepsItsSumAndOrderAtEveryLengthAndScale(double scale)
    {
        var random = new RandomStream(6);
        for (int length = 1; length < 150; length++)
        {
            int selected = 1 + random.Next(length);
            var set = new SelectionSet(length, selected);
            double[] point = [.. Enumerable.Range(0, length)
                .Select(_ => scale * (length % 2 == 0 ? random.Next(4) : Math.Exp(3 * random.NextGaussian())))];
            double[] projected = [.. point], rounded = [.. point];
            set.Project(projected);
            set.Round(rounded);
            Assert.Equal(selected, projected.Sum(), 1e-9);
            Assert.Equal(projected.Order(), point.Zip(projected).OrderBy(pair => pair.First).Select(pair => pair.Second));
            Assert.Equal(point.OrderDescending().Take(selected),
                point.Where((_, index) => rounded[index] == 1).OrderDescending());
        }
    }
}
