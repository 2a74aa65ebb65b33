using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>
/// Minimises ⟨C, X⟩ + μ‖X‖² over the hull of the assignments. Row i of X is the simplex projection of −(Cᵢ + p)/2μ, and damped
/// Newton steps on the dual fit the prices p to the sizes. X is never stored: only X's column sums, and XᵀY.
/// </summary>
internal sealed class SoftAssignment
{
    /// <summary>
    /// The prices stay warm from one iteration to the next, so a few steps and sizes within a few per cent are enough.
    /// </summary>
    private const int NewtonSteps = 6, ConjugateGradientSteps = 30;
    private const double SizeTolerance = 0.02;

    /// <summary>
    /// The Hessian's diagonal gains this share of a mean size at first, more after a failed step, and less after a good one.
    /// </summary>
    private const double FirstDamping = 0.01, LeastDamping = 1e-4, DampingRise = 8, DampingFall = 2;

    /// <summary>Rows are summed in this many fixed parts, whatever the thread count.</summary>
    private const int MostParts = 8;

    private readonly Lloyd lloyd;
    private readonly Part[] parts;
    private readonly double[] accepted, move, residual, direction, image, inverseDiagonal;
    private double smoothing, damping;

    public SoftAssignment(Lloyd lloyd)
    {
        int clusters = lloyd.Clusters;
        int count = Math.Clamp(lloyd.Points.Rows / Math.Max(Points.RowsPerTask, 8 * clusters), 1, MostParts);
        (this.lloyd, parts) = (lloyd, [.. Enumerable.Range(0, count).Select(_ => new Part(clusters, lloyd.Points.Columns))]);
        (accepted, move, residual) = (new double[clusters], new double[clusters], new double[clusters]);
        (direction, image, inverseDiagonal) = (new double[clusters], new double[clusters], new double[clusters]);
    }

    /// <summary>The column sums of X.</summary>
    public double[] Sizes => parts[0].Sizes;

    /// <summary>XᵀY.</summary>
    public DenseMatrix Sums => parts[0].Sums;

    /// <summary>‖X‖².</summary>
    public double SquaredNorm => parts[0].SquaredNorm;

    public void Reset() => damping = FirstDamping;

    /// <summary>Fits the prices to the costs that were last measured.</summary>
    public void Fit(SizeLimits limits, double smoothing, Team team, Func<bool> hurry)
    {
        this.smoothing = smoothing;
        double dual = Evaluate(limits, team);
        for (int step = 0; step < NewtonSteps && !hurry() && FindResidual(limits); step++)
        {
            lloyd.Prices.CopyTo(accepted, 0);
            SolveNewton();
            for (int cluster = 0; cluster < move.Length; cluster++)
            {
                // A range's dual has a kink at a price of 0, where the step stops.
                double price = accepted[cluster] + 2 * smoothing * move[cluster];
                bool crosses = price * accepted[cluster] < 0 && limits.Maximum[cluster] > limits.Minimum[cluster];
                lloyd.Prices[cluster] = crosses ? 0 : price;
            }
            double reached = Evaluate(limits, team);
            if (reached < dual)
            {
                accepted.CopyTo(lloyd.Prices, 0);
                (damping, dual) = (Math.Min(damping * DampingRise, 1), Evaluate(limits, team));
            }
            else
            {
                (damping, dual) = (Math.Max(damping / DampingFall, LeastDamping), reached);
            }
        }
    }

    private double Evaluate(SizeLimits limits, Team team)
    {
        team.For(parts.Length, this, static (soft, index) =>
        {
            long rows = soft.lloyd.Points.Rows, count = soft.parts.Length;
            soft.parts[index].Sum(soft.lloyd, soft.smoothing, (int)(rows * index / count), (int)(rows * (index + 1) / count));
        });
        foreach (Part part in parts.AsSpan(1))
            parts[0].Add(part);
        double dual = parts[0].Value;
        for (int cluster = 0; cluster < move.Length; cluster++)
            dual -= lloyd.Prices[cluster] * Target(limits, cluster);
        return dual;
    }

    /// <summary>The size that a cluster's price calls for.</summary>
    private double Target(SizeLimits limits, int cluster)
    {
        var (minimum, maximum) = limits.Of(cluster);
        double price = lloyd.Prices[cluster];
        return price > 0 ? maximum : price < 0 ? minimum : Math.Clamp(Sizes[cluster], minimum, maximum);
    }

    /// <summary>
    /// Sets up the Newton system, in which a cluster with slack and no price takes no part. Says whether it is needed.
    /// </summary>
    private bool FindResidual(SizeLimits limits)
    {
        bool needed = false;
        for (int cluster = 0; cluster < move.Length; cluster++)
        {
            double target = Target(limits, cluster);
            residual[cluster] = Sizes[cluster] - target;
            needed |= Math.Abs(residual[cluster]) > SizeTolerance * Math.Max(target, 1);
            bool slack = residual[cluster] == 0 && lloyd.Prices[cluster] == 0;
            parts[0].Hessian.AsBlock()[cluster, cluster] += damping * lloyd.Points.Rows / move.Length;
            inverseDiagonal[cluster] = slack ? 0 : 1 / parts[0].Hessian[cluster, cluster];
        }
        return needed;
    }

    /// <summary>Preconditioned conjugate gradients, which unlike a factorisation stay cheap with thousands of clusters.</summary>
    private void SolveNewton()
    {
        Array.Clear(move);
        TensorPrimitives.Multiply<double>(residual, inverseDiagonal, direction);
        double energy = TensorPrimitives.Dot<double>(residual, direction), enough = 1e-4 * energy;
        for (int step = 0; step < ConjugateGradientSteps && energy > enough; step++)
        {
            for (int cluster = 0; cluster < move.Length; cluster++)
                image[cluster] = TensorPrimitives.Dot(parts[0].Hessian.Row(cluster), direction);
            double length = energy / TensorPrimitives.Dot<double>(direction, image), before = energy;
            TensorPrimitives.MultiplyAdd(direction, length, move, move);
            TensorPrimitives.MultiplyAdd(image, -length, residual, residual);
            TensorPrimitives.Multiply<double>(residual, inverseDiagonal, image);
            energy = TensorPrimitives.Dot<double>(residual, image);
            TensorPrimitives.MultiplyAdd(direction, energy / before, image, direction);
        }
    }

    /// <summary>
    /// Totals over a range of rows. The Hessian is Σ(diag s − ssᵀ/|s|) over the indicators s of their supports.
    /// </summary>
    private sealed class Part(int clusters, int columns)
    {
        public readonly double[] Sizes = new double[clusters];
        public readonly DenseMatrix Sums = new(clusters, columns), Hessian = new(clusters, clusters);
        public double Value, SquaredNorm;
        private readonly double[] shares = new double[clusters];
        private readonly int[] support = new int[clusters];

        public void Sum(Lloyd lloyd, double smoothing, int first, int end)
        {
            Array.Clear(Sizes);
            Array.Clear(Sums.Data);
            Array.Clear(Hessian.Data);
            var (total, squares, sums, hessian) = (0.0, 0.0, Sums.AsBlock(), Hessian.AsBlock());
            for (int row = first; row < end; row++)
            {
                var (count, value) = RowShares.Of(lloyd.Costs.Row(row), lloyd.Prices, smoothing, support, shares);
                total += value;
                for (int index = 0; index < count; index++)
                {
                    var (cluster, share) = (support[index], shares[index]);
                    Sizes[cluster] += share;
                    squares += share * share;
                    lloyd.Points.AddTo(sums.Row(cluster), row, share);
                    if (count == 1)
                        break;
                    Span<double> line = hessian.Row(cluster);
                    double coupling = 1.0 / count;
                    line[cluster]++;
                    foreach (int other in support.AsSpan(0, count))
                        line[other] -= coupling;
                }
            }
            (Value, SquaredNorm) = (total, squares);
        }

        public void Add(Part other)
        {
            TensorPrimitives.Add<double>(Sizes, other.Sizes, Sizes);
            TensorPrimitives.Add<double>(Sums.Data, other.Sums.Data, Sums.Data);
            TensorPrimitives.Add<double>(Hessian.Data, other.Hessian.Data, Hessian.Data);
            (Value, SquaredNorm) = (Value + other.Value, SquaredNorm + other.SquaredNorm);
        }
    }
}
