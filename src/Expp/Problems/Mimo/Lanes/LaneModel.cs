using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>
/// Holds y = Hx + noise in the form that a coordinate sweep reads, in single precision and scaled so that H has unit mean power.
/// With the other streams held, ‖y − Hx‖² is Gainᵢ × |xᵢ − (Matchedᵢ − Σⱼ Couplingᵢⱼ xⱼ)|² and a constant.
/// </summary>
/// <remarks>
/// Complex rows hold real and imaginary parts in turn, and are padded with zeros to whole <see cref="RowGroup{T}"/>s.
/// </remarks>
internal sealed class LaneModel
{
    /// <summary>A column with less energy than this says nothing of its stream, and dividing by it would overflow.</summary>
    private const float SmallestGain = 1e-20f;

    /// <summary>Samples are clipped here, far beyond what any symbols could explain, so that their squares stay finite.</summary>
    private const double LargestSample = 1e7;

    /// <summary>The products of the columns of <see cref="Channel"/>, in which each part of a stream is a column.</summary>
    private readonly Block<float> products;

    /// <summary>The columns of <see cref="Channel"/> times the real parts of y.</summary>
    private readonly float[] inPhase;

    /// <summary>The columns of <see cref="Channel"/> times the imaginary parts of y.</summary>
    private readonly float[] quadrature;

    public LaneModel(int antennas, int streams)
    {
        Antennas = antennas;
        Streams = streams;
        Channel = Block<float>.Allocate(SymbolLanes.Padded(antennas), 2 * streams);
        Coupling = Block<float>.Allocate(SymbolLanes.Padded(streams), 2 * streams);
        products = Block<float>.Allocate(2 * streams, 2 * streams);
        Received = new float[2 * Channel.Rows];
        Matched = new float[2 * Coupling.Rows];
        Gains = new float[streams];
        Spreads = new float[streams];
        inPhase = new float[2 * streams];
        quadrature = new float[2 * streams];
    }

    public int Antennas { get; }

    public int Streams { get; }

    public Block<float> Channel { get; }

    /// <summary>HᴴH with each row divided by its diagonal entry, which is then cleared.</summary>
    public Block<float> Coupling { get; }

    /// <summary>The diagonal of HᴴH.</summary>
    public float[] Gains { get; }

    /// <summary>1/√gain: how far unit noise moves a stream's estimate.</summary>
    public float[] Spreads { get; }

    public float[] Received { get; }

    /// <summary>Hᴴy, divided by the gains.</summary>
    public float[] Matched { get; }

    /// <summary>One unit of energy here, in the user's units.</summary>
    public double EnergyUnit { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetChannel(ReadOnlySpan<Complex> channel, double meanPower, Team team)
    {
        ReadOnlySpan<double> parts = ComplexVectors.Parts(channel);
        EnergyUnit = meanPower;
        double scale = 1 / Math.Sqrt(EnergyUnit);
        for (int row = 0; row < Antennas; row++)
        {
            Span<float> scaled = Channel.Row(row);
            ReadOnlySpan<double> source = parts.Slice(row * scaled.Length, scaled.Length);
            for (int part = 0; part < scaled.Length; part++)
                scaled[part] = (float)(scale * source[part]);
        }
        DenseProduct.Multiply(Channel, Channel, products, team, Transposed.Left);
        for (int stream = 0; stream < Streams; stream++)
        {
            Span<float> real = products.Row(2 * stream);
            Span<float> imaginary = products.Row(2 * stream + 1);
            float gain = real[2 * stream] + imaginary[2 * stream + 1];
            float inverse = gain > SmallestGain ? 1 / gain : 0;
            Gains[stream] = inverse > 0 ? gain : 0;
            Spreads[stream] = MathF.Sqrt(inverse);
            Span<float> row = Coupling.Row(stream);
            for (int part = 0; part < row.Length; part += 2)
            {
                row[part] = inverse * (real[part] + imaginary[part + 1]);
                row[part + 1] = inverse * (real[part + 1] - imaginary[part]);
            }
            row.Slice(2 * stream, 2).Clear();
        }
    }

    /// <summary>The greatest squared cosine between two streams' columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float GreatestOverlap()
    {
        float greatest = 0;
        for (int stream = 1; stream < Streams; stream++)
        {
            ReadOnlySpan<float> row = Coupling.Row(stream);
            for (int other = 0; other < stream; other++)
            {
                float power = row[2 * other] * row[2 * other] + row[2 * other + 1] * row[2 * other + 1];
                greatest = float.MaxNative(greatest, power * (Gains[stream] * Spreads[other] * Spreads[other]));
            }
        }
        return greatest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetReceived(ReadOnlySpan<Complex> received)
    {
        ReadOnlySpan<double> parts = ComplexVectors.Parts(received);
        double scale = 1 / Math.Sqrt(EnergyUnit);
        for (int part = 0; part < parts.Length; part++)
            Received[part] = (float)Math.Clamp(scale * parts[part], -LargestSample, LargestSample);
        Array.Clear(inPhase);
        Array.Clear(quadrature);
        for (int row = 0; row < Antennas; row++)
        {
            TensorPrimitives.MultiplyAdd(Channel.Row(row), Received[2 * row], inPhase, inPhase);
            TensorPrimitives.MultiplyAdd(Channel.Row(row), Received[2 * row + 1], quadrature, quadrature);
        }
        for (int stream = 0; stream < Streams; stream++)
        {
            int part = 2 * stream;
            float inverse = Gains[stream] > 0 ? 1 / Gains[stream] : 0;
            Matched[part] = inverse * (inPhase[part] + quadrature[part + 1]);
            Matched[part + 1] = inverse * (quadrature[part] - inPhase[part + 1]);
        }
    }
}
