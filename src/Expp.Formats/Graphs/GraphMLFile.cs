using System.Text;
using System.Xml;
using Expp.Formats.Opening;
using Expp.Formats.Sparse;
using Expp.Formats.Text;

namespace Expp.Formats.Graphs;

/// <summary>Reads the nodes, edges and weights of a GraphML file. Nested graphs are flattened.</summary>
internal sealed class GraphMLFile(Reading reading, XmlReader xml)
{
    private readonly Dictionary<string, int> nodes = [];
    private readonly List<string> names = [], otherNumbers = [];
    private readonly Dictionary<int, long> undeclared = [];
    private readonly EntryList edges = new();
    private string? weightKey;
    private double defaultWeight = 1;
    private bool directedByDefault;
    private int graphs;

    private long Line => ((IXmlLineInfo)xml).LineNumber;

    public static ListedGraph Read(Reading reading)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var file = new OpenFile(reading.Source);
        try
        {
            // A DTD is skipped unread, so no entity is ever expanded or fetched.
            using var xml = XmlReader.Create(file.Content,
                new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null });
            return new GraphMLFile(reading, xml).ReadAll(file);
        }
        catch (XmlException error)
        {
            throw reading.Error(error.LineNumber, $"the XML is not well formed. {Wording.Quote(error.Message)}");
        }
    }

    private ListedGraph ReadAll(OpenFile file)
    {
        if (xml.MoveToContent() != XmlNodeType.Element || xml.LocalName != "graphml")
            throw reading.Error(Line, $"this XML file holds {Wording.Quote(xml.Name)}, not GraphML.");
        string space = xml.NamespaceURI;
        for (long read = 1; xml.Read(); read++)
        {
            if (read % 4096 == 0)
                reading.Report(file.Fraction);
            if (xml.NodeType == XmlNodeType.Element && xml.NamespaceURI == space)
                ReadElement();
        }
        foreach (var (node, line) in undeclared)
            throw reading.Error(line, $"the edge's end {Wording.Quote(names[node])} is not declared as a node.");
        if (weightKey is null && reading.Options.Variable is { } wanted)
            throw reading.Error($"there is no edge attribute {Wording.Quote(wanted)}, only: {Wording.List(otherNumbers)}.");
        if (weightKey is null && otherNumbers.Count > 0)
            reading.Warn(
                $"the edges were read without weights. --variable takes them from one of: {Wording.List(otherNumbers)}.");
        return new ListedGraph(names, edges);
    }

    private void ReadElement()
    {
        switch (xml.LocalName)
        {
            case "key" when xml.GetAttribute("for") is null or "edge" or "all":
                string name = xml.GetAttribute("attr.name") ?? Required("id");
                if (name.Equals(reading.Options.Variable ?? "weight", StringComparison.OrdinalIgnoreCase))
                    (weightKey, defaultWeight) = (Required("id"), Number("default", null) ?? 1);
                else if (xml.GetAttribute("attr.type") is "int" or "long" or "float" or "double")
                    otherNumbers.Add(name);
                break;
            case "graph" when xml.Depth == 1:
                directedByDefault = ++graphs == 1
                    ? xml.GetAttribute("edgedefault") != "undirected"
                    : throw reading.Error(Line, "the file holds more than one graph. Save each to a file of its own.");
                break;
            case "node":
                undeclared.Remove(Node(Required("id")));
                break;
            case "edge":
                var (source, target, line) = (Node(Required("source")), Node(Required("target")), Line);
                bool directed = xml.GetAttribute("directed") is { } flag ? flag is "true" or "1" : directedByDefault;
                double weight = (weightKey is null ? null : Number("data", weightKey)) ?? defaultWeight;
                edges.Add(source, target, weight, line);
                if (!directed && source != target && reading.Options is GraphReadOptions { Directed: true })
                    edges.Add(target, source, weight, line);
                break;
            case "hyperedge":
                throw reading.Error(Line, "hyperedges cannot be read. Replace them by edges.");
        }
    }

    /// <summary>The number in this element's child of that name and key, if it has one. Moves to the element's end.</summary>
    private double? Number(string child, string? key)
    {
        double? number = null;
        bool wanted = false;
        for (int depth = xml.IsEmptyElement ? int.MaxValue : xml.Depth; depth < int.MaxValue && xml.Read() && xml.Depth > depth;)
        {
            if (xml.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
                wanted = xml.NodeType == XmlNodeType.Element && xml.LocalName == child && xml.GetAttribute("key") == key;
            else if (wanted && xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
            {
                byte[] text = Encoding.UTF8.GetBytes(xml.Value.Trim());
                number = NumberStyle.Plain.Read(text, out double value) == CellKind.Number
                    ? value
                    : throw reading.Error(Line, NumberStyle.Plain.Complaint(text));
            }
        }
        return number;
    }

    private int Node(string name)
    {
        if (nodes.TryAdd(name, names.Count))
        {
            undeclared[names.Count] = Line;
            names.Add(name);
        }
        return nodes[name];
    }

    private string Required(string attribute) =>
        xml.GetAttribute(attribute) ?? throw reading.Error(Line, $"the {xml.LocalName} has no '{attribute}'.");
}
