using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>
/// The paper's EXPP-II and EXPP for −‖YᵀX‖², from NNDSVD, rounded by row maxima, with the weights refitted. Y is scaled to a
/// spectral norm of 1, so that the penalty weights mean the same in any units.
/// </summary>
internal sealed class PaperSearch : OnmfSearch
{
    private const double Lipschitz = 2, StepTolerance = 1e-9, SvdTolerance = 1e-6;
    private const int DykstraSweeps = 20;

    /// <summary>
    /// From the published weight of 1e-15, EXPP-II sends every column to the top eigenvector. This spreads them first.
    /// </summary>
    private static readonly Schedule WarmUp = Schedule.Geometric(0.5, 1.5, 8, 100, StepTolerance);

    private readonly MatrixProduct product;
    private readonly NonNegativeOrthogonalSet set;
    private readonly Schedule schedule;
    private readonly double[] initial;
    private readonly double spectralNorm;
    private readonly bool dykstra;

    public PaperSearch(UnitRows rows, int rank, SolveContext context) : base(rows, rank, WorkerBytes(rows.Data, rank))
    {
        (product, dykstra) = (new MatrixProduct(rows.Data), context.Options.Method == Method.PaperDykstra);
        int triplets = Math.Min(rank, rows.Data.Columns);
        var svd = TruncatedSvd.Of(rows.Data, triplets, context.Team, SvdTolerance, () => context.Budget.IsSpent);
        (initial, spectralNorm) = (Nndsvd.Factor(svd, rank), svd.Values[0]);
        set = new(rows.Count, rank, dykstra ? Formulation.Coupled : Formulation.ColumnWise) { Sweeps = DykstraSweeps };
        // Kν of the column-wise form caps both, since the coupled form has no ν.
        double exact = Lipschitz * Math.Sqrt(rank) * new NonNegativeOrthogonalSet(rows.Count, rank).ErrorBoundConstant;
        schedule = dykstra
            ? Schedule.Geometric(1e-5, 5, exact, 100, StepTolerance)
            : Schedule.Geometric(1 / Math.Sqrt(rows.Count), 2, exact, 50, StepTolerance);
    }

    public override int DefaultStarts => 1;

    public static double WorkerBytes(Matrix data, int rank) => rank * (128.0 * data.Rows + 24.0 * data.Columns);

    public override Func<Start, Candidate> CreateWorker()
    {
        var objective = new Explained(product, Rows.Data, Rank, spectralNorm);
        var step = new GradientStep(objective, set, Lipschitz) { Score = Residual };
        GradientStep? warmUp = dykstra
            ? null
            : new(objective, new SmoothForm(set, Rows.Count, Rank), Lipschitz) { Score = Residual };
        return start =>
        {
            objective.Team = start.Team;
            WriteStart((warmUp ?? step).Point, start);
            if (warmUp is not null)
            {
                Homotopy.Run(warmUp, WarmUp, start);
                warmUp.Point.CopyTo(step.Point, 0);
            }
            Homotopy.Run(step, schedule, start);
            set.Round(step.Point);
            return Refit(Read(step.Point), start);
        };
    }

    /// <summary>Later starts add noise as long as the column. So do columns that NNDSVD leaves empty.</summary>
    private void WriteStart(double[] point, Start start)
    {
        initial.CopyTo(point, 0);
        for (int first = 0; first < point.Length; first += Rows.Count)
        {
            Span<double> column = point.AsSpan(first, Rows.Count);
            if (start.Index == 0 && column.ContainsAnyExcept(0))
                continue;
            foreach (ref double entry in column)
                entry = Math.Max(entry + start.Random.NextGaussian() / Math.Sqrt(Rows.Count), 0);
            Ball.Project(column);
        }
    }

    private Candidate Read(double[] member)
    {
        var (labels, weights) = (new int[Rows.Count], new double[Rows.Count]);
        for (int index = 0; index < member.Length; index++)
        {
            if (member[index] > 0)
                (labels[index % Rows.Count], weights[index % Rows.Count]) = (index / Rows.Count, member[index]);
        }
        return new Candidate(0, labels, weights);
    }

    private double Residual(double[] member)
    {
        var partition = new Partition<double>(Rows.Exact, Rank);
        partition.Load(Read(member), Team.Single);
        return Math.Sqrt(Cost(partition));
    }

    /// <summary>−‖XᵀY‖² / ‖Y‖₂², by two products, so that YYᵀ is never formed.</summary>
    private sealed class Explained(MatrixProduct product, Matrix data, int rank, double spectralNorm) : IObjective
    {
        private readonly DenseMatrix point = new(rank, data.Rows), components = new(rank, data.Columns);

        public Team Team { get; set; } = Team.Single;

        public double Evaluate(ReadOnlySpan<double> at, Span<double> gradient)
        {
            TensorPrimitives.Multiply(at, 1 / spectralNorm, point.Data);
            product.MultiplyFromRight(point.AsBlock(), components.AsBlock(), Team, transposed: false);
            product.MultiplyFromRight(components.AsBlock(), point.AsBlock(), Team, transposed: true);
            TensorPrimitives.Multiply(point.Data, -2 / spectralNorm, gradient);
            return -TensorPrimitives.SumOfSquares(components.Values);
        }
    }

    /// <summary>The column-wise region under r + ‖X1‖² − 2‖X‖², which is smooth but not exact.</summary>
    private sealed class SmoothForm(NonNegativeOrthogonalSet set, int rows, int columns) : ConstantModulusSet(set.Dimension)
    {
        public override double SquaredModulus => columns;

        public override double ErrorBoundConstant => double.PositiveInfinity;

        public override void Project(Span<double> point) => set.Project(point);

        public override void Round(Span<double> point) => set.Round(point);

        public override double Penalty(ReadOnlySpan<double> point) => columns + OverlapPenalty.Value(point, rows);

        protected internal override void AddPenaltyGradient(
            double weight, ReadOnlySpan<double> point, ReadOnlySpan<double> anchor, Span<double> gradient) =>
            OverlapPenalty.AddGradient(weight, rows, point, anchor, gradient);

        protected internal override double PenaltyCurvature(double weight) => OverlapPenalty.Curvature(weight, columns);
    }
}
