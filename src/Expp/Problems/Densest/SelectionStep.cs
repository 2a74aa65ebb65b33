using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// Accelerated projected ascent on ½xᵀ(W + λI)x + s·cᵀx, where s is the stage's shape and c is <see cref="Tilt"/>. Steps
/// follow the curvature met along the way, which is far below the norm of W.
/// </summary>
internal sealed class SelectionStep(SparseMatrix graph, int size, double typicalWeight, Func<int[], double> score) : IInnerStep
{
    /// <summary>Each step tries this share of the last curvature, but no less than the floor times a typical weight.</summary>
    private const double Relaxation = 0.7, CurvatureFloor = 0.5;

    private const int MostDoublings = 60;

    private readonly SelectionSet set = new(graph.Rows, size);
    private readonly InnerWeight weight = new(graph);
    private readonly double[] ahead = new double[graph.Rows], aheadImage = new double[graph.Rows], move = new double[graph.Rows];
    private double[] image = new double[graph.Rows], next = new double[graph.Rows], nextImage = new double[graph.Rows];
    private Stage stage;
    private double curvature;

    public double[] Point { get; private set; } = new double[graph.Rows];

    public double[] Tilt { get; } = new double[graph.Rows];

    /// <summary>Starts from the projection of what has been written to <see cref="Point"/>.</summary>
    public void Begin(Team team)
    {
        (weight.Team, curvature) = (team, typicalWeight);
        set.Project(Point);
        weight.Multiply(Point, image);
    }

    public void BeginStage(in Stage stage)
    {
        this.stage = stage;
        Point.CopyTo(ahead, 0);
        image.CopyTo(aheadImage, 0);
    }

    public double Advance(int iteration)
    {
        curvature = Math.Max(Relaxation * curvature, CurvatureFloor * typicalWeight);
        for (int attempt = 0; !TryStep() && attempt < MostDoublings; attempt++)
            curvature *= 2;
        (Point, next, image, nextImage) = (next, Point, nextImage, image);
        double momentum = iteration / (iteration + 3.0);
        TensorPrimitives.Lerp(Point, next, -momentum, ahead);
        TensorPrimitives.Lerp(image, nextImage, -momentum, aheadImage);
        return Homotopy.RelativeChange(Math.Pow(TensorPrimitives.Distance<double>(Point, next), 2),
            TensorPrimitives.SumOfSquares<double>(next));
    }

    public bool HasArrived(Schedule schedule) => false;

    public (double Objective, double Distance) Measure() => (score(Round()), set.DistanceToRounded(Point, move));

    public int[] Round() => NodeSet.Top(Point, size);

    /// <summary>Writes the next point, and says whether the step was short enough for the curvature along it.</summary>
    private bool TryStep()
    {
        TensorPrimitives.MultiplyAdd(Tilt, stage.Shape, aheadImage, next);
        TensorPrimitives.MultiplyAdd(ahead, curvature + stage.PenaltyWeight, next, next);
        TensorPrimitives.Multiply(next, 1 / curvature, next);
        set.Project(next);
        weight.Multiply(next, nextImage);
        TensorPrimitives.Subtract(next, ahead, move);
        double bend = TensorPrimitives.Dot<double>(move, aheadImage) - TensorPrimitives.Dot<double>(move, nextImage);
        double length = TensorPrimitives.SumOfSquares<double>(move);
        // A move of next to nothing has only rounding for a curvature.
        return length < 1e-18 || bend <= (curvature + stage.PenaltyWeight) * length;
    }
}
