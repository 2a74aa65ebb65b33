using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// The default method. A start runs the homotopy on its replicas, anneals them, and merges them with the best answers so far.
/// </summary>
internal sealed class AutoSearch : SpinSearch
{
    /// <summary>A start's sweeps visit about this many nodes and couplings, within the limits that follow.</summary>
    private const double VisitsPerStart = 2e8, FewestSweeps = 300, MostSweeps = 6000, SweepsPerNode = 20;

    /// <summary>A merge costs several sweeps and runs on one thread, so a short start merges only its best replicas.</summary>
    private const double SweepsPerMerge = 100;

    private const int Stages = 25;

    /// <summary>The homotopy's steps, for each sweep of annealing.</summary>
    private const double HomotopyShare = 0.15;

    /// <summary>Annealing fits itself to whatever time is left, and the homotopy cannot, so it gets at most this share.</summary>
    private const double HomotopyTimeShare = 0.3;

    /// <summary>
    /// Under a time limit, each round anneals for this many times as long as all before it: slow cooling beats many tries.
    /// </summary>
    private const double Growth = 2;

    private readonly SolveContext context;
    private readonly SparseBlock<float> couplings;
    private readonly int[]? colourSizes;
    private readonly float[] inverseNorms;
    private readonly double sweeps, typicalField, smallCoupling, spectralWidth;
    private readonly Schedule schedule;

    public AutoSearch(ISpinTask task, Reduction reduction, SolveContext context) : base(task, reduction)
    {
        (this.context, colourSizes) = (context, reduction.ColourSizes);
        SparseMatrix graph = Graph.Couplings;
        couplings = SparseBlock<float>.From(graph);
        double[] norms =
        [
            .. Enumerable
                .Range(0, graph.Rows)
                .Select(node =>
                    Math.Sqrt(
                        TensorPrimitives.SumOfSquares<float>(
                            couplings.Values.AsSpan(graph.RowStarts[node]..graph.RowStarts[node + 1])))),
        ];
        inverseNorms = [.. norms.Select(norm => norm > 0 ? (float)(1 / norm) : 0)];
        typicalField = norms.Where(norm => norm > 0).DefaultIfEmpty(1).Average();
        smallCoupling = couplings.Values!.Where(weight => weight != 0).Select(Math.Abs).DefaultIfEmpty(1).Min();
        sweeps = Math.Clamp(
            Math.Min(VisitsPerStart / (graph.EntryCount + 4.0 * graph.Rows + 1), SweepsPerNode * graph.Rows), FewestSweeps,
            MostSweeps);
        var (lowest, highest) = ExtremeEigenvalues();
        spectralWidth = Math.Max(highest - lowest, 1);
        int steps = (int)Math.Ceiling(sweeps * (context.Polish ? HomotopyShare : 1) / Stages);
        schedule = Schedule.Linear(lowest, -lowest / (Stages - 1), 0, steps, 0);
    }

    public override int DefaultStarts => 2;

    public override int EliteCount => 4;

    public override int RoundSize(int firstStart) => context.Options.TimeLimit is null ? 8 : 2;

    public override Func<Start, Candidate> CreateWorker()
    {
        var replicas = new Replicas(couplings, colourSizes);
        var step = new BallisticStep(replicas, inverseNorms, spectralWidth, Objective);
        var annealer = new Annealer(replicas, typicalField, smallCoupling);
        return start =>
        {
            step.Reset(start);
            Homotopy.Run(step, schedule, context.Polish ? start.Within(HomotopyTimeShare) : start);
            Candidate rounded = Score(replicas.Copy(replicas.Ranked()[0]));
            if (!context.Polish || IsOptimal(rounded))
                return rounded;
            bool timed = context.Options is { TimeLimit: not null, Restarts: null } && start.Elite.Count > 0;
            double left = 0.97 * start.Budget.SecondsLeft, wanted = Growth * context.Elapsed.TotalSeconds;
            annealer.Run(timed ? double.PositiveInfinity : sweeps, timed && 2 * wanted < left ? wanted : left, start);
            int lanes = timed ? Replicas.Count : (int)(sweeps / SweepsPerMerge);
            Candidate merged = Merge(
                replicas.Ranked().Take(lanes).Select(replicas.Copy).Concat(start.Elite.Select(best => best.Choices)),
                start);
            return rounded.Beats(merged) ? rounded : merged;
        };
    }

    public override Candidate Refine(Start start) =>
        context.Polish ? Merge(start.Elite.Select(best => best.Choices), start) : start.Elite[0];

    private Candidate Merge(IEnumerable<int[]> answers, Start start)
    {
        int[]? spins = null;
        foreach (int[] other in answers.TakeWhile((_, index) => index == 0 || !start.ShouldStop))
        {
            if (spins is null)
                spins = [.. other];
            else
                Graph.Merge(spins, other);
        }
        Graph.Descend(spins!, start.Hurry);
        return Score(spins!);
    }

    /// <summary>Of the couplings with each row and column divided by the root of its norm. Rough values will do.</summary>
    private (double Lowest, double Highest) ExtremeEigenvalues()
    {
        if (Graph.Size == 0)
            return (0, 0);
        double[] roots = [.. inverseNorms.Select(inverse => Math.Sqrt(inverse))], scaled = new double[Graph.Size];
        Budget budget = context.Budget.Portion(PreparationShare);
        var product = new MatrixProduct(Graph.Couplings);
        double Radius(double shift) => PowerIteration.LargestMagnitude(Graph.Size, (vector, image) =>
        {
            TensorPrimitives.Multiply(vector, roots, scaled);
            product.Multiply(new(scaled, scaled.Length, 1), new(image, image.Length, 1), context.Team);
            TensorPrimitives.Multiply(image, roots, image);
            TensorPrimitives.MultiplyAdd(vector, shift, image, image);
        }, () => budget.IsSpent, mostSteps: 40);
        double radius = Radius(0);
        // Rounding to single precision keeps the data's scale out of the last bits.
        return ((float)Math.Min(radius - Radius(-radius), -1), (float)(Radius(radius) - radius));
    }
}
