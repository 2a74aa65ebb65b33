using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Expp.Numerics;

/// <summary>
/// Threads that share loops. Unlike <see cref="Parallel"/>, a loop allocates nothing and starts within a microsecond, so it
/// can sit inside an iteration. For the same answer on any team, let each index own its output, and add partial sums in
/// index order over chunks whose size does not depend on <see cref="Threads"/>.
/// </summary>
internal sealed unsafe class Team(int threads) : IDisposable
{
    /// <summary>Waking a sleeping thread takes about this long, so spinning for less would not pay.</summary>
    private static readonly TimeSpan SpinTime = TimeSpan.FromMicroseconds(150);

    private readonly object gate = new();
    private readonly ManualResetEventSlim finished = new(false, spinCount: 1000);
    private delegate*<void*, int, void> invoke;
    private void* job;
    private int total, unclaimed, unfinished, running, sleepers, helpers;
    private volatile bool disposed;
    private ExceptionDispatchInfo? failure;

    /// <summary>Runs every loop on the calling thread.</summary>
    public static Team Single { get; } = new(1);

    public int Threads => threads;

    /// <summary>
    /// This team if a loop of about this many arithmetic operations repays sharing, and otherwise the caller alone.
    /// </summary>
    public Team IfWorth(double operations) => operations >= 50_000 ? this : Single;

    public void For(int count, Action<int> body) => For(count, body, static (body, index) => body(index));

    /// <summary>
    /// Runs <paramref name="body"/> on consecutive ranges (first, end) of at most <paramref name="chunk"/> indices.
    /// </summary>
    public void ForRanges<TState>(int count, int chunk, TState state, Action<TState, int, int> body) =>
        For((int)((count + (chunk - 1L)) / chunk), (count, chunk, state, body), static (loop, index) =>
            loop.body(loop.state, index * loop.chunk, (int)Math.Min((index + 1L) * loop.chunk, loop.count)));

    /// <summary>
    /// Runs <paramref name="body"/> for each index. A static lambda allocates nothing. A nested loop runs in place.
    /// </summary>
    public void For<TState>(int count, TState state, Action<TState, int> body)
    {
        if (threads == 1 || count <= 1 || Interlocked.Exchange(ref running, 1) == 1)
        {
            for (int index = 0; index < count; index++)
                body(state, index);
            return;
        }
        // The job stays on this stack until every index has finished, so helpers can reach it by pointer.
        (TState, Action<TState, int>) local = (state, body);
        job = Unsafe.AsPointer(ref local);
        invoke = &Invoke<TState>;
        Share(count);
    }

    public void Dispose()
    {
        disposed = true;
        Wake();
    }

    private static void Invoke<TState>(void* job, int index)
    {
        ref var local = ref Unsafe.AsRef<(TState State, Action<TState, int> Body)>(job);
        local.Body(local.State, index);
    }

    private void Share(int count)
    {
        for (; helpers < Math.Min(threads, count) - 1; helpers++)
            new Thread(Help) { IsBackground = true, Name = "Expp" }.Start();
        (total, unfinished, failure) = (count, count, null);
        finished.Reset();
        Interlocked.Exchange(ref unclaimed, count);
        if (Volatile.Read(ref sleepers) > 0)
            Wake();
        Work();
        finished.Wait();
        ExceptionDispatchInfo? thrown = failure;
        Volatile.Write(ref running, 0);
        thrown?.Throw();
    }

    private void Work()
    {
        for (int left; (left = Volatile.Read(ref unclaimed)) > 0;)
        {
            if (Interlocked.CompareExchange(ref unclaimed, left - 1, left) != left)
                continue;
            try
            {
                if (failure is null)
                    invoke(job, total - left);
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
            if (Interlocked.Decrement(ref unfinished) == 0)
                finished.Set();
        }
    }

    private void Help()
    {
        while (!disposed)
        {
            Work();
            long idleSince = Stopwatch.GetTimestamp();
            while (Volatile.Read(ref unclaimed) == 0 && Stopwatch.GetElapsedTime(idleSince) < SpinTime)
                Thread.SpinWait(4);
            if (Volatile.Read(ref unclaimed) == 0)
                Sleep();
        }
    }

    private void Sleep()
    {
        lock (gate)
        {
            Interlocked.Increment(ref sleepers);
            if (Volatile.Read(ref unclaimed) == 0 && !disposed)
                Monitor.Wait(gate);
            Interlocked.Decrement(ref sleepers);
        }
    }

    private void Wake()
    {
        lock (gate)
            Monitor.PulseAll(gate);
    }
}
