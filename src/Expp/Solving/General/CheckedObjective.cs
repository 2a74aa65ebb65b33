using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Solving;

/// <summary>Checks what a user's objective gives. It remembers its last answer, since steps often ask again.</summary>
internal sealed class CheckedObjective(ObjectiveFunction function, int dimension) : IObjective
{
    /// <summary>A complaint shows this many coordinates of the point.</summary>
    private const int CoordinatesShown = 6;

    private readonly double[] lastPoint = new double[dimension];
    private readonly double[] lastGradient = new double[dimension];
    private double lastValue = double.NaN;

    /// <summary>Overwrites the gradient, with zeros where the value is infinite.</summary>
    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        if (double.IsNaN(lastValue) || !point.SequenceEqual(lastPoint))
        {
            point.CopyTo(lastPoint);
            lastValue = Call();
        }
        lastGradient.CopyTo(gradient);
        return lastValue;
    }

    private double Call()
    {
        double value;
        Array.Clear(lastGradient);
        try
        {
            value = function(lastPoint, lastGradient);
        }
        catch (IndexOutOfRangeException exception)
        {
            throw new ArgumentException(
                $"The objective indexed out of range. Does it expect a point and a gradient of {dimension} coordinates?",
                exception);
        }
        if (double.IsPositiveInfinity(value))
            Array.Clear(lastGradient);
        else if (!double.IsFinite(value) || !TensorPrimitives.IsFiniteAll<double>(lastGradient))
            Refuse(value);
        return value;
    }

    private void Refuse(double value)
    {
        IEnumerable<string> shown = lastPoint.Take(CoordinatesShown).Select(entry => FormattableString.Invariant($"{entry:G4}"));
        string where = string.Join(", ", dimension > CoordinatesShown ? shown.Append("…") : shown);
        Require.That(double.IsFinite(value),
            $"The objective is {value} at ({where}). It must be finite, or +∞ where it is undefined.");
        int index = Array.FindIndex(lastGradient, entry => !double.IsFinite(entry));
        throw Require.Refusal($"Coordinate {index} of the gradient is {lastGradient[index]} at ({where}). It must be finite.");
    }
}
