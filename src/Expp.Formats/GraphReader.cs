using Expp.Formats.Arrays;
using Expp.Formats.Graphs;
using Expp.Formats.Opening;
using Expp.Formats.Sparse;
using Expp.Formats.Tables;
using Expp.Formats.Text;

namespace Expp.Formats;

/// <summary>Reads graphs: edge lists, Matrix Market, DIMACS, Gset, METIS, GraphML, and adjacency tables and arrays.</summary>
public static class GraphReader
{
    /// <summary>Reads a graph. Node ids are names, so <c>007</c> is not <c>7</c>, and no node is invented.</summary>
    /// <exception cref="InputException">The file is missing, wrong, ambiguous or too large.</exception>
    public static Graph Read(InputSource source, GraphReadOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new GraphReadOptions();
        return Reading.Run(source, options, reading => List(reading).Finish(reading, options), cancellation);
    }

    private static ListedGraph List(Reading reading)
    {
        FileFormat format = FormatDetector.Detect(reading);
        if (format == FileFormat.Auto && reading.Options.Format == FileFormat.Auto)
        {
            // Some of these would pass for an edge list, with their keywords as nodes.
            if (reading.Source.Extension is ".gml" or ".dot" or ".gv" or ".lgl" or ".net" or ".json" or ".adjlist")
            {
                throw reading.Error($"{reading.Source.Extension} graphs are not read. Save it as GraphML or an edge list, or "
                    + "give --format edges if it is one.");
            }
            format = NumberedGraphFiles.LooksLikeDimacs(reading) ? FileFormat.Dimacs
                : reading.Source.Extension is ".graph" or ".metis" ? FileFormat.Metis
                : format;
        }
        return format switch
        {
            FileFormat.Dimacs => NumberedGraphFiles.ReadDimacs(reading),
            FileFormat.Metis => NumberedGraphFiles.ReadMetis(reading),
            FileFormat.GraphML => GraphMLFile.Read(reading),
            FileFormat.MatrixMarket => FromMatrixMarket(reading),
            FileFormat.NumPy or FileFormat.Matlab or FileFormat.Idx => ArrayInputs.ReadGraph(reading, format),
            _ => FromRows(reading, format),
        };
    }

    private static ListedGraph FromMatrixMarket(Reading reading)
    {
        var (rows, columns, entries, symmetric, dense) = MatrixMarketFile.Read(reading);
        return rows == columns
            ? new ListedGraph(LazyNames.Numbered(rows, 1), entries) { IsUndirected = symmetric, ListsBothWays = dense }
            : throw reading.Error($"a graph's matrix must be square, but this one is {rows} by {columns}.");
    }

    private static ListedGraph FromRows(Reading reading, FileFormat format)
    {
        if (format != FileFormat.Gset)
            DelimitedText.Prepare(reading, format, "a graph");
        TextSample sample = TextSample.Read(reading);
        if (sample.Rows.Count == 0)
            throw reading.Error("the file holds no edges.");
        FileFormat asked = reading.Options.Format;
        if (asked == FileFormat.Gset || (asked == FileFormat.Auto && NumberedGraphFiles.LooksLikeGset(sample)))
            return NumberedGraphFiles.ReadGset(reading, sample);
        if (asked == FileFormat.Edges)
            return EdgeListFile.Read(reading, sample);
        var table = new AdjacencyFile(reading, sample);
        return asked == FileFormat.Adjacency || table.IsRecognised() ? table.Read() : EdgeListFile.Read(reading, sample);
    }
}
