using System.IO.Compression;

namespace Expp.Formats.Opening;

/// <summary>
/// Unpacks gzip or zlib data, and refuses it if it is cut short, which .NET does only under a process-wide switch. The
/// decompressor is offered one byte beyond the end: a finished one leaves it alone, and an unfinished one wants more.
/// </summary>
internal sealed class InflatingStream : ForwardStream
{
    /// <summary>No deflate stream grows by more than this.</summary>
    public const int LargestRatio = 1032;

    private readonly ProbedStream packed;
    private readonly Stream unpacked;
    private bool ended;

    public InflatingStream(Stream source, bool gzip)
    {
        packed = new ProbedStream(source);
        unpacked = gzip ? new GZipStream(packed, CompressionMode.Decompress) : new ZLibStream(packed, CompressionMode.Decompress);
    }

    public override int Read(Span<byte> buffer)
    {
        if (ended || buffer.IsEmpty)
            return 0;
        int read;
        try
        {
            read = unpacked.Read(buffer);
        }
        catch (InvalidDataException error)
        {
            throw Damaged(error);
        }
        if (packed.ReadsPastEnd > (read > 0 ? 0 : 1))
            throw Damaged(null);
        ended = read == 0;
        return read;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            unpacked.Dispose();
            packed.Dispose();
        }
        base.Dispose(disposing);
    }

    private InvalidDataException Damaged(Exception? cause) =>
        new($"the compressed data is {(packed.ReadsPastEnd > 0 ? "cut short" : "damaged")}. Copy or download it again.", cause);

    private sealed class ProbedStream(Stream source) : ForwardStream
    {
        public int ReadsPastEnd { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            int read = source.Read(buffer);
            if (read > 0 || buffer.IsEmpty || ReadsPastEnd++ > 0)
                return read;
            buffer[0] = 0xAA;
            return 1;
        }
    }
}
