using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>Improves a sparse orthonormal frame on its own pattern, by steepest ascent for the worst-off groups.</summary>
internal sealed class SupportAscent(PcaTask task, GroupImages images, Support support)
{
    /// <summary>A step of ½ is the power method's. It grows after a gain, and shrinks after a loss.</summary>
    private const double FirstStep = 0.5, Growth = 1.5, Shrinkage = 0.3, LongestStep = 8;

    private readonly GroupWeights weights = new(task.Groups);
    private readonly Block<double> quadratic = Block<double>.Allocate(task.Groups, task.Groups);
    private readonly double[] directions = new double[images.Stack.Length], trial = new double[task.Length];
    private readonly double[] merits = new double[task.Groups];

    /// <summary>The groups' images of the frame, under the weights that balance them.</summary>
    public double[] Mixed { get; } = new double[task.Length];

    public double[] Weights => weights.Values;

    /// <summary>Climbs until a step promises less than <paramref name="tolerance"/>, and returns the cost.</summary>
    public double Run(double[] frame, int mostSteps, double tolerance, Start start)
    {
        double cost = images.Cost(frame), step = FirstStep;
        bool moved = true;
        for (int steps = 0; ; steps++)
        {
            if (moved)
                Linearize(frame, start);
            else
                support.Load(frame);
            if (steps == mostSteps || start.ShouldStop || Propose(frame, step) < tolerance)
                return cost;
            double reached = support.Restore(trial, start.Hurry) ? images.Cost(trial) : double.PositiveInfinity;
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
    private void Linearize(double[] frame, Start start)
    {
        images.Merits.CopyTo(merits, 0);
        images.Mix(Weights, Mixed);
        for (int component = 0; component < task.Components; component++)
            support.Mobility[component] = 1 / (task.VarianceOf(component, frame, Mixed) + task.Sparsity.Weight);
        support.Load(frame);
        ReadOnlySpan<int> positions = support.Positions;
        for (int group = 0; group < task.Groups; group++)
        {
            Span<double> direction = Direction(group), image = images[group];
            for (int entry = 0; entry < positions.Length; entry++)
                direction[entry] = 2 * image[positions[entry]] - Math.CopySign(task.Sparsity.Weight, frame[positions[entry]]);
            support.Project(direction, start.Hurry);
        }
    }

    /// <summary>
    /// Writes the trial that is best for the lowest of the groups' tangents, and returns the gain that they promise.
    /// </summary>
    private double Propose(double[] frame, double step)
    {
        ReadOnlySpan<int> positions = support.Positions, owners = support.Owners;
        Span<double> scaled = trial.AsSpan(0, positions.Length);
        for (int group = 0; group < task.Groups; group++)
        {
            Span<double> direction = Direction(group);
            for (int entry = 0; entry < scaled.Length; entry++)
                scaled[entry] = step / 2 * direction[entry] / support.Mobility[owners[entry]];
            for (int other = 0; other <= group; other++)
                quadratic[group, other] = quadratic[other, group] = TensorPrimitives.Dot<double>(scaled, Direction(other));
        }
        weights.Minimize(quadratic, merits);
        frame.CopyTo(trial, 0);
        double promised = -TensorPrimitives.Min<double>(merits);
        for (int group = 0; group < task.Groups; group++)
        {
            promised += Weights[group] * (merits[group] + TensorPrimitives.Dot<double>(quadratic.Row(group), Weights));
            Span<double> direction = Direction(group);
            for (int entry = 0; entry < positions.Length; entry++)
                trial[positions[entry]] += step * Weights[group] * direction[entry];
        }
        // The l1 penalty has a kink at zero, where a loading that would change its sign stays.
        for (int entry = 0; entry < positions.Length && task.Sparsity.Weight > 0; entry++)
        {
            if (trial[positions[entry]] * frame[positions[entry]] < 0)
                trial[positions[entry]] = 0;
        }
        return promised;
    }

    private Span<double> Direction(int group) => directions.AsSpan(group * task.Length, support.Positions.Length);
}
