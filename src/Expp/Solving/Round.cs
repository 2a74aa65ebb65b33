namespace Expp.Solving;

/// <summary>What a round of starts found, and whether it ends the search.</summary>
/// <param name="Candidates">In order of their starts.</param>
/// <param name="ProvenAt">The first start that met a bound, or <see cref="int.MaxValue"/>.</param>
/// <param name="Spent">Whether the time ran out or the search was cancelled.</param>
/// <param name="Cancelled">Whether it was cancelled.</param>
/// <param name="Threads">How many threads took part.</param>
internal sealed record Round(List<Candidate> Candidates, int ProvenAt, bool Spent, bool Cancelled, int Threads)
{
    /// <summary>Joins every process's share. All of them get the same round, and so make the same decisions.</summary>
    public Round Join(ISearchGroup group)
    {
        Round[] shares = [.. group.Exchange(ToBytes()).Select(FromBytes)];
        return new Round(
            [.. shares.SelectMany(share => share.Candidates).OrderBy(candidate => candidate.Start)],
            shares.Min(share => share.ProvenAt),
            shares.Any(share => share.Spent),
            shares.Any(share => share.Cancelled),
            shares.Sum(share => share.Threads));
    }

    private static Round FromBytes(byte[] message)
    {
        using var reader = new BinaryReader(new MemoryStream(message));
        List<Candidate> candidates = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => Candidate.Read(reader))];
        return new Round(candidates, reader.ReadInt32(), reader.ReadBoolean(), reader.ReadBoolean(), reader.ReadInt32());
    }

    private byte[] ToBytes()
    {
        using var message = new MemoryStream();
        using var writer = new BinaryWriter(message);
        writer.Write(Candidates.Count);
        Candidates.ForEach(candidate => candidate.Write(writer));
        writer.Write(ProvenAt);
        writer.Write(Spent);
        writer.Write(Cancelled);
        writer.Write(Threads);
        return message.ToArray();
    }
}
