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
        return Reading.Run(source, options, reading => List(reading, options).Finish(reading, options), cancellation);
    }

    private static ListedGraph List(Reading reading, GraphReadOptions options)
    {
        FileFormat format = FormatDetector.Detect(reading);
        if (format == FileFormat.Auto && reading.Options.Format == FileFormat.Auto)
            format = DetectText(reading);
        return format switch
        {
            FileFormat.Dimacs => DimacsFile.Read(reading),
            FileFormat.Metis => MetisFile.Read(reading),
            FileFormat.GraphML => GraphMLFile.Read(reading, options),
            FileFormat.MatrixMarket => FromMatrixMarket(reading, options),
            _ when FormatDetector.IsArray(format) => ArrayInputs.ReadGraph(reading, format),
            _ => FromRows(reading, format),
        };
    }

    /// <summary>The text formats that have no mark at their start, or <see cref="FileFormat.Auto"/> for rows of cells.</summary>
    internal static FileFormat DetectText(Reading reading)
    {
        if (reading.Options is not GraphReadOptions { Ends.Count: > 0 })
            ForeignFormats.RefuseGraphByName(reading);
        if (DimacsFile.IsRecognised(reading))
        {
            reading.Guess("format", "the file was read as DIMACS", "it starts with a problem line", "--format edges");
            return FileFormat.Dimacs;
        }
        string extension = reading.Source.Extension;
        if (extension is not (".graph" or ".mgraph" or ".metis"))
            return FileFormat.Auto;
        reading.Guess("format", "the file was read as METIS", $"its name ends in {extension}", "--format edges");
        return FileFormat.Metis;
    }

    private static ListedGraph FromMatrixMarket(Reading reading, GraphReadOptions options)
    {
        MatrixMarketFile matrix = MatrixMarketFile.Read(reading);
        if (matrix.Rows != matrix.Columns)
            throw reading.Error($"a graph's matrix must be square, but this one is {matrix.Rows} by {matrix.Columns}.");
        EntryList edges = options.Repeats == Repeats.MustAgree ? matrix.WithRepeatsAdded(reading) : matrix.Entries;
        return new ListedGraph(LazyNames.Numbered(matrix.Rows, 1), edges)
        {
            IsUndirected = matrix.IsSymmetric,
            ListsBothWays = matrix.IsDense,
        };
    }

    private static ListedGraph FromRows(Reading reading, FileFormat format)
    {
        if (format != FileFormat.Gset)
            DelimitedText.Prepare(reading, format, "a graph");
        // Turning a workbook into text may have used up an option.
        var options = (GraphReadOptions)reading.Options;
        TextSample sample = TextSample.Read(reading);
        if (sample.Rows.Count == 0)
        {
            string hint = sample.Comments.Count > 0 ? " If its lines that start with # or % are edges, give --no-comments." : "";
            throw reading.Error($"the file holds no edges.{hint}");
        }
        if (options.Format == FileFormat.Edges || options.Ends.Count > 0)
            return EdgeListFile.Read(reading, sample, options);
        if (options.Format == FileFormat.Gset || (options.Format == FileFormat.Auto && GsetFile.IsRecognised(reading, sample)))
            return GsetFile.Read(reading, sample);
        var table = new AdjacencyFile(reading, sample);
        bool isTable = options.Format == FileFormat.Adjacency || table.IsRecognised();
        return isTable ? table.Read() : EdgeListFile.Read(reading, sample, options);
    }
}
