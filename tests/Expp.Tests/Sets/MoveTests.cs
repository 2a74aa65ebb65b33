using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Sets;

namespace Expp.Tests.Sets;

public class MoveTests
{
    public static TheoryData<string> Names => EverySetTests.FiniteNames;

    [Theory]
    [MemberData(nameof(Names))]
    public void MovesLeadToOtherMembersAndReachEveryNearestOne(string name)
    {
        SetCase example = SetCases.All[name];
        double[] member = example.Members[example.Members.Length / 2];
        var moves = new Neighbors(member, new double[member.Length]);
        example.Set.ListMoves(member, moves);
        static double Apart(double[] first, double[] second) => Math.Round(TensorPrimitives.Distance<double>(first, second), 9);
        Assert.All(moves.Found, found => Assert.True(example.Distance(found) < 1e-12 && Apart(found, member) > 0));
        Assert.All(
            example.Members.GroupBy(other => Apart(other, member)).OrderBy(group => group.Key).Skip(1).Take(1)
                .SelectMany(group => group),
            nearest => Assert.Contains(moves.Found, found => Apart(found, nearest) == 0));
    }

    [Fact]
    public void AShortlistKeepsTheBestExchange()
    {
        var (set, random) = (new SelectionSet(60, 25), new RandomStream(1));
        double[] costs = [.. Enumerable.Range(0, 60).Select(_ => random.NextGaussian())];
        double[] member = [.. Enumerable.Range(0, 60).Select(index => index < 25 ? 1.0 : 0)];
        var moves = new Neighbors(member, costs);
        set.ListMoves(member, moves);
        Assert.InRange(moves.Found.Count, 1, 25 * 35 / 2);
        Assert.All(moves.Found, found => Assert.True(set.Contains(found)));
        double expected = costs[..25].Sum() - costs[..25].Max() + costs[25..].Min();
        Assert.Equal(expected, moves.Found.Min(found => TensorPrimitives.Dot<double>(found, costs)), 1e-12);
    }

    private sealed class Neighbors(double[] member, double[] costs) : MoveList
    {
        public List<double[]> Found { get; } = [];

        public override void Add(scoped ReadOnlySpan<Change> move)
        {
            Found.Add([.. member]);
            foreach (Change change in move)
                Found[^1][Offset + change.Index] = change.Value;
        }

        public override double Estimate(Change change) =>
            costs[Offset + change.Index] * (change.Value - member[Offset + change.Index]);
    }
}
