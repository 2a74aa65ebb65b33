using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>What Max-Cut and QUBO have in common: minimise the energy Σ W[i,j] sᵢ sⱼ over i &lt; j, for spins of ±1.</summary>
internal interface ISpinTask
{
    /// <summary>W, symmetric. Its diagonal is ignored.</summary>
    SparseMatrix Couplings { get; }

    double Objective(int[] spins);

    SolveResult Describe(int[] spins, Outcome outcome);
}
