using Expp.Numerics;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// A model as the search sees it: minimise Σ cᵢxᵢ + Σ P[i,j]xᵢxⱼ over i &lt; j, for the variables that are not fixed. Those in
/// the recognised sets come first, block after block, and so do the rows of those sets, which are called kept rows.
/// </summary>
internal sealed class ReducedModel
{
    /// <summary>The block of a variable that is in none.</summary>
    public const int NoBlock = -1;

    /// <summary>The value of each of the user's variables, as far as it is fixed.</summary>
    private readonly int[] fixedValues;

    /// <summary>The user's number for each variable here.</summary>
    private readonly int[] originals;

    /// <summary>Whether the fixed variables' products went into the linear terms without rounding.</summary>
    private readonly bool isExact;

    public ReducedModel(ModelTask task, Work work)
    {
        var simplifier = new RowSimplifier(task.Constraints);
        List<OpenRow> rows = simplifier.Run(work);
        fixedValues = simplifier.Values;
        Contradiction = simplifier.Contradiction;
        FixLoners(task.Cost, rows);

        var sets = new SetRecognizer(rows, fixedValues.Length);
        IEnumerable<int> free = Enumerable.Range(0, fixedValues.Length).Where(IsFree);
        originals = [.. sets.Order, .. free.Except(sets.Order)];
        Blocks = [.. sets.Blocks];
        GroupRows = sets.GroupRows;
        KeptRows = sets.KeptRows;
        BlockOf = [.. Enumerable.Repeat(NoBlock, Size)];
        foreach (var (index, block) in Blocks.Index())
            Array.Fill(BlockOf, index, block.First, block.Size);

        var positions = new int[fixedValues.Length];
        foreach (var (position, original) in originals.Index())
            positions[original] = position;
        Constraints = Renumber(sets.Rows, positions);
        (Linear, Pairs, isExact) = FreeCost(task.Cost, positions);
    }

    public int Size => originals.Length;

    /// <summary>The linear terms, c.</summary>
    public double[] Linear { get; }

    public PairTable Pairs { get; }

    public ConstraintRows Constraints { get; }

    public VariableBlock[] Blocks { get; }

    public int[] BlockOf { get; }

    /// <inheritdoc cref="SetRecognizer.GroupRows"/>
    public int GroupRows { get; }

    /// <inheritdoc cref="SetRecognizer.KeptRows"/>
    public int KeptRows { get; }

    /// <inheritdoc cref="RowSimplifier.Contradiction"/>
    public string? Contradiction { get; }

    public ModelStructure Structure => new()
    {
        OneOfMany = Blocks.Count(block => block is { IsPermutation: false, Ones: 1 }),
        KOfMany = Blocks.Count(block => block.Ones > 1),
        Permutations = Blocks.Count(block => block.IsPermutation),
        WeightedConstraints = Constraints.Count - KeptRows,
        FixedVariables = fixedValues.Length - Size,
    };

    /// <summary>The variables from this one on are in no block.</summary>
    private int FirstLoose => Blocks is [.., var last] ? last.First + last.Size : 0;

    /// <summary>The set whose members are the points that meet the kept rows.</summary>
    public ConstantModulusSet CreateSet()
    {
        IEnumerable<ConstantModulusSet> parts = Blocks.Select(block => block.ToSet());
        return new ProductSet(FirstLoose < Size ? parts.Append(new BinarySet(Size - FirstLoose)) : parts);
    }

    /// <summary>The member of that set whose linear terms cost least. It solves a plain assignment problem exactly.</summary>
    public double[] CheapestMember()
    {
        // Rounding takes the largest entries of a group, and any other entry that is above one half.
        double[] point = [.. Linear.Select((cost, variable) => variable < FirstLoose ? -cost : -Math.Sign(cost))];
        CreateSet().Round(point);
        return point;
    }

    /// <summary>The user's assignment for a point of zeros and ones.</summary>
    public int[] Expand(ReadOnlySpan<double> point)
    {
        int[] assignment = [.. fixedValues];
        for (int variable = 0; variable < Size; variable++)
            assignment[originals[variable]] = (int)point[variable];
        return assignment;
    }

    /// <summary>The point for one of the user's assignments.</summary>
    public double[] Restrict(int[] assignment) => Array.ConvertAll(originals, original => (double)assignment[original]);

    /// <summary>
    /// Whether every product is as low as it can be, and so are the linear terms of each group and of each other variable. No
    /// answer can then cost less. This only compares coefficients, so rounding cannot make it wrong.
    /// </summary>
    public bool IsLowestInEveryTerm(int[] assignment)
    {
        bool[] isOn = Array.ConvertAll(originals, original => assignment[original] == 1);
        for (int variable = 0; variable < Size; variable++)
        {
            bool hasWrongValue = isOn[variable] ? Linear[variable] > 0 : Linear[variable] < 0;
            if (variable >= FirstLoose && hasWrongValue)
                return false;
            ReadOnlySpan<int> partners = Pairs.Partners(variable);
            for (int entry = 0; entry < partners.Length; entry++)
            {
                bool counts = isOn[variable] && isOn[partners[entry]];
                if (counts == Pairs.Coefficients(variable)[entry] > 0)
                    return false;
            }
        }
        return isExact && Blocks.SelectMany(block => block.GroupRanges()).All(TakesTheCheapest);

        bool TakesTheCheapest(Range group)
        {
            (double Cost, bool IsOn)[] members = [.. Linear[group].Zip(isOn[group])];
            double dearestTaken = members.Where(member => member.IsOn).Max(member => member.Cost);
            return members.All(member => member.IsOn || member.Cost >= dearestTaken);
        }
    }

    private bool IsFree(int original) => fixedValues[original] == RowSimplifier.Free;

    /// <summary>A variable in no row and no product is 1 only if that pays.</summary>
    private void FixLoners(BinaryQuadratic cost, List<OpenRow> rows)
    {
        var isInARow = new bool[cost.Size];
        foreach (int variable in rows.SelectMany(row => row.Variables))
            isInARow[variable] = true;
        for (int variable = 0; variable < cost.Size; variable++)
        {
            if (IsFree(variable) && !isInARow[variable] && cost.Pairs.RowIndices(variable).IsEmpty)
                fixedValues[variable] = cost.Linear[variable] < 0 ? 1 : 0;
        }
    }

    private ConstraintRows Renumber(List<OpenRow> rows, int[] positions)
    {
        var builder = new SparseRowBuilder(rows.Sum(row => row.Variables.Length));
        foreach (OpenRow row in rows)
        {
            for (int term = 0; term < row.Variables.Length; term++)
                builder.Add(positions[row.Variables[term]], row.Coefficients[term]);
            builder.EndRow();
        }
        return new ConstraintRows(builder.ToMatrix(Size), [.. rows.Select(row => row.Bounds)], [.. rows.Select(row => row.Name)]);
    }

    /// <summary>The cost in the free variables, less a constant.</summary>
    private (double[] Linear, PairTable Pairs, bool IsExact) FreeCost(BinaryQuadratic cost, int[] positions)
    {
        SparseMatrix given = cost.Pairs;
        double[] linear = Array.ConvertAll(originals, original => cost.Linear[original]);
        var pairs = new SparseRowBuilder(given.EntryCount);
        var rounding = new RoundingLog();
        for (int variable = 0; variable < Size; variable++)
        {
            int original = originals[variable];
            for (int entry = given.RowStarts[original]; entry < given.RowStarts[original + 1]; entry++)
            {
                int partner = given.Indices[entry];
                if (fixedValues[partner] == 1)
                    linear[variable] = rounding.Add(linear[variable], given.ValueAt(entry));
                else if (IsFree(partner) && !AreExclusive(variable, positions[partner]))
                    pairs.Add(positions[partner], given.ValueAt(entry));
            }
            pairs.EndRow();
        }
        return (linear, new PairTable(pairs.ToMatrix(Size)), rounding.Total == 0);
    }

    /// <summary>Whether a kept row forbids both to be 1, so that their product is always zero.</summary>
    private bool AreExclusive(int one, int other)
    {
        if (BlockOf[one] == NoBlock || BlockOf[one] != BlockOf[other])
            return false;
        VariableBlock block = Blocks[BlockOf[one]];
        var (group, place) = Math.DivRem(one - block.First, block.Places);
        var (otherGroup, otherPlace) = Math.DivRem(other - block.First, block.Places);
        return block.Ones == 1 && (group == otherGroup || place == otherPlace);
    }
}
