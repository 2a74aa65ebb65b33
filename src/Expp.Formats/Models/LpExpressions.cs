using Expp.Formats.Opening;
using Expp.Formats.Text;

namespace Expp.Formats.Models;

/// <summary>Reads the sums and the numbers of an LP file. A sum may run over any number of lines.</summary>
internal sealed class LpExpressions(Reading reading, LpScanner scanner, ModelDraft draft)
{
    /// <summary>Larger coefficients cannot be squared.</summary>
    private const double LargestCoefficient = 1e140;

    /// <summary>The constants with an exponent, such as 3e1, which could also be meant as 3 times a variable e1.</summary>
    private readonly List<LpToken> scientificConstants = [];

    public InputException Expected(string what)
    {
        LpToken token = scanner.Current;
        return reading.Error(token.Line, token.Kind == LpKind.EndOfFile
            ? $"the file ends where {what} should follow. It may be cut short."
            : $"expected {what}, but found {Phrases.Quote(token.Text.ToString())}.");
    }

    /// <summary>Reads terms for as long as a sign joins them. There may be none.</summary>
    public void ReadSum(ModelExpression sum, bool isObjective)
    {
        if (scanner.Current.Kind is not (LpKind.Name or LpKind.Number or LpKind.Open or LpKind.Plus or LpKind.Minus))
            return;
        do
        {
            double sign = ReadSigns();
            if (scanner.TryTake(LpKind.Open))
                ReadBrackets(sum, sign, isObjective);
            else
                ReadTerm(sum, sign);
        }
        while (scanner.Current.IsSign);
    }

    /// <summary>Reads a number with its sign. It may be infinite.</summary>
    public double ReadBound()
    {
        double sign = ReadSigns();
        if (!ModelLines.TryParse(scanner.Current.Text.Span, out double value))
            throw Expected(scanner.Current.Kind == LpKind.Name ? "a number, with every variable on the left" : "a number");
        scanner.Take();
        return sign * value;
    }

    /// <summary>Once all the variables are known, warns of each constant whose exponent spells the name of one.</summary>
    public void WarnOfSwallowedVariables()
    {
        foreach (LpToken constant in scientificConstants)
        {
            string text = constant.Text.ToString();
            string exponent = text[text.AsSpan().IndexOfAny('e', 'E')..];
            if (draft.TryFind(exponent, out _))
            {
                reading.Warn($"{Phrases.Quote(text)} on line {constant.Line} was read as a number. "
                    + $"If it is a multiple of the variable {Phrases.Quote(exponent)}, put a blank before that name.");
            }
        }
    }

    public int ReadVariable()
    {
        if (scanner.Current.Kind != LpKind.Name)
            throw Expected("a variable");
        LpToken name = scanner.Take();
        return draft.FindOrAdd(name.Text.Span, name.Line);
    }

    private double ReadSigns()
    {
        double sign = 1;
        while (scanner.Current.IsSign)
            sign *= scanner.Take().Kind == LpKind.Minus ? -1 : 1;
        return sign;
    }

    /// <summary>Reads a constant, a linear term, a square or a product.</summary>
    private void ReadTerm(ModelExpression sum, double coefficient)
    {
        if (scanner.Current.Kind == LpKind.Number)
        {
            LpToken number = scanner.Current;
            coefficient *= ReadCoefficient();
            if (!scanner.TryTake(LpKind.Times) && scanner.Current.Kind != LpKind.Name)
            {
                if (number.Text.Span.ContainsAny('e', 'E'))
                    scientificConstants.Add(number);
                sum.Constant += coefficient;
                return;
            }
        }
        int variable = ReadVariable();
        if (scanner.TryTake(LpKind.Times))
        {
            sum.Products.Add((variable, ReadVariable(), coefficient));
        }
        else if (scanner.TryTake(LpKind.Power))
        {
            TakeTwo("the power 2");
            sum.Products.Add((variable, variable, coefficient));
        }
        else
        {
            sum.Terms.Add((variable, coefficient));
        }
    }

    /// <summary>
    /// Reads the quadratic terms after an opening bracket. In the objective, the format doubles them and then halves them.
    /// </summary>
    private void ReadBrackets(ModelExpression sum, double sign, bool isObjective)
    {
        var inside = new ModelExpression();
        if (scanner.Current.Kind != LpKind.Close)
        {
            do
                ReadTerm(inside, ReadSigns());
            while (scanner.Current.IsSign);
        }
        if (!scanner.TryTake(LpKind.Close))
            throw Expected("'+', '-' or ']'");
        bool isHalved = scanner.TryTake(LpKind.Divide);
        if (isHalved)
            TakeTwo("2 after ']/'");
        else if (isObjective)
            throw Expected("'/ 2' after the objective's brackets, with every coefficient in them doubled");
        sum.Add(inside, isHalved ? sign / 2 : sign);
    }

    private double ReadCoefficient()
    {
        if (!ModelLines.TryParse(scanner.Current.Text.Span, out double value))
            throw Expected("a number, with a point for its decimals");
        if (value > LargestCoefficient)
            throw Expected("a coefficient of at most 1e140");
        scanner.Take();
        return value;
    }

    private void TakeTwo(string what)
    {
        if (!ModelLines.TryParse(scanner.Current.Text.Span, out double value) || value != 2)
            throw Expected(what);
        scanner.Take();
    }
}
