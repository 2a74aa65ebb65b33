using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// Climbs ½xᵀ(W + λI)x + s·cᵀx by accelerated projected gradient steps. Here W holds the weights, λ is the penalty weight, c is
/// <see cref="Tilt"/> and s is the share of it that is left. Steps follow the curvature met along the way, which is far below the
/// norm of W. A point's <i>image</i> is W times it.
/// </summary>
internal sealed class SelectionStep(SparseMatrix graph, int size, double typicalWeight, Func<int[], double> score)
    : IInnerStep<SelectionStage>
{
    /// <summary>Each step first assumes this share of the last one's curvature, so that steps can grow again.</summary>
    private const double Easing = 0.7;

    /// <summary>The curvature is never assumed to be below this share of a typical weight.</summary>
    private const double CurvatureFloor = 0.5;

    /// <summary>A step that proves too long is halved at most this many times.</summary>
    private const int MostHalvings = 60;

    /// <summary>A move with a smaller square than this has only rounding for a curvature.</summary>
    private const double NegligibleMove = 1e-18;

    private readonly SelectionSet set = new(graph.Rows, size);
    private readonly InnerWeight weight = new(graph);

    /// <summary>The point, carried on by its momentum. The next step is taken from here.</summary>
    private readonly double[] ahead = new double[graph.Rows];

    private readonly double[] aheadImage = new double[graph.Rows];
    private readonly double[] move = new double[graph.Rows];
    private double[] image = new double[graph.Rows];
    private double[] next = new double[graph.Rows];
    private double[] nextImage = new double[graph.Rows];
    private SelectionStage stage;
    private double curvature;

    public double[] Point { get; private set; } = new double[graph.Rows];

    public double[] Tilt { get; } = new double[graph.Rows];

    /// <summary>Starts from the projection of what has been written to <see cref="Point"/>.</summary>
    public void Begin(Team team)
    {
        weight.Team = team;
        curvature = typicalWeight;
        set.Project(Point);
        weight.Multiply(Point, image);
    }

    public void BeginStage(in SelectionStage stage)
    {
        this.stage = stage;
        Point.CopyTo(ahead, 0);
        image.CopyTo(aheadImage, 0);
    }

    public double Advance(int iteration)
    {
        curvature = Math.Max(Easing * curvature, CurvatureFloor * typicalWeight);
        for (int attempt = 0; !TryStep() && attempt < MostHalvings; attempt++)
            curvature *= 2;
        // After these swaps, next holds the point that was left.
        (Point, next) = (next, Point);
        (image, nextImage) = (nextImage, image);
        double momentum = iteration / (iteration + 3.0);
        TensorPrimitives.Lerp(Point, next, -momentum, ahead);
        TensorPrimitives.Lerp(image, nextImage, -momentum, aheadImage);
        double distance = TensorPrimitives.Distance<double>(Point, next);
        return Homotopy.RelativeChange(distance * distance, TensorPrimitives.SumOfSquares<double>(next));
    }

    public bool EndStage() => false;

    public (double Objective, double Distance) Measure() => (score(Round()), set.DistanceToRounded(Point, move));

    public int[] Round() => Ranking.IndicesOfLargest(Point, size);

    /// <summary>Writes the next point, and says whether the step was short enough for the curvature along it.</summary>
    private bool TryStep()
    {
        TensorPrimitives.MultiplyAdd(Tilt, stage.TiltShare, aheadImage, next);
        TensorPrimitives.MultiplyAdd(ahead, curvature + stage.PenaltyWeight, next, next);
        TensorPrimitives.Multiply(next, 1 / curvature, next);
        set.Project(next);
        weight.Multiply(next, nextImage);
        TensorPrimitives.Subtract(next, ahead, move);
        double bend = TensorPrimitives.Dot<double>(move, aheadImage) - TensorPrimitives.Dot<double>(move, nextImage);
        double length = TensorPrimitives.SumOfSquares<double>(move);
        return length < NegligibleMove || bend <= (curvature + stage.PenaltyWeight) * length;
    }
}
