using Expp.Numerics;

namespace Expp.Tests.Numerics;

public class TransportTests
{
    [Fact]
    public void MatchesEnumerationFromAnyPricesAndStaysFeasibleInAHurry()
    {
        var random = new RandomStream(3);
        for (int trial = 0; trial < 300; trial++)
        {
            int rows = 1 + random.Next(6), columns = 1 + random.Next(4), slack = 1 + trial % 3;
            int[] sizes = Sizes([.. Enumerable.Range(0, rows).Select(_ => random.Next(columns))], columns), chosen = new int[rows];
            int[] minimum = [.. sizes.Select(size => Math.Max(size - random.Next(slack), 0))], maximum = [.. sizes.Select(size => Math.Min(size + random.Next(slack), rows))];
            double[] entries = [.. Enumerable.Range(0, rows * columns).Select(_ => trial % 2 == 0 ? random.Next(3) : random.NextGaussian())];
            double[] prices = [.. sizes.Select(_ => trial % 5 < 2 ? 0 : random.NextGaussian())];
            var (costs, transport, paths) = (new Block<double>(entries, rows, columns), new Transport<double>(rows, columns), 0);
            bool Fits(int[] labels) => Sizes(labels, columns).Index().All(size => size.Item >= minimum[size.Index] && size.Item <= maximum[size.Index]);
            double Cost(int[] labels) => labels.Select((label, row) => costs[row, label]).Sum();

            transport.Minimize(costs, minimum, maximum, prices, chosen, () => paths++ >= trial % 2);
            Assert.True(Fits(chosen));
            transport.Minimize(costs, minimum, maximum, prices, chosen);
            Assert.True(Fits(chosen));
            double best = Enumerable.Range(0, (int)Math.Pow(columns, rows))
                .Select(code => Enumerable.Range(0, rows).Select(row => code / (int)Math.Pow(columns, row) % columns).ToArray()).Where(Fits).Min(Cost);
            Assert.Equal(best, Cost(chosen), 1e-12);
            double dual = Enumerable.Range(0, rows).Sum(row => prices.Select((price, column) => costs[row, column] + price).Min())
                - prices.Select((price, column) => price * (price > 0 ? maximum : minimum)[column]).Sum();
            Assert.Equal(best, dual, 1e-9);
        }
    }

    [Fact]
    public void RefusesSizesThatCannotBeMet() => Assert.Throws<ArgumentException>(() =>
        new Transport<float>(3, 2).Minimize(new(new float[6], 3, 2), [0, 0], [1, 1], new double[2], new int[3]));

    private static int[] Sizes(int[] labels, int columns) => [.. Enumerable.Range(0, columns).Select(column => labels.Count(label => label == column))];
}
