using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>Improves a sparse orthonormal frame on its own pattern, by steepest ascent for the worst-off groups.</summary>
internal sealed class PatternAscent(PcaTask task, GroupImages images, PatternSurface surface)
{
    /// <summary>A step of this length is the power method's.</summary>
    private const double FirstStep = 0.5;

    /// <summary>The step is multiplied by this after a gain.</summary>
    private const double Growth = 1.5;

    /// <summary>The step is multiplied by this after a loss.</summary>
    private const double Shrinkage = 0.3;

    /// <summary>A longer step lands too far from the surface to be brought back.</summary>
    private const double LongestStep = 8;

    private readonly GroupWeights weights = new(task.Groups);
    private readonly Block<double> quadratic = Block<double>.Allocate(task.Groups, task.Groups);
    private readonly double[] directions = new double[images.Stack.Length];
    private readonly double[] trial = new double[task.Length];
    private readonly double[] merits = new double[task.Groups];

    /// <summary>The groups' images of the frame, under the weights that balance them.</summary>
    public double[] Mixed { get; } = new double[task.Length];

    public double[] Weights => weights.Values;

    /// <summary>Climbs until a step promises less than <paramref name="tolerance"/>, and returns the cost.</summary>
    public double Run(double[] frame, int mostSteps, double tolerance, Work work)
    {
        double cost = images.Cost(frame);
        double step = FirstStep;
        bool moved = true;
        for (int steps = 0; ; steps++)
        {
            if (moved)
                Linearize(frame, work);
            else
                surface.Load(frame);
            if (steps == mostSteps || work.ShouldStop)
                return cost;
            double promised = Propose(frame, step);
            if (promised < tolerance)
                return cost;
            double reached = surface.Restore(trial, work) ? images.Cost(trial) : double.PositiveInfinity;
            moved = reached < cost;
            step = Math.Min(step * (moved ? Growth : Shrinkage), LongestStep);
            if (moved)
            {
                cost = reached;
                trial.CopyTo(frame, 0);
            }
        }
    }

    /// <summary>Finds each group's steepest direction along the surface, from the images of the frame.</summary>
    private void Linearize(double[] frame, Work work)
    {
        images.Merits.CopyTo(merits, 0);
        images.Mix(Weights, Mixed);
        for (int component = 0; component < task.Components; component++)
            surface.Mobility[component] = 1 / (task.VarianceOf(component, frame, Mixed) + task.Sparsity.Weight);
        surface.Load(frame);
        ReadOnlySpan<int> positions = surface.Positions;
        for (int group = 0; group < task.Groups; group++)
        {
            Span<double> direction = Direction(group);
            Span<double> image = images[group];
            for (int entry = 0; entry < positions.Length; entry++)
                direction[entry] = 2 * image[positions[entry]] - Math.CopySign(task.Sparsity.Weight, frame[positions[entry]]);
            surface.Project(direction, work);
        }
    }

    /// <summary>
    /// Writes the trial that is best for the lowest of the groups' tangents, and returns the gain that they promise.
    /// </summary>
    private double Propose(double[] frame, double step)
    {
        ReadOnlySpan<int> positions = surface.Positions;
        ReadOnlySpan<int> owners = surface.Owners;
        Span<double> scaled = trial.AsSpan(0, positions.Length);
        for (int group = 0; group < task.Groups; group++)
        {
            Span<double> direction = Direction(group);
            for (int entry = 0; entry < scaled.Length; entry++)
                scaled[entry] = step / 2 * direction[entry] / surface.Mobility[owners[entry]];
            for (int other = 0; other <= group; other++)
            {
                quadratic[group, other] = TensorPrimitives.Dot<double>(scaled, Direction(other));
                quadratic[other, group] = quadratic[group, other];
            }
        }
        weights.Minimize(quadratic, merits);
        frame.CopyTo(trial, 0);
        double promised = -merits.Min();
        for (int group = 0; group < task.Groups; group++)
        {
            promised += Weights[group] * (merits[group] + TensorPrimitives.Dot<double>(quadratic.Row(group), Weights));
            Span<double> direction = Direction(group);
            for (int entry = 0; entry < positions.Length; entry++)
                trial[positions[entry]] += step * Weights[group] * direction[entry];
        }
        if (task.Sparsity.Weight > 0)
            StopAtZero(frame);
        return promised;
    }

    /// <summary>The l1 penalty has a kink at zero, so a loading that would change its sign stays there.</summary>
    private void StopAtZero(double[] frame)
    {
        foreach (int position in surface.Positions)
        {
            if (trial[position] * frame[position] < 0)
                trial[position] = 0;
        }
    }

    private Span<double> Direction(int group) => directions.AsSpan(group * task.Length, surface.Positions.Length);
}
