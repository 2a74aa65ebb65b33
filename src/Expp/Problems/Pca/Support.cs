using System.Numerics.Tensors;

namespace Expp.Problems.Pca;

/// <summary>
/// The orthonormal frames that share one frame's pattern of non-zeros. Moves across that surface have the form ΛZ, cut to the
/// pattern, for a symmetric Λ. Only components that share a feature constrain each other, so the work follows the pattern.
/// </summary>
internal sealed class Support(PcaTask task)
{
    /// <summary>The largest error left in an inner product of two components.</summary>
    private const double Tolerance = 1e-13;

    /// <summary>Loadings below this are on their way to zero, and would waste a place in the count.</summary>
    private const double Negligible = 1e-9;

    /// <summary>Keeps Λ finite where constraints repeat each other, at the price of that share of each correction.</summary>
    private const double Damping = 1e-9;

    private const int MostCorrections = 40, MostSolverSteps = 200;

    private readonly int count = task.Components;
    private readonly int[] positions = new int[task.Length], owners = new int[task.Length], runs = new int[task.Features + 1];
    private readonly double[] values = new double[task.Length], move = new double[task.Length];
    private readonly double[] residual = Square(task), direction = Square(task), image = Square(task), scaled = Square(task);
    private readonly double[] diagonal = Square(task);
    private int runCount;

    /// <summary>Λ of the last projection or correction, row after row.</summary>
    public double[] Multipliers { get; } = Square(task);

    /// <summary>How readily each component moves: the metric in which a move is shortest.</summary>
    public double[] Mobility { get; } = new double[task.Components];

    /// <summary>Where the non-zeros lie in a frame, feature by feature.</summary>
    public ReadOnlySpan<int> Positions => positions.AsSpan(0, runs[runCount]);

    /// <summary>The component of each non-zero.</summary>
    public ReadOnlySpan<int> Owners => owners.AsSpan(0, runs[runCount]);

    public bool Overlap(int first, int second) => diagonal[first * count + second] > 0;

    /// <summary>Takes the frame's pattern and values.</summary>
    public void Load(double[] frame)
    {
        int entries = runCount = 0, features = task.Features;
        for (int feature = 0; feature < features; feature++)
        {
            for (int component = 0, position = feature; component < count; component++, position += features)
            {
                if (frame[position] != 0)
                    (positions[entries], owners[entries], values[entries++]) = (position, component, frame[position]);
            }
            if (entries > runs[runCount])
                runs[++runCount] = entries;
        }
        Prepare();
    }

    /// <summary>Turns a gradient, with one entry for each non-zero, into the steepest direction along the surface.</summary>
    public void Project(Span<double> gradient)
    {
        for (int entry = 0; entry < gradient.Length; entry++)
            gradient[entry] *= Mobility[owners[entry]];
        Pair(gradient, residual);
        Solve(1e-6);
        TensorPrimitives.Subtract(gradient, move.AsSpan(0, gradient.Length), gradient);
    }

    /// <summary>Makes the frame orthonormal by Gauss–Newton steps that add no non-zero. False if they fail.</summary>
    public bool Restore(double[] frame, Func<bool> hurry)
    {
        Load(frame);
        for (int correction = 0; correction < MostCorrections; correction++)
        {
            Pair(values, residual);
            for (int component = 0; component < count; component++)
                residual[component * (count + 1)] -= 2;
            TensorPrimitives.Multiply(residual, 0.5, residual);
            double error = Math.Abs(TensorPrimitives.MaxMagnitude<double>(residual));
            if (error <= Tolerance)
                return true;
            if (!(error < 100) || hurry())
                return false;
            Solve(1e-3);
            for (int entry = 0; entry < runs[runCount]; entry++)
            {
                double value = values[entry] - move[entry];
                frame[positions[entry]] = values[entry] = Math.Abs(value) < Negligible ? 0 : value;
            }
            if (values.AsSpan(0, runs[runCount]).Contains(0))
                Load(frame);
            else
                Prepare();
        }
        return false;
    }

    /// <summary>Restores the frame, or failing that gives each feature to one component, which is always orthogonal.</summary>
    public void MakeFeasible(double[] frame, Func<bool> hurry)
    {
        double[] given = [.. frame];
        Array.Fill(Mobility, 1);
        if (!Restore(frame, hurry))
            DisjointFrame.Write(task, given, frame);
    }

    private static double[] Square(PcaTask task) => new double[task.Components * task.Components];

    /// <summary>Finds the diagonal of the system that <see cref="Solve"/> solves.</summary>
    private void Prepare()
    {
        Array.Clear(diagonal);
        for (int run = 0; run < runCount; run++)
        {
            for (int entry = runs[run], end = runs[run + 1]; entry < end; entry++)
            {
                for (int other = runs[run]; other < end; other++)
                    diagonal[owners[entry] * count + owners[other]] += Mobility[owners[entry]] * values[other] * values[other];
            }
        }
        AddTranspose(diagonal);
    }

    /// <summary>VZᵀ + ZVᵀ: how a move V changes the inner products of the components.</summary>
    private void Pair(ReadOnlySpan<double> vector, double[] result)
    {
        Array.Clear(result);
        for (int run = 0; run < runCount; run++)
        {
            for (int entry = runs[run], end = runs[run + 1]; entry < end; entry++)
            {
                for (int other = runs[run], row = owners[entry] * count; other < end; other++)
                    result[row + owners[other]] += vector[entry] * values[other];
            }
        }
        AddTranspose(result);
    }

    /// <summary>Sets the move to ΛZ on the pattern, scaled by the mobility.</summary>
    private void Spread(double[] multipliers)
    {
        for (int run = 0; run < runCount; run++)
        {
            for (int entry = runs[run], end = runs[run + 1]; entry < end; entry++)
            {
                double sum = 0;
                for (int other = runs[run], row = owners[entry] * count; other < end; other++)
                    sum += multipliers[row + owners[other]] * values[other];
                move[entry] = Mobility[owners[entry]] * sum;
            }
        }
    }

    /// <summary>Finds the shortest move that changes the inner products by the residual, by preconditioned conjugate gradients.</summary>
    private void Solve(double accuracy)
    {
        Array.Clear(Multipliers);
        Array.Clear(direction);
        double first = 0, previous = 1;
        for (int step = 0; step < MostSolverSteps; step++)
        {
            for (int index = 0; index < scaled.Length; index++)
                scaled[index] = diagonal[index] > 0 ? residual[index] / diagonal[index] : 0;
            double size = TensorPrimitives.Dot<double>(residual, scaled);
            first = step == 0 ? size : first;
            if (!(size > accuracy * accuracy * first))
                break;
            TensorPrimitives.MultiplyAdd(direction, size / previous, scaled, direction);
            Spread(direction);
            Pair(move, image);
            TensorPrimitives.Multiply<double>(direction, diagonal, scaled);
            TensorPrimitives.MultiplyAdd(scaled, Damping, image, image);
            double length = size / TensorPrimitives.Dot<double>(direction, image);
            TensorPrimitives.MultiplyAdd(direction, length, Multipliers, Multipliers);
            TensorPrimitives.MultiplyAdd(image, -length, residual, residual);
            previous = size;
        }
        Spread(Multipliers);
    }

    private void AddTranspose(double[] square)
    {
        for (int row = 0; row < count; row++)
        {
            for (int column = 0; column <= row; column++)
                square[column * count + row] = square[row * count + column] += square[column * count + row];
        }
    }
}
