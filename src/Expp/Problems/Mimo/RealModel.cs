using System.Numerics;
using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>
/// ‖y − Hx‖² = xᵀGx − 2bᵀx + ‖y‖² in double precision and the user's units, over real vectors that hold each stream's real and
/// imaginary part in turn.
/// </summary>
internal sealed class RealModel(Link link)
{
    private readonly Complex[] entries = MemoryLimit.Allocate<Complex>(link.Antennas, link.Streams);
    private readonly Complex[] matched = new Complex[link.Streams];
    private readonly Block<double> parts = Block<double>.Allocate(link.Antennas, 2 * link.Streams);

    /// <summary>G, the real form of HᴴH.</summary>
    public Block<double> Gram { get; } = Block<double>.Allocate(2 * link.Streams, 2 * link.Streams);

    /// <summary>b, the real form of Hᴴy.</summary>
    public ReadOnlySpan<double> Matched => Complexes.Parts(matched);

    /// <summary>‖y‖².</summary>
    public double ReceivedEnergy { get; private set; }

    public static double Bytes(Link link) => 4.0 * sizeof(double) * link.Streams * ((double)link.Antennas + link.Streams);

    public void SetChannel(ReadOnlySpan<Complex> channel, Team team)
    {
        channel.CopyTo(entries);
        for (int row = 0; row < link.Antennas; row++)
            Complexes.Parts(channel.Slice(row * link.Streams, link.Streams)).CopyTo(parts.Row(row));
        DenseProduct.Multiply(parts, parts, Gram, team, Transposed.Left);
        for (int row = 0; row < Gram.Rows; row += 2)
        {
            Span<double> upper = Gram.Row(row), lower = Gram.Row(row + 1);
            for (int column = 0; column < upper.Length; column += 2)
            {
                double real = upper[column] + lower[column + 1], imaginary = upper[column + 1] - lower[column];
                (upper[column], upper[column + 1], lower[column], lower[column + 1]) = (real, -imaginary, imaginary, real);
            }
        }
    }

    public void SetReceived(ReadOnlySpan<Complex> received)
    {
        Complexes.Match(entries, received, matched);
        ReceivedEnergy = TensorPrimitives.SumOfSquares(Complexes.Parts(received));
    }

    /// <summary>Gx.</summary>
    public void Multiply(ReadOnlySpan<double> point, Span<double> image)
    {
        for (int row = 0; row < image.Length; row++)
            image[row] = TensorPrimitives.Dot(Gram.Row(row), point);
    }

    /// <summary>Returns ‖y − Hx‖², and writes Gx − b, which is half its gradient.</summary>
    public double Evaluate(ReadOnlySpan<double> point, Span<double> slope)
    {
        Multiply(point, slope);
        TensorPrimitives.Subtract(slope, Matched, slope);
        return TensorPrimitives.Dot(point, slope) - TensorPrimitives.Dot(point, Matched) + ReceivedEnergy;
    }
}
