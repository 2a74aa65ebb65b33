using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>
/// The non-zeros of a frame Z, listed feature by feature, and its products with vectors that have an entry for each. Only
/// components that share a feature meet, so a sparse pattern costs little.
/// </summary>
internal sealed class Pattern(int components, int features)
{
    /// <summary>A dense product makes about this many multiplications in the time of one that follows the pattern.</summary>
    private const double DenseSpeed = 20;

    private readonly int[] positions = new int[components * features], owners = new int[components * features];
    private readonly int[] runs = new int[features + 1], shared = new int[components * components];
    private readonly double[] values = new double[components * features];
    private readonly double[] whole = new double[components * features], spare = new double[components * features];
    private int runCount;
    private bool crowded;

    /// <summary>Where the non-zeros lie in a frame.</summary>
    public ReadOnlySpan<int> Positions => positions.AsSpan(0, runs[runCount]);

    /// <summary>The component of each non-zero.</summary>
    public ReadOnlySpan<int> Owners => owners.AsSpan(0, runs[runCount]);

    public ReadOnlySpan<double> Values => values.AsSpan(0, runs[runCount]);

    public void Load(double[] frame)
    {
        int entries = runCount = 0;
        double meetings = 0;
        for (int feature = 0; feature < features; feature++)
        {
            for (int component = 0, position = feature; component < components; component++, position += features)
            {
                if (frame[position] != 0)
                    (positions[entries], owners[entries], values[entries++]) = (position, component, frame[position]);
            }
            double length = entries - runs[runCount];
            meetings += length * length;
            if (length > 0)
                runs[++runCount] = entries;
        }
        crowded = meetings * DenseSpeed > (double)components * frame.Length;
        if (crowded)
            frame.CopyTo(whole, 0);
    }

    /// <summary>
    /// Two components that share just one feature cannot be orthogonal, so the smaller loading goes. True if any did.
    /// </summary>
    public bool DropLoneOverlaps(double[] frame)
    {
        Array.Clear(shared);
        bool dropped = false;
        for (int pass = 0; pass < 2; pass++)
        {
            for (int run = 0; run < runCount; run++)
            {
                for (int entry = runs[run] + 1; entry < runs[run + 1]; entry++)
                {
                    for (int other = runs[run], row = owners[entry] * components; other < entry; other++)
                    {
                        double first = frame[positions[entry]], second = frame[positions[other]];
                        if (pass == 0)
                            shared[row + owners[other]]++;
                        else if (shared[row + owners[other]] == 1)
                            (dropped, frame[positions[Math.Abs(first) < Math.Abs(second) ? entry : other]]) = (true, 0);
                    }
                }
            }
        }
        return dropped;
    }

    /// <summary>
    /// For each two components, their squared loadings on shared features, each weighted by the other's mobility.
    /// </summary>
    public void SharedSquares(double[] mobility, double[] result)
    {
        Array.Clear(result);
        for (int run = 0; run < runCount; run++)
        {
            for (int entry = runs[run], end = runs[run + 1]; entry < end; entry++)
            {
                for (int other = runs[run], row = owners[entry] * components; other < end; other++)
                    result[row + owners[other]] += mobility[owners[entry]] * values[other] * values[other];
            }
        }
        AddTranspose(result);
    }

    /// <summary>VZᵀ + ZVᵀ: how a move V changes the inner products of the components.</summary>
    public void Pair(ReadOnlySpan<double> move, double[] result)
    {
        if (crowded)
        {
            Array.Clear(spare);
            for (int entry = 0; entry < runs[runCount]; entry++)
                spare[positions[entry]] = move[entry];
            DenseProduct.Multiply(Wide(spare), Wide(whole), new(result, components, components), Team.Single, Transposed.Right);
        }
        else
        {
            Array.Clear(result);
            for (int run = 0; run < runCount; run++)
            {
                for (int entry = runs[run], end = runs[run + 1]; entry < end; entry++)
                {
                    for (int other = runs[run], row = owners[entry] * components; other < end; other++)
                        result[row + owners[other]] += move[entry] * values[other];
                }
            }
        }
        AddTranspose(result);
    }

    /// <summary>Sets the move to ΛZ on the pattern, scaled by each component's mobility.</summary>
    public void Spread(double[] multipliers, double[] mobility, double[] move)
    {
        if (crowded)
            DenseProduct.Multiply(new(multipliers, components, components), Wide(whole), Wide(spare), Team.Single);
        for (int run = 0; run < runCount; run++)
        {
            for (int entry = runs[run], end = runs[run + 1]; entry < end; entry++)
            {
                double sum = crowded ? spare[positions[entry]] : 0;
                for (int other = runs[run], row = owners[entry] * components; !crowded && other < end; other++)
                    sum += multipliers[row + owners[other]] * values[other];
                move[entry] = mobility[owners[entry]] * sum;
            }
        }
    }

    private Block<double> Wide(double[] frame) => new(frame, components, features);

    private void AddTranspose(double[] square)
    {
        for (int row = 0; row < components; row++)
        {
            for (int column = 0; column <= row; column++)
                square[column * components + row] = square[row * components + column] += square[column * components + row];
        }
    }
}
