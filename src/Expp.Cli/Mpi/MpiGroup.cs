using System.Diagnostics;
using System.Text;
using Expp.Cli.Running;
using Expp.Solving;

namespace Expp.Cli.Mpi;

/// <summary>Raised on every rank once one of them has failed.</summary>
internal sealed class RankFailedException(Failure failure) : Exception(failure.Message)
{
    public Failure Failure => failure;
}

/// <summary>
/// The ranks of an MPI job. There is one kind of message, in which every rank hears from every other. Each carries an exit
/// code, so a rank that fails answers the others' next exchange, whichever it is, and none of them waits for ever.
/// </summary>
internal sealed unsafe class MpiGroup : ISearchGroup, IDisposable
{
    /// <summary>MPI's own waits spin, which takes a core from any rank that still works. Ours sleep after this long.</summary>
    private static readonly TimeSpan SpinTime = TimeSpan.FromMilliseconds(20);

    public MpiGroup()
    {
        Launcher.RefuseOpenMpi();
        Mpich.Load();
        Mpich.Begin(0, 0, Mpich.ThreadSerialized, out _);
        Mpich.Rank(Mpich.World, out int rank);
        Mpich.Size(Mpich.World, out int size);
        (Rank, Size) = (rank, size);
        Launcher.CheckSize(size);
    }

    public int Rank { get; }

    public int Size { get; }

    public byte[][] Exchange(byte[] message)
    {
        var (messages, failure) = Exchange(ExitCode.Solved, message);
        return failure is null ? messages : throw new RankFailedException(failure);
    }

    /// <summary>Ends the job on every rank, with one message, and returns the exit code.</summary>
    public int Fail(Exception exception, Terminal own)
    {
        Failure failure = exception is RankFailedException heard ? heard.Failure : Failure.From(exception);
        if (failure.Code == ExitCode.Fault)
        {
            // Nothing about this rank can be trusted now, so it does not wait for the others.
            (failure with { Message = $"Rank {Rank}: {failure.Message}" }).Tell(own);
            Mpich.Abort(Mpich.World, failure.Code);
        }
        if (exception is not RankFailedException)
            failure = Exchange(failure.Code, Encoding.UTF8.GetBytes(failure.Message)).Failure!;
        return failure.Tell(Rank == 0 ? own : Terminal.Silent);
    }

    public void Dispose() => Mpich.End();

    private static void Wait(int request)
    {
        long began = Stopwatch.GetTimestamp();
        for (
            Mpich.Test(ref request, out int done, Mpich.IgnoreStatus);
            done == 0;
            Mpich.Test(ref request, out done, Mpich.IgnoreStatus))
            Thread.Sleep(Stopwatch.GetElapsedTime(began) < SpinTime ? 0 : 1);
    }

    private (byte[][] Messages, Failure? Failure) Exchange(int code, byte[] message)
    {
        var (own, headers) = (new Header(code, message.Length), new Header[Size]);
        fixed (Header* all = headers)
        {
            Mpich.GatherEqual(&own, 2, Mpich.Int, all, 2, Mpich.Int, Mpich.World, out int request);
            Wait(request);
        }
        long total = headers.Sum(header => (long)header.Length);
        if (total > Array.MaxLength)
            return (
                [],
                new Failure(
                    ExitCode.BadInput,
                    $"The ranks would exchange {total >> 20} MiB at once, but --mpi allows 2047. Use fewer ranks or --restarts.")
            );
        int[] counts = [.. headers.Select(header => header.Length)], offsets = new int[Size];
        for (int rank = 1; rank < Size; rank++)
            offsets[rank] = offsets[rank - 1] + counts[rank - 1];
        var joined = new byte[total];
        fixed (byte* sent = message, received = joined)
        fixed (int* lengths = counts, places = offsets)
        {
            // All ranks are here by now, so this wait is for the transfer alone, and must not sleep.
            Mpich.Gather(sent, message.Length, Mpich.Byte, received, lengths, places, Mpich.Byte, Mpich.World, out int request);
            for (int done = 0; done == 0; Thread.Sleep(0))
                Mpich.Test(ref request, out done, Mpich.IgnoreStatus);
        }
        byte[][] messages =
        [
            .. counts.Select((count, rank) => count == total ? joined : joined[offsets[rank]..(offsets[rank] + count)]),
        ];
        int failed = Array.FindIndex(headers, header => header.Code != ExitCode.Solved);
        return (
            messages,
            failed < 0
                ? null
                : new Failure(
                    headers[failed].Code, (failed > 0 ? $"Rank {failed}: " : "") + Encoding.UTF8.GetString(messages[failed])));
    }

    private readonly record struct Header(int Code, int Length);
}
