using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>Measures the couplings W, to set the annealer's temperatures. A node's norm is that of its row of W.</summary>
internal sealed class CouplingScales
{
    /// <param name="couplings">W in single precision, as the replicas see it.</param>
    public CouplingScales(SparseBlock<float> couplings)
    {
        Norms = new double[couplings.Rows];
        float smallest = float.MaxValue;
        for (int node = 0; node < Norms.Length; node++)
        {
            float squares = 0;
            foreach (float weight in couplings.Values.AsSpan(couplings.RowStarts[node]..couplings.RowStarts[node + 1]))
            {
                squares += weight * weight;
                if (Math.Abs(weight) < smallest && weight != 0)
                    smallest = Math.Abs(weight);
            }
            Norms[node] = Math.Sqrt(squares);
        }
        SmallestCoupling = smallest < float.MaxValue ? smallest : 1;
        double[] positive = Array.FindAll(Norms, norm => norm > 0);
        TypicalField = positive.Length > 0 ? RobustMean.Of(positive) : 1;
        Warmths = Array.ConvertAll(Norms, norm => (float)Math.Max(norm / TypicalField, 1));
    }

    public double[] Norms { get; }

    /// <summary>The mean norm. Below about this temperature the spins begin to freeze.</summary>
    public double TypicalField { get; }

    /// <summary>Each node's temperature is this many times the common one.</summary>
    public float[] Warmths { get; }

    /// <summary>The smallest magnitude of a coupling, which the last sweeps must be cold enough to feel.</summary>
    public double SmallestCoupling { get; }
}
