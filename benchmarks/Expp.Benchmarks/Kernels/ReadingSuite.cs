using System.Text;
using Expp.Benchmarks.Support;
using Expp.Formats;
using nietras.SeparatedValues;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Kernels;

/// <summary>Our readers of text beside the CSV library Sep, each on one thread and from bytes in memory.</summary>
internal static class ReadingSuite
{
    public static void Run()
    {
        Table("Reading text on one thread", "File", "Expp", "Sep, to a list of numbers");
        IEnumerable<double[]> rows = Synthetic.Blobs(200_000, 20, centers: 5).Data.Chunk(20);
        byte[] table = ToBytes(rows.Select(row => string.Join(',', row.Select(cell => $"{cell:f6}"))));
        double tableSeconds = Clock.Best(() => TableReader.Read(InputSource.FromBytes("table.csv", table)));
        Row("200,000 rows of 20 decimals, to a checked matrix", Time(tableSeconds), Time(TimeSep<double>(table)));

        byte[] edges = ToBytes(Synthetic.Edges(200_000, 2_000_000, planted: 0).Select(edge => $"{edge.From},{edge.To}"));
        var oneThread = new GraphReadOptions { Threads = 1 };
        double graphSeconds = Clock.Best(() => GraphReader.Read(InputSource.FromBytes("edges.csv", edges), oneThread));
        Row("2,000,000 numbered edges, to a sorted and merged graph", Time(graphSeconds), Time(TimeSep<int>(edges)));
    }

    private static byte[] ToBytes(IEnumerable<string> lines) => Encoding.UTF8.GetBytes(string.Join('\n', lines));

    private static double TimeSep<T>(byte[] text) where T : ISpanParsable<T> => Clock.Best(() =>
    {
        using SepReader reader = Sep.New(',').Reader(options => options with { HasHeader = false }).From(text);
        List<T> numbers = [];
        foreach (SepReader.Row row in reader)
        {
            for (int column = 0; column < row.ColCount; column++)
                numbers.Add(row[column].Parse<T>());
        }
    });
}
