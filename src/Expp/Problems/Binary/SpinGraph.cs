using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>Couplings with no diagonal and no zeros, and the exact operations on one vector of spins.</summary>
internal sealed class SpinGraph(SparseMatrix couplings)
{
    /// <summary>
    /// A sum this much smaller than its terms is a tie, so that rounding, and with it the data's scale, decides nothing.
    /// </summary>
    public const double Tie = 1e-13;

    private const int MostDescentSweeps = 1000;

    public SparseMatrix Couplings => couplings;

    public int Size => couplings.Rows;

    /// <summary>The energy if every coupling had its way.</summary>
    public double LowerBound { get; } = -TensorPrimitives.SumOfMagnitudes(couplings.StoredValues) / 2;

    public double Energy(int[] spins)
    {
        double sum = 0;
        for (int node = 0; node < Size; node++)
            sum += spins[node] * Field(node, spins, out _);
        return sum / 2;
    }

    /// <summary>
    /// Flips single spins while that helps, for one sweep at least. Double precision sees weights that the replicas' single
    /// precision loses.
    /// </summary>
    public void Descend(int[] spins, Func<bool> hurry)
    {
        bool changed = true;
        for (int sweep = 0; changed && sweep < MostDescentSweeps && (sweep == 0 || !hurry()); sweep++)
        {
            changed = false;
            for (int node = 0; node < Size; node++)
            {
                if (spins[node] * Field(node, spins, out double magnitude) > Tie * magnitude)
                    (spins[node], changed) = (-spins[node], true);
            }
        }
    }

    /// <summary>
    /// Takes from <paramref name="other"/> every part that is better there. The nodes where two answers differ fall into
    /// connected parts with no edge between them, so each can be chosen on its own; and so do the nodes where they agree.
    /// </summary>
    public void Merge(int[] spins, int[] other)
    {
        var (seen, part) = (new bool[Size], new List<int>());
        foreach (int relation in (ReadOnlySpan<int>)[-1, 1])
        {
            Array.Clear(seen);
            for (int root = 0; root < Size; root++)
            {
                if (seen[root] || spins[root] * other[root] != relation)
                    continue;
                part.Clear();
                part.Add(root);
                seen[root] = true;
                double boundary = 0, magnitude = 0;
                for (int next = 0; next < part.Count; next++)
                {
                    int node = part[next];
                    for (int entry = couplings.RowStarts[node]; entry < couplings.RowStarts[node + 1]; entry++)
                    {
                        int neighbour = couplings.Indices[entry];
                        if (spins[neighbour] * other[neighbour] != relation)
                        {
                            boundary += couplings.Data![entry] * (spins[node] * spins[neighbour]);
                            magnitude += Math.Abs(couplings.Data[entry]);
                        }
                        else if (!seen[neighbour])
                        {
                            seen[neighbour] = true;
                            part.Add(neighbour);
                        }
                    }
                }
                if (boundary > Tie * magnitude)
                    part.ForEach(node => spins[node] = -spins[node]);
            }
        }
    }

    private double Field(int node, int[] spins, out double magnitude)
    {
        var (indices, weights) = (couplings.Indices, couplings.Data!);
        double field = 0, total = 0;
        for (int entry = couplings.RowStarts[node], end = couplings.RowStarts[node + 1]; entry < end; entry++)
        {
            field += weights[entry] * spins[indices[entry]];
            total += Math.Abs(weights[entry]);
        }
        magnitude = total;
        return field;
    }
}
