using Expp.Formats.Opening;
using Expp.Formats.Text;

namespace Expp.Formats.Models;

/// <summary>Reads the LP format of CPLEX and Gurobi: an objective, and then sections of constraints, bounds and types.</summary>
internal sealed class LpParser
{
    private readonly Reading reading;
    private readonly ModelDraft draft = new(quadraticHelper: "quadobjvar");
    private readonly LpScanner scanner;
    private readonly LpExpressions expressions;

    public LpParser(Reading reading, ModelLines lines)
    {
        this.reading = reading;
        scanner = new LpScanner(lines, draft);
        expressions = new LpExpressions(reading, scanner, draft);
    }

    private bool IsAtLabel => scanner.RestOfLine is [{ Kind: LpKind.Name or LpKind.Number }, { Kind: LpKind.Colon }, ..];

    public ModelDraft Parse()
    {
        ReadObjective();
        while (scanner.Current is { Kind: LpKind.Heading, Section: not LpSection.End })
        {
            LpToken heading = scanner.Take();
            if (heading.Section is LpSection.Minimize or LpSection.Maximize)
                throw reading.Error(heading.Line, "this is a second objective, and a model may have only one.");
            while (!scanner.Current.EndsSection)
                ReadStatement(heading);
        }
        if (scanner.Take().Kind == LpKind.EndOfFile)
            reading.Warn("the file has no 'End' line, so it may be cut short.");
        if (scanner.Current.Kind != LpKind.EndOfFile)
            throw expressions.Expected("nothing after 'End'");
        expressions.WarnOfSwallowedVariables();
        return draft;
    }

    /// <summary>Narrows a range by one relation between what it bounds, on the left, and a number.</summary>
    private static (double Lower, double Upper) Bounded((double Lower, double Upper) range, LpKind relation, double number) =>
        (relation == LpKind.AtMost ? range.Lower : number, relation == LpKind.AtLeast ? range.Upper : number);

    private static LpKind Mirrored(LpKind relation) => relation switch
    {
        LpKind.AtMost => LpKind.AtLeast,
        LpKind.AtLeast => LpKind.AtMost,
        _ => relation,
    };

    private void ReadObjective()
    {
        LpToken first = scanner.Current;
        if (first.Kind == LpKind.Divide || (IsAtLabel && (first.Is("min") || first.Is("max"))))
            throw reading.Error(first.Line, "this is lp_solve's own LP format, which is not read. Write it as MPS, with -wfmps.");
        if (first.Section is not (LpSection.Minimize or LpSection.Maximize))
            throw expressions.Expected("an LP model, which begins with 'Minimize' or 'Maximize', or an MPS model");
        draft.Maximize = scanner.Take().Section == LpSection.Maximize;
        if (scanner.RestOfLine is [var multi, { Kind: LpKind.Minus }, var kind, ..] && multi.Is("multi") && kind.Is("objectives"))
            throw reading.Error(first.Line, "the model has several objectives. Combine them into one.");
        ReadLabel();
        expressions.ReadSum(draft.Objective, isObjective: true);
        if (!scanner.Current.EndsSection)
            throw expressions.Expected("'+', '-' or 'Subject To'");
    }

    private void ReadStatement(LpToken heading)
    {
        switch (heading.Section)
        {
            case LpSection.Constraints:
                ReadConstraint();
                break;
            case LpSection.Bounds:
                ReadBounds();
                break;
            case LpSection.Binaries:
                ReadListedVariable().IsDeclaredBinary = true;
                break;
            case LpSection.Integers:
                ReadListedVariable().IsInteger = true;
                break;
            default:
                throw reading.Error(scanner.Current.Line, $"{Phrases.Quote(scanner.Current.Text.ToString())} is in the section "
                    + $"{Phrases.Quote(heading.Text.ToString())}, but a model may have only binary variables and linear "
                    + "constraints.");
        }
    }

    private string? ReadLabel()
    {
        if (!IsAtLabel)
            return null;
        string label = scanner.Take().Text.ToString();
        scanner.Take();
        return label;
    }

    /// <summary>Reads "sum ≤ number", or "number ≤ sum ≤ number", with any relations.</summary>
    private void ReadConstraint()
    {
        long line = scanner.Current.Line;
        var row = new DraftRow(ReadLabel() ?? $"R{draft.Rows.Count + 1}", line, new ModelExpression());
        (double, double) range = (row.Lower, row.Upper);
        LpKind? firstRelation = TryReadLeadingBound(ref range);
        expressions.ReadSum(row.Sum, isObjective: false);
        if (firstRelation is null || scanner.Current.IsRelation)
        {
            ReadTrailingBound(ref range, firstRelation, $"in the constraint {Phrases.Quote(row.Name)}");
            CheckEndOfConstraint(row);
        }
        (row.Lower, row.Upper) = range;
        draft.Rows.Add(row);
    }

    /// <summary>Whatever followed the number on its line would be taken for the beginning of the next constraint.</summary>
    private void CheckEndOfConstraint(DraftRow row)
    {
        if (scanner.IsAtEndOfLine || IsAtLabel)
            return;
        throw reading.Error(scanner.Current.Line, scanner.Current.Kind == LpKind.Arrow
            ? $"{Phrases.Quote(row.Name)} is an indicator constraint, which is not handled. Write it as a linear one."
            : $"the constraint {Phrases.Quote(row.Name)} must end with one number. Move its other terms to the left.");
    }

    /// <summary>Reads "x free", "x ≤ number", "number ≤ x" or "number ≤ x ≤ number", with any relations.</summary>
    private void ReadBounds()
    {
        (double Lower, double Upper) given = (double.NaN, double.NaN);
        LpKind? firstRelation = TryReadLeadingBound(ref given);
        DraftVariable variable = ReadVariable();
        if (firstRelation is null && scanner.Current.Is("free"))
        {
            scanner.Take();
            given = (double.NegativeInfinity, double.PositiveInfinity);
        }
        else if (firstRelation is null || scanner.Current.IsRelation)
        {
            ReadTrailingBound(ref given, firstRelation, $"in the bounds of {Phrases.Quote(variable.Name)}");
        }
        if (!double.IsNaN(given.Lower))
            variable.Lower = ModelLines.AsBound(given.Lower);
        if (!double.IsNaN(given.Upper))
            variable.Upper = ModelLines.AsBound(given.Upper);
    }

    /// <summary>Reads a number and a relation, if a statement begins with them, and returns the relation.</summary>
    private LpKind? TryReadLeadingBound(ref (double Lower, double Upper) range)
    {
        ReadOnlySpan<LpToken> ahead = scanner.RestOfLine;
        if (ahead[0].IsSign)
            ahead = ahead[1..];
        if (ahead is not [var number, { IsRelation: true }, ..] || !ModelLines.TryParse(number.Text.Span, out _))
            return null;
        double bound = expressions.ReadBound();
        LpKind relation = scanner.Take().Kind;
        range = Bounded(range, Mirrored(relation), bound);
        return relation;
    }

    private void ReadTrailingBound(ref (double Lower, double Upper) range, LpKind? firstRelation, string place)
    {
        if (!scanner.Current.IsRelation)
            throw expressions.Expected($"'<=', '>=' or '=' {place}");
        LpKind relation = scanner.Current.Kind;
        if (firstRelation is not null && (relation != firstRelation || relation == LpKind.Equal))
            throw expressions.Expected($"two signs '<=' or two signs '>=' {place}");
        scanner.Take();
        range = Bounded(range, relation, expressions.ReadBound());
    }

    /// <summary>Almost any word is a valid name, so the habits of other languages would otherwise add variables.</summary>
    private DraftVariable ReadListedVariable()
    {
        LpToken word = scanner.Current;
        bool isNew = !draft.TryFind(word.Text.Span, out _);
        if (isNew && (word.Is("#") || word.Is("/")))
            throw reading.Error(word.Line, "a comment must begin with a backslash.");
        if (isNew && word.Text.Span is [.., ',' or ';'])
            throw reading.Error(word.Line, $"{Phrases.Quote(word.Text.ToString())} is no variable. Part names by blanks alone.");
        return ReadVariable();
    }

    private DraftVariable ReadVariable() => draft.Variables[expressions.ReadVariable()];
}
