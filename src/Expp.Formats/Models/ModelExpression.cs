namespace Expp.Formats.Models;

/// <summary>A constant, plus linear terms, plus products of two variables. Variables are given by their numbers.</summary>
internal sealed class ModelExpression
{
    public double Constant { get; set; }

    public List<(int Variable, double Coefficient)> Terms { get; } = [];

    public List<(int First, int Second, double Coefficient)> Products { get; } = [];

    /// <summary>Adds a multiple of another expression.</summary>
    public void Add(ModelExpression other, double factor)
    {
        Constant += factor * other.Constant;
        Terms.AddRange(other.Terms.Select(term => term with { Coefficient = factor * term.Coefficient }));
        Products.AddRange(other.Products.Select(product => product with { Coefficient = factor * product.Coefficient }));
    }

    /// <summary>Takes out a variable's linear terms, and returns the sum of their coefficients.</summary>
    public double Extract(int variable)
    {
        double coefficient = CoefficientOf(variable);
        Terms.RemoveAll(term => term.Variable == variable);
        return coefficient;
    }

    public double CoefficientOf(int variable) => Terms.Where(term => term.Variable == variable).Sum(term => term.Coefficient);

    public double At(IReadOnlyList<int> values) => Constant
        + Terms.Sum(term => term.Coefficient * values[term.Variable])
        + Products.Sum(product => product.Coefficient * values[product.First] * values[product.Second]);
}
