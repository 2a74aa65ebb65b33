using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>Minimises xᵀQx over vectors of zeros and ones.</summary>
public static class Qubo
{
    /// <summary>
    /// Q need not be symmetric, and its diagonal holds the linear terms. A variable with no entries is set to 0.
    /// </summary>
    /// <exception cref="ArgumentException">The matrix is not square and finite.</exception>
    public static QuboResult Solve(Matrix q, SolveOptions? options = null, CancellationToken cancellation = default)
    {
        using var context = new SolveContext(options ?? new SolveOptions(), cancellation);
        Require.Square(q, "Q");
        MemoryLimit.Require(SpinSearch.BytesPerNode * (double)q.Rows, $"A QUBO of {q.Rows} variables");
        return RestartSearch.Run<QuboResult>(SpinSearch.Create(new QuboTask(q.ToSparse()), context), context);
    }

    /// <summary>xᵢ = (1 + sᵢ·a)/2, where the anchor a is one more spin. Its couplings carry the linear terms.</summary>
    private sealed class QuboTask : ISpinTask
    {
        private readonly SparseMatrix q;

        public QuboTask(SparseMatrix q)
        {
            this.q = q;
            var fields = new double[q.Rows];
            foreach (var (row, column, value) in q.Entries())
            {
                fields[row] += value;
                fields[column] += value;
            }
            Couplings = SparseMatrix.FromEdges(
                q.Rows + 1, q.Entries()
                    .Concat(fields.Select((field, variable) => (variable, q.Rows, field)))
                    .Where(edge => edge.Item1 != edge.Item2 && edge.Item3 != 0));
        }

        public SparseMatrix Couplings { get; }

        public double Objective(int[] spins) =>
            q.Entries().Sum(entry => spins[entry.Row] == spins[^1] && spins[entry.Column] == spins[^1] ? entry.Value : 0);

        public SolveResult Describe(int[] spins, Outcome outcome)
        {
            int[] settled =
            [
                .. spins.Select((spin, node) => node < q.Rows && Couplings.RowIndices(node).IsEmpty ? -spins[^1] : spin),
            ];
            return new QuboResult(
                Objective(settled), outcome,
                [.. settled.SkipLast(1).Select(spin => spin == settled[^1] ? 1 : 0)]);
        }
    }
}

/// <summary>A vector of zeros and ones, and its value.</summary>
public sealed class QuboResult : SolveResult
{
    internal QuboResult(double objective, Outcome outcome, int[] assignment)
        : base(objective, outcome) => Assignment = assignment;

    /// <summary>0 or 1 for each variable, in order.</summary>
    public IReadOnlyList<int> Assignment { get; }
}
