using System.Numerics;
using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>
/// Received vectors y = Hx + noise, and their channels. A batch may have any number of axes, such as the symbols and subcarriers
/// of an OFDM grid. The arrays are not copied, so leave them unchanged.
/// </summary>
public sealed class MimoBatch
{
    private readonly ReadOnlyMemory<Complex> channels;
    private readonly ReadOnlyMemory<Complex> received;
    private readonly BatchAxes channelAxes;
    private readonly int[] shape;
    private ReadOnlyMemory<double> noiseVariances;
    private BatchAxes? noiseAxes;
    private ReadOnlyMemory<double> priors;

    /// <summary>Takes two arrays in row-major order, for m antennas and n streams.</summary>
    /// <param name="channels">H.</param>
    /// <param name="channelShape">
    /// (batch…, m, n). One channel serves all along a batch axis that has length 1 or is left out at the front, so (m, n) serves
    /// every vector.
    /// </param>
    /// <param name="received">Y.</param>
    /// <param name="receivedShape">(batch…, m), or (batch…, m, 1) for vectors held as columns. (m) is one vector.</param>
    /// <exception cref="ArgumentException">The shapes disagree, or an entry is not finite.</exception>
    public MimoBatch(ReadOnlyMemory<Complex> channels, IReadOnlyList<int> channelShape,
        ReadOnlyMemory<Complex> received, IReadOnlyList<int> receivedShape)
    {
        ArgumentNullException.ThrowIfNull(channelShape);
        ArgumentNullException.ThrowIfNull(receivedShape);
        string shapes = $"H has shape {BatchAxes.Describe(channelShape)} and Y has shape {BatchAxes.Describe(receivedShape)}";
        Require.That(channelShape.Count >= 2 && receivedShape.Count >= 1,
            $"{shapes}, but H must be (m, n) or (batch..., m, n), and Y must be (m) or (batch..., m).");
        Require.That(channelShape.Concat(receivedShape).All(length => length > 0), $"{shapes}, but neither may be empty.");
        bool fillsShapes = channels.Length == BatchAxes.Size(channelShape) && received.Length == BatchAxes.Size(receivedShape);
        Require.That(fillsShapes, $"{shapes}, but they hold {channels.Length} and {received.Length} entries.");
        Antennas = channelShape[^2];
        Streams = channelShape[^1];

        // MATLAB has no arrays of one dimension, and NumPy's H @ x gives columns too.
        bool holdsColumns = receivedShape is [.., var rows, 1] && rows == Antennas && Antennas > 1;
        Require.That(holdsColumns || receivedShape[^1] == Antennas,
            $"{shapes}, but the last length of Y must be the number of antennas, {Antennas}: H is (m, n) or (batch..., m, n).");
        shape = [.. receivedShape.SkipLast(holdsColumns ? 2 : 1).DefaultIfEmpty(1)];
        Count = received.Length / Antennas;
        channelAxes = BatchAxes.Fit([.. channelShape.SkipLast(2)], shape)
            ?? throw new ArgumentException($"{shapes}, but there must be one channel, or one for each vector. "
                + "To share a channel along a batch axis, give H a length of 1 there.");
        ComplexVectors.RequireFinite(channels.Span, "H");
        ComplexVectors.RequireFinite(received.Span, "Y");
        this.channels = channels;
        this.received = received;
    }

    /// <summary>The number of received vectors.</summary>
    public int Count { get; }

    /// <summary>The lengths of the batch's axes. Results list the vectors in row-major order over them.</summary>
    public IReadOnlyList<int> Shape => Array.AsReadOnly(shape);

    /// <summary>m, the length of a received vector.</summary>
    public int Antennas { get; }

    /// <summary>n, the number of symbols sent at once.</summary>
    public int Streams { get; }

    /// <summary>How many different channels there are.</summary>
    internal int ChannelCount => channels.Length / (Antennas * Streams);

    internal bool HasNoiseVariances => noiseAxes is not null;

    /// <summary>How many priors each vector has, which is 0 without a decoder.</summary>
    internal int PriorsPerVector => priors.Length / Count;

    /// <summary>The same batch with a noise variance for each vector.</summary>
    /// <param name="variances">E|noise|² of one complex sample, in row-major order. A variance may be 0.</param>
    /// <param name="shape">The batch's shape. One variance serves all along an axis, as a channel can.</param>
    /// <exception cref="ArgumentException">The shape does not fit the batch, or a variance is negative or not finite.</exception>
    public MimoBatch WithNoiseVariances(ReadOnlyMemory<double> variances, IReadOnlyList<int> shape)
    {
        int[] axes = RequireFilled(variances, shape, "noise variances");
        BatchAxes? fitted = BatchAxes.Fit(axes, this.shape);
        if (fitted is null && axes is [.. var beforeColumn, 1])
            fitted = BatchAxes.Fit(beforeColumn, this.shape);
        if (fitted is null)
            throw new ArgumentException($"The noise variances have shape {BatchAxes.Describe(axes)}, but there must be one, "
                + $"or one for each vector, in the shape {BatchAxes.Describe(this.shape)}.");
        for (int place = 0; place < variances.Length; place++)
        {
            double variance = variances.Span[place];
            if (!(variance >= 0 && double.IsFinite(variance)))
                throw Require.Refusal($"Noise variance {place} (counted from 0) is {variance}. It must be finite and 0 or more.");
        }
        var copy = (MimoBatch)MemberwiseClone();
        copy.noiseVariances = variances;
        copy.noiseAxes = fitted;
        return copy;
    }

    /// <summary>The same batch with what a decoder already believes of each bit. The LLRs that come back include it.</summary>
    /// <param name="llrs">ln P(1)/P(0) for each bit of each vector, in row-major order.</param>
    /// <param name="shape">(batch…, bits), or (batch…, n, bits of one symbol).</param>
    /// <exception cref="ArgumentException">The shape does not fit the batch, or an entry is not finite.</exception>
    public MimoBatch WithPriors(ReadOnlyMemory<double> llrs, IReadOnlyList<int> shape)
    {
        int[] axes = RequireFilled(llrs, shape, "priors");
        bool byVector = axes.Length >= 1 && IsBatchShape(axes[..^1]);
        bool byStream = axes is [.. var leading, var streams, _] && streams == Streams && IsBatchShape(leading);
        // One vector's priors cannot be mistaken for another's, so a column will do too.
        bool isColumn = Count == 1 && axes is [_, 1];
        if (llrs.IsEmpty || !(byVector || byStream || isColumn))
            throw new ArgumentException($"The priors have shape {BatchAxes.Describe(axes)}, but they must have the batch's "
                + $"axes, {BatchAxes.Describe(this.shape)}, and then one for the bits.");
        SymbolPriors.RequireFinite(llrs.Span);
        var copy = (MimoBatch)MemberwiseClone();
        copy.priors = llrs;
        return copy;
    }

    internal int ChannelIndex(int vector) => channelAxes.ItemOf(vector);

    internal ReadOnlySpan<Complex> Channel(int vector) =>
        channels.Span.Slice(ChannelIndex(vector) * Antennas * Streams, Antennas * Streams);

    internal ReadOnlySpan<Complex> Received(int vector) => received.Span.Slice(vector * Antennas, Antennas);

    internal double NoiseVariance(int vector) => noiseVariances.Span[noiseAxes!.ItemOf(vector)];

    internal ReadOnlySpan<double> Priors(int vector) => priors.Span.Slice(vector * PriorsPerVector, PriorsPerVector);

    /// <summary>
    /// Each stream's least-squares estimate, once what the other streams' symbols contribute is taken from the vector.
    /// </summary>
    internal Complex[] CancelInterference(int vector, ReadOnlySpan<Complex> symbols)
    {
        var leftOver = new Complex[Antennas];
        var estimates = new Complex[Streams];
        ComplexVectors.Subtract(Channel(vector), Received(vector), symbols, leftOver);
        ComplexVectors.MatchedFilter(Channel(vector), leftOver, estimates, new double[Streams]);
        for (int stream = 0; stream < Streams; stream++)
            estimates[stream] += symbols[stream];
        return estimates;
    }

    private static int[] RequireFilled(ReadOnlyMemory<double> values, IReadOnlyList<int> shape, string name)
    {
        ArgumentNullException.ThrowIfNull(shape);
        Require.That(values.Length == BatchAxes.Size(shape),
            $"The {name} have shape {BatchAxes.Describe(shape)}, but they hold {values.Length} entries.");
        return [.. shape];
    }

    /// <summary>Whether these are the batch's axes, but for any of length 1.</summary>
    private bool IsBatchShape(int[] axes) => axes.Where(length => length != 1).SequenceEqual(shape.Where(length => length != 1));
}
