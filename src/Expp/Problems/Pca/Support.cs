using System.Numerics.Tensors;

namespace Expp.Problems.Pca;

/// <summary>
/// The orthonormal frames that share one frame's pattern of non-zeros. Moves across that surface have the form ΛZ, cut to the
/// pattern, for a symmetric Λ.
/// </summary>
internal sealed class Support(PcaTask task)
{
    /// <summary>The largest error left in an inner product of two components, and the error that is past repair.</summary>
    private const double Tolerance = 1e-13, Diverged = 100;

    /// <summary>Loadings below this are on their way to zero, and would waste a place in the count.</summary>
    private const double Negligible = 1e-9;

    /// <summary>Keeps Λ finite where constraints repeat each other, at the price of that share of each correction.</summary>
    private const double Damping = 1e-9;

    /// <summary>
    /// Tiny loadings make the constraints nearly singular. So whenever a correction leaves more than the stalled share of the
    /// error, loadings below a growing cut are dropped.
    /// </summary>
    private const double Stalled = 0.3, FirstCut = 1e-4, CutGrowth = 2, LastCut = 0.02;

    /// <summary>
    /// The share of a linear system's residual that may remain. A correction is followed by others, so it can be rough.
    /// </summary>
    private const double CorrectionAccuracy = 1e-3, ProjectionAccuracy = 1e-5;

    /// <summary>A trial that is slow to restore is seldom a gain, but a start's only frame deserves patience.</summary>
    private const int TrialStalls = 1, MostCorrections = 60;

    private const int MostSolverSteps = 200;

    private readonly int count = task.Components;
    private readonly Pattern pattern = new(task.Components, task.Features);
    private readonly double[] move = new double[task.Length];
    private readonly double[] residual = Square(task), direction = Square(task), image = Square(task), scaled = Square(task);
    private readonly double[] diagonal = Square(task);

    /// <summary>Λ of the last projection or correction, row after row.</summary>
    public double[] Multipliers { get; } = Square(task);

    /// <summary>How readily each component moves: the metric in which a move is shortest.</summary>
    public double[] Mobility { get; } = new double[task.Components];

    /// <inheritdoc cref="Pattern.Positions"/>
    public ReadOnlySpan<int> Positions => pattern.Positions;

    /// <inheritdoc cref="Pattern.Owners"/>
    public ReadOnlySpan<int> Owners => pattern.Owners;

    public bool Overlap(int first, int second) => diagonal[first * count + second] > 0;

    /// <summary>Takes the frame's pattern and values.</summary>
    public void Load(double[] frame)
    {
        pattern.Load(frame);
        pattern.SharedSquares(Mobility, diagonal);
    }

    /// <summary>Turns a gradient, with one entry for each non-zero, into the steepest direction along the surface.</summary>
    public void Project(Span<double> gradient, Func<bool> hurry)
    {
        for (int entry = 0; entry < gradient.Length; entry++)
            gradient[entry] *= Mobility[pattern.Owners[entry]];
        pattern.Pair(gradient, residual);
        Solve(ProjectionAccuracy, hurry);
        TensorPrimitives.Subtract(gradient, move.AsSpan(0, gradient.Length), gradient);
    }

    /// <summary>Makes the frame orthonormal by Gauss–Newton steps that add no non-zero. False if they fail.</summary>
    public bool Restore(double[] frame, Func<bool> hurry, int stallsAllowed = TrialStalls)
    {
        double previous = double.PositiveInfinity, cut = FirstCut;
        for (int correction = 0; correction < MostCorrections; correction++)
        {
            do
                Load(frame);
            while (pattern.DropLoneOverlaps(frame));
            pattern.Pair(pattern.Values, residual);
            for (int component = 0; component < count; component++)
                residual[component * (count + 1)] -= 2;
            TensorPrimitives.Multiply(residual, 0.5, residual);
            double error = Math.Abs(TensorPrimitives.MaxMagnitude<double>(residual));
            if (error <= Tolerance)
                return true;
            bool stalled = correction > 1 && error > Stalled * previous;
            if (!(error < Diverged) || hurry() || (stalled && stallsAllowed-- == 0))
                return false;
            Solve(CorrectionAccuracy, hurry);
            double least = stalled ? cut = Math.Min(CutGrowth * cut, LastCut) : Negligible;
            previous = stalled ? double.PositiveInfinity : error;
            for (int entry = 0; entry < Positions.Length; entry++)
            {
                double value = frame[Positions[entry]] - move[entry];
                frame[Positions[entry]] = Math.Abs(value) < least ? 0 : value;
            }
        }
        return false;
    }

    /// <summary>Restores the frame, or failing that gives each feature to one component, which is always orthogonal.</summary>
    public void MakeFeasible(double[] frame, Func<bool> hurry)
    {
        double[] given = [.. frame];
        Array.Fill(Mobility, 1);
        if (!Restore(frame, hurry, MostCorrections))
            DisjointFrame.Write(task, given, frame);
    }

    private static double[] Square(PcaTask task) => new double[task.Components * task.Components];

    /// <summary>
    /// Finds the shortest move that changes the inner products by the residual, by preconditioned conjugate gradients.
    /// </summary>
    private void Solve(double accuracy, Func<bool> hurry)
    {
        Array.Clear(Multipliers);
        Array.Clear(direction);
        double first = 0, previous = 1;
        for (int step = 0; step < MostSolverSteps && !hurry(); step++)
        {
            for (int index = 0; index < scaled.Length; index++)
                scaled[index] = diagonal[index] > 0 ? residual[index] / diagonal[index] : 0;
            double size = TensorPrimitives.Dot<double>(residual, scaled);
            first = step == 0 ? size : first;
            if (!(size > accuracy * accuracy * first))
                break;
            TensorPrimitives.MultiplyAdd(direction, size / previous, scaled, direction);
            pattern.Spread(direction, Mobility, move);
            pattern.Pair(move, image);
            TensorPrimitives.Multiply<double>(direction, diagonal, scaled);
            TensorPrimitives.MultiplyAdd(scaled, Damping, image, image);
            double length = size / TensorPrimitives.Dot<double>(direction, image);
            TensorPrimitives.MultiplyAdd(direction, length, Multipliers, Multipliers);
            TensorPrimitives.MultiplyAdd(image, -length, residual, residual);
            previous = size;
        }
        pattern.Spread(Multipliers, Mobility, move);
    }
}
