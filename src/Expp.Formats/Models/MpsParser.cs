using Expp.Formats.Opening;
using Expp.Formats.Text;

namespace Expp.Formats.Models;

/// <summary>
/// Reads the MPS format. A line that begins with a blank holds data, as words between blanks, and any other line is a heading.
/// That covers the free layout, and the fixed one as long as no name has a blank in it.
/// </summary>
internal sealed class MpsParser(Reading reading, ModelLines lines)
{
    private readonly ModelDraft draft = new(quadraticHelper: "qmatrixvar");
    private readonly Dictionary<string, MpsRow> rows = new(StringComparer.Ordinal);

    /// <summary>The name of the one set of values that each section has. A file may hold others, for other runs.</summary>
    private readonly Dictionary<string, string> setOfSection = [];

    /// <summary>The variables that a line under BOUNDS has named.</summary>
    private readonly HashSet<int> bounded = [];

    private readonly List<MpsProducts> productSections = [];
    private string section = "";
    private string? objectiveName;
    private bool isAmongIntegers;

    public ModelDraft Parse()
    {
        while (section != "ENDATA" && lines.TryRead(out string line))
        {
            string[] words = ModelLines.Words(line);
            if (words is [['*', ..], ..])
                ReadComment(line);
            else if (words.Length > 0 && char.IsWhiteSpace(line[0]))
                ReadData(words);
            else if (words.Length > 0)
                ReadHeading(words);
        }
        if (section != "ENDATA")
            throw Error("the file ends without 'ENDATA', so it may be cut short.");
        Finish();
        return draft;
    }

    /// <summary>PuLP states the sense in a comment alone.</summary>
    private void ReadComment(string line)
    {
        if (Phrases.Word(line) is not ("sensemaximize" or "sensemaximise"))
            return;
        draft.Maximize = true;
        reading.Notes.Add($"Took the objective as one to maximise, as the comment on line {lines.Number} says.");
    }

    private void ReadHeading(string[] words)
    {
        string heading = words[0].ToUpperInvariant();
        // Some writers do not indent the sense, and it must not pass for an empty section.
        if (heading is "MAX" or "MAXIMIZE" or "MAXIMISE" or "MIN" or "MINIMIZE" or "MINIMISE")
        {
            ReadSense(heading);
            return;
        }
        section = heading;
        switch (heading)
        {
            case "OBJSENSE" or "OBJNAME" when words.Length > 1:
                ReadData(words[1..]);
                break;
            case "QUADOBJ" or "QMATRIX":
                productSections.Add(new MpsProducts(reading, heading, lines.Number, draft.Objective));
                break;
            case "QSECTION" or "QCMATRIX":
                ModelExpression sum = words.Length > 1 ? FindRow(words[1]).Row.Sum : draft.Objective;
                productSections.Add(new MpsProducts(reading, heading, lines.Number, sum));
                break;
            case not "NAME" when words.Length > 1:
                throw Error(
                    $"{Phrases.Quote(string.Join(' ', words))} is no heading of MPS. A line of data must begin with a blank.");
        }
    }

    private void ReadData(string[] words)
    {
        switch (section)
        {
            case "OBJSENSE":
                ReadSense(words[0]);
                break;
            case "OBJNAME":
                objectiveName = words[0];
                break;
            case "ROWS" or "LAZYCONS" or "USERCUTS":
                ReadRow(words);
                break;
            case "COLUMNS":
                ReadColumn(words);
                break;
            case "RHS" or "RANGES":
                ReadSides(words);
                break;
            case "BOUNDS":
                ReadBound(words);
                break;
            case "QUADOBJ" or "QMATRIX" or "QSECTION" or "QCMATRIX":
                Expect(words.Length == 3, "variable variable value", words);
                productSections[^1].Add(FindVariable(words[0]), FindVariable(words[1]), Coefficient(words[2]));
                break;
            default:
                throw Error($"{Phrases.Quote(string.Join(' ', words))} is in the section {Phrases.Quote(section)}, but a "
                    + "model may have only binary variables and linear constraints.");
        }
    }

    private void ReadSense(string word) => draft.Maximize = word.ToUpperInvariant() switch
    {
        "MAX" or "MAXIMIZE" or "MAXIMISE" => true,
        "MIN" or "MINIMIZE" or "MINIMISE" => false,
        _ => throw Error($"the sense must be MIN or MAX, not {Phrases.Quote(word)}."),
    };

    private void ReadRow(string[] words)
    {
        string kind = words[0].ToUpperInvariant();
        Expect(words.Length == 2 && kind is "N" or "L" or "G" or "E", "N, L, G or E, and a name", words);
        string name = words[1];
        if (kind == "N")
            objectiveName ??= name;
        ModelExpression sum = name == objectiveName ? draft.Objective : new ModelExpression();
        if (!rows.TryAdd(name, new MpsRow(kind[0], new DraftRow(name, lines.Number, sum))))
            throw Error($"there is already a row named {Phrases.Quote(name)}.");
    }

    private void ReadColumn(string[] words)
    {
        if (words is [_, "'MARKER'" or "MARKER", var mark] && mark.Trim('\'') is "INTORG" or "INTEND")
        {
            isAmongIntegers = mark.Contains("INTORG", StringComparison.Ordinal);
            return;
        }
        Expect(words.Length is 3 or 5, "variable row value [row value]", words);
        int variable = draft.FindOrAdd(words[0], lines.Number);
        draft.Variables[variable].IsInteger |= isAmongIntegers;
        for (int word = 1; word < words.Length; word += 2)
            FindRow(words[word]).Row.Sum.Terms.Add((variable, Coefficient(words[word + 1])));
    }

    /// <summary>Reads right-hand sides or ranges. The set's name may be left out, which makes the number of words even.</summary>
    private void ReadSides(string[] words)
    {
        Expect(words.Length is >= 2 and <= 5, "set row value [row value]", words);
        if (words.Length % 2 == 1)
            CheckSet(words[0]);
        for (int word = words.Length % 2; word < words.Length; word += 2)
        {
            MpsRow row = FindRow(words[word]);
            if (section == "RHS")
                row.Side = Number(words[word + 1]);
            else
                row.Range = Number(words[word + 1]);
        }
    }

    private void ReadBound(string[] words)
    {
        const string Form = "type set variable [value]";
        string kind = words[0].ToUpperInvariant();
        Expect(words.Length is >= 2 and <= 4, Form, words);
        bool needsValue = kind is not ("FR" or "MI" or "PL" or "BV");
        bool hasSet = words.Length == 4 || (words.Length == 3 && !needsValue && draft.TryFind(words[2], out _));
        if (hasSet)
            CheckSet(words[1]);
        Expect(!needsValue || words.Length > 2, Form, words);
        int number = FindVariable(words[hasSet ? 2 : 1]);
        bounded.Add(number);
        DraftVariable variable = draft.Variables[number];
        double value = needsValue ? ModelLines.AsBound(Number(words[^1])) : 0;
        variable.IsInteger |= kind is "LI" or "UI" or "BV";
        (variable.Lower, variable.Upper) = kind switch
        {
            "LO" or "LI" => (value, variable.Upper),
            "UP" or "UI" => (variable.Lower, value),
            "FX" => (value, value),
            "FR" => (double.NegativeInfinity, double.PositiveInfinity),
            "MI" => (double.NegativeInfinity, variable.Upper),
            "PL" => (variable.Lower, double.PositiveInfinity),
            "BV" => (0, 1),
            _ => throw Error($"{Phrases.Quote(variable.Name)} has a bound of type {Phrases.Quote(kind)}, which is not handled."),
        };
    }

    private void Finish()
    {
        if (objectiveName is not null && rows.GetValueOrDefault(objectiveName) is not { Kind: 'N' })
            throw reading.Error($"the objective {Phrases.Quote(objectiveName)} is not a row of type N.");
        foreach (MpsRow row in rows.Values)
        {
            if (row.Kind != 'N')
                draft.Rows.Add(row.WithBounds());
            else if (row.Row.Name == objectiveName)
                draft.Objective.Constant = -row.Side;
            else
                reading.Warn($"the row {Phrases.Quote(row.Row.Name)} is a second objective, and was left out.");
        }
        productSections.ForEach(products => products.Finish(draft));
        // CPLEX, Gurobi and SCIP all take an integer with no bounds to be binary.
        foreach (var (number, variable) in draft.Variables.Index())
            variable.IsDeclaredBinary = variable.IsInteger && !bounded.Contains(number);
        int unbounded = draft.Variables.Count(variable => variable.IsDeclaredBinary);
        if (unbounded > 0)
            reading.Notes.Add($"Took {Phrases.Count(unbounded, "integer")} with no bounds to be 0 or 1, as the format has it.");
    }

    private void CheckSet(string name)
    {
        if (!setOfSection.TryAdd(section, name) && setOfSection[section] != name)
            throw Error($"{section} has a second set, {Phrases.Quote(name)}. Keep only the one that you mean.");
    }

    private MpsRow FindRow(string name) =>
        rows.GetValueOrDefault(name) ?? throw Error($"the row {Phrases.Quote(name)} is not listed under ROWS.");

    private int FindVariable(string name) => draft.TryFind(name, out int variable)
        ? variable
        : throw Error($"the variable {Phrases.Quote(name)} is not listed under COLUMNS.");

    private double Number(string word) =>
        ModelLines.TryParse(word, out double value) ? value : throw Error($"{Phrases.Quote(word)} is not a number.");

    private double Coefficient(string word)
    {
        double value = Number(word);
        return double.IsFinite(value) ? value : throw Error($"the coefficient {Phrases.Quote(word)} must be finite.");
    }

    private void Expect(bool isWellFormed, string form, string[] words)
    {
        if (!isWellFormed)
            throw Error($"expected '{form}', but found {Phrases.Quote(string.Join(' ', words))}. Names may hold no blanks.");
    }

    private InputException Error(string message) => reading.Error(lines.Number, message);
}
