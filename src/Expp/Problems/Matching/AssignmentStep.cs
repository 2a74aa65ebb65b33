using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>
/// The extrapolated projected gradient step for assignments, in single precision, with backtracking. The gradient is affine
/// in X, so it is extrapolated along with X and evaluated once an iteration. A stage's shape is its convexity γ.
/// </summary>
internal sealed unsafe class AssignmentStep(RelaxedModel model, AssignmentTask task) : IInnerStep
{
    private const float FirstLipschitz = 100;
    private const int MostBacktracks = 30;

    /// <summary>X counts as a vertex once ‖X‖² is this share of a vertex's, and no column sum is above the limit.</summary>
    private const float VertexShare = 0.99f, VertexColumnLimit = 1.3f;

    /// <summary>
    /// Longer steps than this allows would outrun the projection's multipliers, which lag more on dense graphs.
    /// </summary>
    private readonly float leastLipschitz = model.IsSparse ? 0.5f : 2;

    private readonly RowChunks chunks = new(model.Items, model.Places);
    private readonly HullProjection projection = new(model.Items, model.Places);
    private readonly RelaxedGradient gradient = new(model);
    private readonly LinearAssignment<float> assignment = new(model.Places);
    private readonly Move[] moves = new Move[new RowChunks(model.Items, model.Places).Count];
    private Iterate previous = new(model), current = new(model), next = new(model);
    private Start start = null!;
    private float lipschitz, curvature, weight, convexity, squaredNorm;
    private int momentumAge;

    /// <summary>The relaxed point: a row for each item. Write a start here, then call <see cref="Reset"/>.</summary>
    public Block<float> Point => current.Point;

    public void Reset(Start owner)
    {
        (start, lipschitz, curvature, convexity) = (owner, FirstLipschitz, FirstLipschitz, float.NaN);
        projection.Reset();
        projection.Project(current.Point, start.Team);
        projection.Reset();
    }

    public void BeginStage(in Stage stage)
    {
        (weight, momentumAge) = ((float)stage.PenaltyWeight, 0);
        if (convexity != (float)stage.Shape)
            gradient.Evaluate(current.Point, projection, convexity = (float)stage.Shape, current.Gradient, start.Team);
    }

    public double Advance(int iteration)
    {
        Move move;
        for (int attempt = 0; ; attempt++)
        {
            move = Try(momentumAge / (momentumAge + 3f));
            float measured = move.Step > 1e-12 * model.Items ? (float)(move.Bend / move.Step) : 0;
            if (measured > curvature && attempt < MostBacktracks && !start.ShouldStop)
            {
                lipschitz = Math.Max(2 * lipschitz, 1.2f * measured);
                continue;
            }
            if (measured < 0.7f * lipschitz)
                lipschitz = Math.Max(0.8f * lipschitz, leastLipschitz);
            break;
        }
        (previous, current, next) = (current, next, previous);
        momentumAge = move.Alignment < 0 ? 0 : momentumAge + 1;
        squaredNorm = (float)move.Norm;
        return Homotopy.RelativeChange(move.Change, move.Norm);
    }

    public bool HasArrived(Schedule schedule) =>
        squaredNorm > VertexShare * model.Items && TensorPrimitives.Max<float>(projection.ColumnSums.Row(0)) < VertexColumnLimit;

    public (double Objective, double Distance) Measure()
    {
        int[] rounded = Round();
        double overlap = Enumerable.Range(0, model.Items).Sum(item => (double)Point[item, rounded[item]]);
        return (task.ObjectiveOf(task.Cost(rounded)), Math.Sqrt(Math.Max(squaredNorm - 2 * overlap + model.Items, 0)));
    }

    public int[] Round()
    {
        var chosen = new int[model.Items];
        assignment.Maximize(Point, chosen, start.Hurry);
        return task.Complete(chosen);
    }

    private Move Try(float momentum)
    {
        float total = lipschitz + 2 * Math.Max(-weight, 0);
        projection.Rescale(curvature / total);
        curvature = total;
        // Without momentum the previous iterate may be stale, even from another start.
        Iterate before = momentum > 0 ? previous : current;
        chunks.Run(
            start.Team,
            new Descend(before, current, next.Point, momentum, lipschitz / total, 1 / total, 2 * Math.Max(weight, 0) / total));
        projection.Project(next.Point, start.Team);
        gradient.Evaluate(next.Point, projection, convexity, next.Gradient, start.Team);
        chunks.Run(start.Team, new Compare(before, current, next, momentum, moves));
        Move sum = default;
        foreach (Move part in moves)
            sum = new(
                sum.Step + part.Step, sum.Bend + part.Bend, sum.Alignment + part.Alignment, sum.Change + part.Change,
                sum.Norm + part.Norm);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Extrapolate<TVector>(TVector now, float* before, TVector momentum)
        where TVector : struct, ISimd<TVector, float> => TVector.MultiplyAdd(momentum, now - TVector.Load(*before), now);

    /// <summary>With Z the extrapolated point: ‖X⁺ − Z‖², ⟨X⁺ − Z, G⁺ − G(Z)⟩, ⟨X⁺ − Z, X⁺ − X⟩, ‖X⁺ − X‖² and ‖X⁺‖².</summary>
    private readonly record struct Move(double Step, double Bend, double Alignment, double Change, double Norm);

    private sealed class Iterate(RelaxedModel model)
    {
        public Block<float> Point { get; } = Block<float>.Allocate(model.Items, model.Places);

        public Block<float> Gradient { get; } = Block<float>.Allocate(model.Items, model.Places);
    }

    private readonly struct Descend(
        Iterate before, Iterate now, Block<float> target, float momentum, float keep, float size,
        float pull) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>(int chunk, int firstRow, int endRow) where TVector : struct, ISimd<TVector, float>
        {
            float* oldPoint = before.Point.RowPointer(firstRow), oldGradient = before.Gradient.RowPointer(firstRow);
            float* point = now.Point.RowPointer(firstRow),
                gradient = now.Gradient.RowPointer(firstRow),
                result = target.RowPointer(firstRow);
            TVector push = TVector.Create(momentum),
                kept = TVector.Create(keep),
                step = TVector.Create(size),
                outward = TVector.Create(pull);
            for (nint index = 0, length = (endRow - firstRow) * target.Stride; index < length; index += TVector.Count)
            {
                TVector here = TVector.Load(point[index]),
                    slope = Extrapolate(TVector.Load(gradient[index]), oldGradient + index, push);
                TVector.Store(
                    kept * Extrapolate(here, oldPoint + index, push) - step * slope + outward * here, ref result[index]);
            }
        }
    }

    private readonly struct Compare(Iterate before, Iterate now, Iterate after, float momentum, Move[] moves) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>(int chunk, int firstRow, int endRow) where TVector : struct, ISimd<TVector, float>
        {
            float* oldPoint = before.Point.RowPointer(firstRow), oldGradient = before.Gradient.RowPointer(firstRow);
            float* point = now.Point.RowPointer(firstRow), gradient = now.Gradient.RowPointer(firstRow);
            float* newPoint = after.Point.RowPointer(firstRow), newGradient = after.Gradient.RowPointer(firstRow);
            TVector push = TVector.Create(momentum),
                steps = default,
                bend = default,
                alignment = default,
                changes = default,
                norm = default;
            for (nint index = 0, length = (endRow - firstRow) * now.Point.Stride; index < length; index += TVector.Count)
            {
                TVector here = TVector.Load(point[index]), there = TVector.Load(newPoint[index]);
                TVector step = there - Extrapolate(here, oldPoint + index, push), change = there - here;
                TVector turn =
                    TVector.Load(newGradient[index]) - Extrapolate(TVector.Load(gradient[index]), oldGradient + index, push);
                steps = TVector.MultiplyAdd(step, step, steps);
                bend = TVector.MultiplyAdd(step, turn, bend);
                alignment = TVector.MultiplyAdd(step, change, alignment);
                changes = TVector.MultiplyAdd(change, change, changes);
                norm = TVector.MultiplyAdd(there, there, norm);
            }
            moves[chunk] = new(
                TVector.Sum(steps), TVector.Sum(bend), TVector.Sum(alignment), TVector.Sum(changes), TVector.Sum(norm));
        }
    }
}
