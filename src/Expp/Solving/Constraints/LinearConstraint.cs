using Expp.Numerics;

namespace Expp.Solving;

/// <summary>The rule lower ≤ Σ coefficient × variable ≤ upper. Give both bounds the same value for an equality.</summary>
/// <remarks>
/// A sum may pass a bound by 10⁻⁹ of the smallest coefficient, plus the last binary digits of the largest coefficient and the
/// bound. So 0.1 + 0.2 is at most 0.3, while whole numbers below 10¹⁵ must hold exactly.
/// </remarks>
public sealed class LinearConstraint
{
    /// <summary>Beyond this magnitude a sum of squares overflows.</summary>
    internal const double LargestCoefficient = 1e140;

    /// <summary>Describes a constraint by the variables that it involves. Terms in the same variable add up.</summary>
    /// <param name="name">What to call it if it is broken.</param>
    /// <param name="terms">Each variable's number, from 0, with its coefficient.</param>
    /// <param name="lower">The least that the sum may be.</param>
    /// <param name="upper">The most that the sum may be.</param>
    /// <exception cref="ArgumentException">A coefficient is not finite, or no number lies between the bounds.</exception>
    public LinearConstraint(
        string name, IEnumerable<(int Variable, double Coefficient)> terms, double lower = double.NegativeInfinity,
        double upper = double.PositiveInfinity)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(terms);
        bool hasRoom = lower <= upper && lower < double.PositiveInfinity && upper > double.NegativeInfinity;
        if (!hasRoom)
            throw Require.Refusal(
                $"The constraint '{name}' has the bounds {lower} and {upper}, and no number lies between them.");
        Name = name;
        Terms = [.. terms];
        Lower = lower;
        Upper = upper;
        foreach (var (_, coefficient) in Terms)
        {
            if (double.IsNaN(coefficient) || Math.Abs(coefficient) > LargestCoefficient)
                throw Require.Refusal($"The constraint '{name}' has the coefficient {coefficient}. It must be within ±1e140.");
        }
    }

    /// <summary>What the constraint is called if it is broken.</summary>
    public string Name { get; }

    /// <summary>Each variable's number, from 0, with its coefficient.</summary>
    public IReadOnlyList<(int Variable, double Coefficient)> Terms { get; }

    /// <summary>The least that the sum may be, or −∞.</summary>
    public double Lower { get; }

    /// <summary>The most that the sum may be, or +∞.</summary>
    public double Upper { get; }
}

/// <summary>A constraint that an answer breaks.</summary>
/// <param name="Name">The constraint's name.</param>
/// <param name="Excess">How far its sum lies outside its bounds, which is positive on either side.</param>
public sealed record ConstraintViolation(string Name, double Excess);
