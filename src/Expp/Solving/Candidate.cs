using System.Runtime.InteropServices;

namespace Expp.Solving;

/// <summary>
/// One start's feasible answer, flat so that it can travel between processes. The problem gives the arrays their meaning.
/// </summary>
/// <param name="Cost">Lower is better.</param>
/// <param name="Choices">The discrete part: labels, partners, members.</param>
/// <param name="Values">The continuous part.</param>
internal sealed record Candidate(double Cost, int[] Choices, double[] Values)
{
    /// <summary>Costs this close are equal, so that rounding, and with it the data's scale, never breaks a tie.</summary>
    private const double TieTolerance = 1e-12;

    public Candidate(double cost, int[] choices) : this(cost, choices, [])
    {
    }

    /// <summary>The index of the start that found it. The search sets this.</summary>
    public int Start { get; init; }

    public StageReport[] Trace { get; init; } = [];

    public static Candidate Read(BinaryReader reader) =>
        new(reader.ReadDouble(), Read<int>(reader), Read<double>(reader))
        {
            Start = reader.ReadInt32(),
            Trace = Read<StageReport>(reader),
        };

    public bool Beats(Candidate other) => Cost < other.Cost && other.Cost - Cost > TieTolerance * Math.Abs(Cost);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Cost);
        Write(writer, Choices);
        Write(writer, Values);
        writer.Write(Start);
        Write(writer, Trace);
    }

    private static T[] Read<T>(BinaryReader reader) where T : unmanaged
    {
        var items = new T[reader.ReadInt32()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
        return items;
    }

    private static void Write<T>(BinaryWriter writer, T[] items) where T : unmanaged
    {
        writer.Write(items.Length);
        writer.Write(MemoryMarshal.AsBytes(items.AsSpan()));
    }
}
