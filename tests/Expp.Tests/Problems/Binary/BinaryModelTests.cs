using System.Text.Json;
using CsCheck;
using Expp.Numerics;
using Expp.Problems.Binary;
using Expp.Solving;

namespace Expp.Tests.Problems.Binary;

public class BinaryModelTests
{
    private static readonly SolveOptions Quick = new() { Threads = 1, Restarts = 2 };

    [Theory]
    [InlineData(0)]
    [InlineData(14)]
    public void RandomModelsAgreeWithEnumeration(int orders)
    {
        int infeasible = 0;
        int missed = 0;
        Gen.Int.ForEach(150, seed =>
        {
            var twin = SmallModel.Random(new Random(seed), orders);
            ModelResult result = twin.Build().Solve(Quick);
            Assert.Equal(twin.Value(result.Assignment), result.Objective);
            Assert.Equal(twin.Violations(result.Assignment), result.Violations);
            double? optimum = twin.Optimum();
            Assert.Equal(optimum is not null, result.IsFeasible);
            Assert.True(result.Stop != StopReason.ProvenOptimal || result.Objective == optimum);
            Assert.True(result.Warnings.Count == 0 || optimum is null);
            infeasible += optimum is null ? 1 : 0;
            missed += optimum is not null && optimum != result.Objective ? 1 : 0;
        });
        Assert.InRange(infeasible, 10, 75);
        Assert.InRange(missed, 0, orders == 0 ? 0 : 2);
    }

    [Theory]
    [InlineData(5, 5)]
    [InlineData(4, 6)]
    public void PermutationsAreRecognisedInAnyOrderAndKeptWithoutLocalSearch(int items, int places)
    {
        var random = new Random(1);
        int[] cells = [.. Enumerable.Range(0, items * places)];
        random.Shuffle(cells);
        var twin = new SmallModel(cells.Length);
        for (int term = 0; term < 150; term++)
            twin.Terms.Add((random.Next(cells.Length), random.Next(cells.Length), random.Next(-9, 10)));
        foreach (int[] item in cells.Chunk(places))
        {
            // An equality may come scaled, and as two inequalities.
            twin.Rows.Add(new("at least", item.Select(cell => (cell, 3.0)), lower: 3));
            twin.Rows.Add(new("at most", item.Select(cell => (cell, -3.0)), lower: -3));
        }
        for (int place = 0; place < places; place++)
            twin.Rows.Add(new("place", cells.Chunk(places).Select(item => (item[place], 1.0)), upper: 1));

        int[] Bits(int[] chosen)
        {
            var bits = new int[cells.Length];
            foreach (var (item, place) in chosen.Index())
                bits[cells[item * places + place]] = 1;
            return bits;
        }
        BinaryModel model = twin.Build();
        ModelResult result = model.Solve(Quick);
        Assert.Equivalent(new ModelStructure { Permutations = 1 }, result.Structure);
        IEnumerable<int[]> choices = Enumeration.Words(items, places).Where(chosen => chosen.Distinct().Count() == items);
        Assert.Equal(choices.Min(chosen => twin.Value(Bits(chosen))), result.Objective);
        Assert.True(model.Solve(Quick with { Polish = false }).IsFeasible);
        Assert.True(model.Solve(Quick with { Method = Method.Paper }).IsFeasible);
        Assert.True(model.Solve(Quick with { TimeLimit = TimeSpan.Zero }).IsFeasible);
    }

    [Fact]
    public void EachKindOfRowIsCounted()
    {
        var twin = new SmallModel(10);
        twin.Rows.Add(new("one", [(0, 1), (1, 1), (2, 1)], 1, 1));
        twin.Rows.Add(new("two", [(3, 1), (4, 1), (5, 1), (6, 1)], 2, 2));
        twin.Rows.Add(new("budget", [(0, 4), (3, 3), (7, 2), (8, 2)], upper: 6));
        twin.Rows.Add(new("slack", [(0, 1), (7, 1)], upper: 2));
        twin.Rows.Add(new("forced", [(9, 2), (8, 1)], lower: 2));
        var expected = new ModelStructure { OneOfMany = 1, KOfMany = 1, WeightedConstraints = 1, FixedVariables = 1 };
        ModelResult result = twin.Build().Solve(Quick);
        Assert.Equivalent(expected, result.Structure);
        // With no objective, any feasible answer is optimal.
        Assert.Equal(StopReason.ProvenOptimal, result.Stop);
    }

    [Theory]
    [InlineData(0.1, 0.2, 0.3, true)]
    [InlineData(1e14, 1, 1e14, false)]
    [InlineData(1e-12, 1e-12, 1.9e-12, false)]
    public void ARowMayMissByRoundingAlone(double first, double second, double limit, bool bothFit)
    {
        var twin = new SmallModel(2) { Terms = { (0, 0, -1), (1, 1, -1) } };
        twin.Rows.Add(new("limit", [(0, first), (1, second)], upper: limit));
        Assert.Equal(bothFit ? -2 : -1, twin.Build().Solve(Quick).Objective);
    }

    [Fact]
    public void FacilitiesWithBigMRowsReachTheOptimum()
    {
        const int Sites = 6;
        const int Clients = 15;
        var random = new Random(2);
        int[] rents = random.GetItems([30, 45, 60], Sites);
        int[][] costs = [.. Enumerable.Range(0, Clients).Select(_ => random.GetItems([.. Enumerable.Range(1, 40)], Sites))];
        var twin = new SmallModel(Sites * (Clients + 1));
        int Serves(int site, int client) => Sites * (client + 1) + site;
        for (int site = 0; site < Sites; site++)
        {
            twin.Terms.Add((site, site, rents[site]));
            twin.Terms.AddRange(costs.Select((row, client) => (Serves(site, client), Serves(site, client), (double)row[site])));
            twin.Rows.Add(new("open", costs.Select((_, client) => (Serves(site, client), 1.0)).Append((site, -1e6)), upper: 0));
        }
        for (int client = 0; client < Clients; client++)
            twin.Rows.Add(new("served", rents.Select((_, site) => (Serves(site, client), 1.0)), 1, 1));
        int CostOf(int[] open) =>
            rents.Where((_, site) => open[site] == 1).Sum() + costs.Sum(row => row.Where((_, site) => open[site] == 1).Min());
        Assert.Equal(Enumeration.Words(Sites, 2).Where(open => open.Contains(1)).Min(CostOf), twin.Build().Solve().Objective);
    }

    [Fact]
    public void NeitherThreadsNorScaleNorTracingChangeTheAnswer()
    {
        IReadOnlyList<int> Solve(double factor, SolveOptions options)
        {
            var random = new Random(3);
            var twin = new SmallModel(40);
            for (int term = 0; term < 300; term++)
                twin.Terms.Add((random.Next(40), random.Next(40), factor * random.Next(-99, 50)));
            twin.Rows.Add(new("budget", Enumerable.Range(0, 40).Select(item => (item, 1.0 + random.Next(9))), upper: 70));
            return twin.Build().Solve(options with { Restarts = 3 }).Assignment;
        }
        IReadOnlyList<int> usual = Solve(1, Quick);
        Assert.Equal(usual, Solve(1, new() { Threads = 3, RecordTrace = true }));
        Assert.Equal(usual, Solve(1e-9, Quick));
        Assert.Equal(usual, Solve(1e9, Quick));
    }

    [Fact]
    public void ALargeSparseModelNeedsNoFullTable()
    {
        // On a ring where neighbours repel, every second variable is 1.
        const int Size = 3000;
        var twin = new SmallModel(Size);
        for (int node = 0; node < Size; node++)
            twin.Terms.AddRange((node, node, node % 2 == 0 ? -2 : -1), (node, (node + 1) % Size, 5));
        twin.Rows.Add(new("most", Enumerable.Range(0, Size).Select(node => (node, 1.0)), upper: 10));
        Assert.Equal(-20, twin.Build().Solve(Quick with { Restarts = 1 }).Objective);
    }

    [Fact]
    public void APlainAssignmentIsSolvedExactlyInAnyTime()
    {
        // By the rearrangement inequality, the sum of item × place is least when the places run backwards.
        const int Size = 40;
        var twin = new SmallModel(Size * Size);
        for (int cell = 0; cell < Size * Size; cell++)
            twin.Terms.Add((cell, cell, cell / Size * (cell % Size)));
        for (int line = 0; line < Size; line++)
        {
            twin.Rows.Add(new("item", Enumerable.Range(0, Size).Select(place => (line * Size + place, 1.0)), 1, 1));
            twin.Rows.Add(new("place", Enumerable.Range(0, Size).Select(item => (item * Size + line, 1.0)), 1, 1));
        }
        double least = Enumerable.Range(0, Size).Sum(item => item * (Size - 1 - item));
        Assert.Equal(least, twin.Build().Solve(Quick with { TimeLimit = TimeSpan.Zero }).Objective);
    }

    [Fact]
    public void ARepairMendsThousandsOfBrokenRowsWithoutAnnealing()
    {
        // No two neighbours on a ring may both be 1, and the search begins with all of them at 1.
        const int Size = 2000;
        var pays = SparseMatrix.FromEntries(Size, Size, Enumerable.Range(0, Size).Select(node => (node, node, -1.0 - node)));
        static LinearConstraint Apart(int node) => new("apart", [(node, 1), ((node + 1) % Size, 1)], upper: 1);
        LinearConstraint[] rows = [.. Enumerable.Range(0, Size).Select(Apart)];
        var task = new ModelTask(new BinaryQuadratic(pays), ConstraintRows.From(rows, Size));
        var model = new ReducedModel(task, default);
        var annealer = new ModelAnnealer(model, new ModelScales(model, default));
        annealer.ForgetWeights();
        annealer.BeginAt([.. Enumerable.Repeat(1.0, Size)]);
        annealer.Repair(new Start(0, new RandomStream(1), default, HomotopyMonitor.None));
        int[] assignment = model.Expand(annealer.Best);
        Assert.Empty(task.ListViolations(assignment));
        Assert.InRange(assignment.Sum(), Size / 5, Size / 2);
    }

    [Fact]
    public void AResultKeepsItsOwnCopyAndSerialises()
    {
        var model = new BinaryModel { Maximize = true, Offset = 1.5 };
        model.AddTerm(model.AddVariable("a"), 2);
        ModelResult result = model.Solve();
        model.AddVariable("b");
        Assert.Equal(["a"], result.Variables);
        Assert.Equal((3.5, StopReason.ProvenOptimal), (result.Objective, result.Stop));
        Assert.Contains("\"Assignment\":[1]", JsonSerializer.Serialize(result));
    }

    [Fact]
    public void BadModelsAreRefused()
    {
        var model = new BinaryModel();
        Assert.Throws<ArgumentException>(() => model.Solve());
        int only = model.AddVariable("a");
        Assert.Throws<ArgumentException>(() => model.AddVariable("a"));
        Assert.Throws<ArgumentException>(() => model.AddTerm(only, double.NaN));
        Assert.Throws<ArgumentException>(() => model.AddProduct(only, 1, 1));
        Assert.Throws<ArgumentException>(() => model.AddConstraint(new("far", [(1, 1)], upper: 0)));
        Assert.Throws<ArgumentException>(() => model.Offset = double.PositiveInfinity);
    }

    [Fact]
    public void ATourThatIsWrittenAsPenaltiesIsRecognisedAndSolved()
    {
        const int Cities = 12;
        const double Penalty = 2;
        double Distance(int from, int to) => 2 * Math.Abs(Math.Sin(Math.PI * 5 * (from - to) / Cities));
        var q = new double[Cities * Cities, Cities * Cities];
        foreach (int[] at in Enumeration.Words(4, Cities))
        {
            var (city, stop, other, otherStop) = (at[0], at[1], at[2], at[3]);
            int shared = (city == other ? 1 : 0) + (stop == otherStop ? 1 : 0);
            double leg = otherStop == (stop + 1) % Cities ? Distance(city, other) : 0;
            q[city * Cities + stop, other * Cities + otherStop] = shared == 2 ? -2 * Penalty : shared * Penalty + leg;
        }
        QuboResult result = Qubo.SolveWithOffset(q, 2 * Cities * Penalty, Quick);
        Assert.Equal(1, result.Structure?.Permutations);
        // The cities lie evenly on a circle, so the shortest tour is its polygon.
        Assert.Equal(Cities * 2 * Math.Sin(Math.PI / Cities), result.Objective, tolerance: 1e-9);
    }

    [Theory]
    [InlineData(2, null)]
    [InlineData(3, 4)]
    public void PairsOfRivalsAreNotWorthASecondSearch(int groupSize, int? groups)
    {
        var q = new double[12, 12];
        foreach (int[] at in Enumeration.Words(2, 12).Where(at => at[0] <= at[1]))
            q[at[0], at[1]] = at[0] == at[1] ? -10 : at[0] / groupSize == at[1] / groupSize ? 20 : 1;
        Assert.Equal(groups, Qubo.Solve(q, Quick).Structure?.OneOfMany);
    }

    [Fact]
    public void AGroupThatIsBestLeftEmptyIsNotForced()
    {
        var random = new Random(4);
        for (int trial = 0; trial < 10; trial++)
        {
            var q = new double[12, 12];
            foreach (int[] at in Enumeration.Words(2, 12).Where(at => at[0] <= at[1]))
                q[at[0], at[1]] = at[0] / 4 == at[1] / 4 ? 20 : random.Next(3, 9);
            for (int variable = 0; variable < 12; variable++)
                q[variable, variable] = -random.Next(9, 12);
            double Value(int[] bits) => ((Matrix)q).ToSparse().Entries().Sum(at => at.Value * bits[at.Row] * bits[at.Column]);
            QuboResult result = Qubo.Solve(q, Quick);
            Assert.Equal(3, result.Structure?.OneOfMany);
            Assert.Equal(Enumeration.Words(12, 2).Where(bits => bits.Sum() <= 3).Min(Value), result.Objective);
        }
    }
}
