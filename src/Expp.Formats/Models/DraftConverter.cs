using Expp.Formats.Opening;
using Expp.Formats.Text;
using Expp.Problems.Binary;
using Expp.Solving;

namespace Expp.Formats.Models;

/// <summary>
/// Turns what a file says into a model over zeros and ones, or refuses it. Writers add two kinds of variable that are not binary,
/// and both are taken out: one that is fixed, to carry a constant, and one that stands for a part of the objective.
/// </summary>
internal sealed class DraftConverter(Reading reading, ModelDraft draft)
{
    /// <summary>The model's number for a variable of the file that it does not have.</summary>
    private const int Absent = -1;

    private readonly BinaryModel model = new() { Maximize = draft.Maximize };

    /// <summary>The model's number for each variable of the file.</summary>
    private readonly int[] numbers = new int[draft.Variables.Count];

    /// <summary>The variables that are not binary but have only one value.</summary>
    private readonly Dictionary<int, double> constants = [];

    /// <summary>The variables that the model lacks, with their values in terms of the file's variables.</summary>
    private readonly List<(string Name, ModelExpression Value)> derived = [];

    /// <summary>The rows that only defined one of those variables.</summary>
    private readonly HashSet<DraftRow> definitions = new(ReferenceEqualityComparer.Instance);

    public BinaryModelFile Convert()
    {
        if (draft.Objective.Products.Count > 0 && !draft.TryFind(draft.QuadraticHelper, out _))
        {
            var products = new ModelExpression();
            products.Products.AddRange(draft.Objective.Products);
            derived.Add((draft.QuadraticHelper, products));
        }
        try
        {
            AddVariables();
            AddObjective();
            foreach (DraftRow row in draft.Rows.Where(row => !definitions.Contains(row)))
                AddRow(row);
        }
        catch (ArgumentException error)
        {
            throw reading.Error(error.Message, error);
        }
        return new BinaryModelFile(model, [.. derived.Select(variable => (variable.Name, Translate(variable.Value)))]);
    }

    private void AddVariables()
    {
        var others = new List<int>();
        foreach (var (index, variable) in draft.Variables.Index())
        {
            numbers[index] = TryAddBinary(variable);
            if (numbers[index] == Absent)
                others.Add(index);
        }
        ILookup<int, DraftRow> rowsOf = draft.Rows
            .SelectMany(row => row.Sum.Terms.Where(term => numbers[term.Variable] == Absent), (row, term) => (row, term))
            .Where(use => use.term.Coefficient != 0)
            .ToLookup(use => use.term.Variable, use => use.row);
        others.RemoveAll(index => TryFix(index, rowsOf[index]));
        foreach (int index in others)
        {
            bool isReplaced = rowsOf[index].ToList() is [var only] && TryReplace(index, only);
            if (!isReplaced)
                throw NotBinary(draft.Variables[index]);
        }
        if (model.Variables.Count == 0)
            throw reading.Error("the model has no variables that are 0 or 1.");
    }

    private int TryAddBinary(DraftVariable variable)
    {
        double lower = Math.Ceiling(variable.IsDeclaredBinary ? Math.Max(variable.Lower, 0) : variable.Lower);
        double upper = Math.Floor(variable.IsDeclaredBinary ? Math.Min(variable.Upper, 1) : variable.Upper);
        bool isInteger = variable.IsInteger || variable.IsDeclaredBinary;
        if (isInteger ? lower > upper : variable.Lower > variable.Upper)
        {
            throw reading.Error(variable.Line, $"the bounds of {Phrases.Quote(variable.Name)}, "
                + $"{Phrases.Number(variable.Lower)} and {Phrases.Number(variable.Upper)}, leave it no value.");
        }
        if (!isInteger || lower < 0 || upper > 1)
            return Absent;
        int number = model.AddVariable(variable.Name);
        if (lower == upper)
            model.AddConstraint(new LinearConstraint($"bounds of {variable.Name}", [(number, 1)], lower, upper));
        return number;
    }

    /// <summary>Takes out a variable that its bounds fix, or an equality that has no other variable.</summary>
    private bool TryFix(int index, IEnumerable<DraftRow> rows)
    {
        DraftVariable variable = draft.Variables[index];
        double value = variable.Lower;
        if (variable.Lower != variable.Upper)
        {
            DraftRow? row = rows.FirstOrDefault(row => row.Lower == row.Upper && row.Sum is { Terms.Count: 1, Products: [] });
            if (row is null)
                return false;
            value = (row.Lower - row.Sum.Constant) / row.Sum.Terms[0].Coefficient;
            if (value < variable.Lower || value > variable.Upper || (variable.IsInteger && !double.IsInteger(value)))
                return false;
            definitions.Add(row);
        }
        constants[index] = value;
        derived.Add((variable.Name, new ModelExpression { Constant = value }));
        reading.Notes.Add($"Took {Phrases.Quote(variable.Name)} as the constant {Phrases.Number(value)}.");
        return double.IsFinite(value);
    }

    /// <summary>
    /// Takes out a continuous variable that the objective pushes against one row, with nothing else to stop it. At the optimum
    /// that row is an equality, which says what to put in the variable's place.
    /// </summary>
    private bool TryReplace(int index, DraftRow row)
    {
        DraftVariable variable = draft.Variables[index];
        bool isFree = variable is { IsInteger: false, Lower: double.NegativeInfinity, Upper: double.PositiveInfinity };
        double gain = draft.Objective.CoefficientOf(index) * (draft.Maximize ? 1 : -1);
        bool pushesRowUp = gain > 0 == row.Sum.CoefficientOf(index) > 0;
        double bound = pushesRowUp ? row.Upper : row.Lower;
        if (!isFree || gain == 0 || !double.IsFinite(ModelLines.AsBound(bound)) || !definitions.Add(row))
            return false;
        double coefficient = row.Sum.Extract(index);
        var value = new ModelExpression { Constant = bound / coefficient };
        value.Add(row.Sum, -1 / coefficient);
        draft.Objective.Add(value, draft.Objective.Extract(index));
        derived.Add((variable.Name, value));
        reading.Notes.Add(
            $"Put the row {Phrases.Quote(row.Name)} into the objective, in place of {Phrases.Quote(variable.Name)}.");
        return true;
    }

    private void AddObjective()
    {
        ModelExpression objective = Translate(draft.Objective);
        model.Offset = objective.Constant;
        foreach (var (variable, coefficient) in objective.Terms)
            model.AddTerm(variable, coefficient);
        foreach (var (first, second, coefficient) in objective.Products)
            model.AddProduct(first, second, coefficient);
    }

    private void AddRow(DraftRow row)
    {
        ModelExpression sum = Translate(row.Sum);
        if (sum.Products is [var (first, second, _), ..])
        {
            throw reading.Error(row.Line, $"the constraint {Phrases.Quote(row.Name)} multiplies "
                + $"{Phrases.Quote(model.Variables[first])} by {Phrases.Quote(model.Variables[second])}, but constraints must be "
                + "linear. For such a product xy, add a binary z with z <= x, z <= y and z >= x + y - 1.");
        }
        // A huge bound stands for none, unless the row's own coefficients are huge enough to reach it.
        double reach = sum.Terms.Sum(term => Math.Abs(term.Coefficient));
        double lower = Math.Abs(row.Lower) > reach ? ModelLines.AsBound(row.Lower) : row.Lower;
        double upper = Math.Abs(row.Upper) > reach ? ModelLines.AsBound(row.Upper) : row.Upper;
        if (lower > upper || lower == double.PositiveInfinity || upper == double.NegativeInfinity)
            throw reading.Error(row.Line, $"no number lies between the bounds of the constraint {Phrases.Quote(row.Name)}.");
        model.AddConstraint(new LinearConstraint(row.Name, sum.Terms, lower - sum.Constant, upper - sum.Constant));
    }

    /// <summary>The same expression in the model's variables, with the constants put in and each square made linear.</summary>
    private ModelExpression Translate(ModelExpression given)
    {
        var translated = new ModelExpression { Constant = given.Constant };
        foreach (var (variable, coefficient) in given.Terms)
            AddTerm(variable, coefficient);
        foreach (var (first, second, coefficient) in given.Products.Where(product => product.Coefficient != 0))
        {
            if (constants.TryGetValue(first, out double factor))
                AddTerm(second, coefficient * factor);
            else if (constants.TryGetValue(second, out factor))
                AddTerm(first, coefficient * factor);
            else if (first == second)
                AddTerm(first, coefficient);
            else
                translated.Products.Add((NumberOf(first), NumberOf(second), coefficient));
        }
        return translated;

        void AddTerm(int variable, double coefficient)
        {
            if (constants.TryGetValue(variable, out double value))
                translated.Constant += coefficient * value;
            else if (coefficient != 0)
                translated.Terms.Add((NumberOf(variable), coefficient));
        }
    }

    private int NumberOf(int index) => numbers[index] != Absent ? numbers[index] : throw NotBinary(draft.Variables[index]);

    private InputException NotBinary(DraftVariable variable)
    {
        string range = $"from {Phrases.Number(variable.Lower)} to {Phrases.Number(variable.Upper)}";
        string kind = variable.IsInteger ? $"a whole number {range}" : "continuous";
        return reading.Error(variable.Line, $"the variable {Phrases.Quote(variable.Name)} is {kind}, but every variable must be "
            + "0 or 1. Declare it binary, or use a solver for mixed models, such as SCIP or HiGHS.");
    }
}
