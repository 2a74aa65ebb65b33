using Expp.Numerics;
using Expp.Problems.Clustering;

namespace Expp.Tests.Problems.Clustering;

public class NeighborListsTests
{
    [Theory]
    [InlineData(2, 1.0)]
    [InlineData(16, 0.95)]
    public void ListsHoldTheNearestItemsThatSortingFinds(int columns, double leastShare)
    {
        var space = new VectorSpace(Blobs.Make([3000], columns, 0).Data, null, isNegated: false);
        var lists = new NeighborLists(space, Team.Single);
        double share = Enumerable.Range(0, 50).Average(item => Enumerable.Range(0, space.Count)
            .OrderBy(other => space.Between(item, other)).Skip(1).Take(lists.Length)
            .Intersect(lists[item].ToArray()).Count() / (double)lists.Length);
        Assert.InRange(share, leastShare, 1);
    }

    [Fact]
    public void AListLeadsOutOfAHeapOfEqualRows()
    {
        var heaps = new DenseMatrix(300, 1, [.. Enumerable.Range(0, 300).Select(row => (double)(row % 10))]);
        var lists = new NeighborLists(new VectorSpace(heaps, null, isNegated: false), Team.Single);
        Assert.Equal([0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5], lists[0].ToArray().Select(row => row % 10));
    }
}
