using Expp.Solving;

namespace Expp.Tests.Solving;

public class RestartSearchTests
{
    [Theory]
    [InlineData(double.NegativeInfinity, StopReason.Finished)]
    [InlineData(-6.0, StopReason.ProvenOptimal)]
    public void ThreadCountNeverChangesTheSearch(double bound, StopReason stop)
    {
        Walk alone = Search(new SolveOptions { Threads = 1 }, bound);
        Assert.Equal(stop, alone.Stop);
        foreach (int threads in (int[])[2, 5, 19])
            AssertSame(alone, Search(new SolveOptions { Threads = threads }, bound));
    }

    [Theory]
    [InlineData(2, double.NegativeInfinity)]
    [InlineData(11, -6.0)]
    public async Task ProcessCountNeverChangesTheSearch(int ranks, double bound)
    {
        Walk[] results = await LocalGroup.Run(ranks, group => Search(new SolveOptions { Threads = 2, Group = group }, bound));
        Assert.All(results, result => AssertSame(Search(new SolveOptions(), bound), result));
    }

    [Fact]
    public void EachStartAndSeedDrawsItsOwnNumbers() =>
        Assert.Equal(
            200,
            Enumerable.Range(0, 2).SelectMany(seed => Search(new SolveOptions { Seed = seed }).Costs).Distinct().Count());

    [Fact]
    public void NoTimeAtAllStillGivesAnAnswer()
    {
        Walk result = Search(new SolveOptions { TimeLimit = TimeSpan.Zero });
        Assert.Equal((StopReason.TimeLimit, 1), (result.Stop, result.Starts));
    }

    [Fact]
    public void ATimeLimitGoesPastTheDefaultStartsUntilCancelled()
    {
        using var source = new CancellationTokenSource();
        var options = new SolveOptions
        {
            TimeLimit = TimeSpan.FromDays(1),
            Progress = now =>
            {
                if (now.Starts > 500)
                    source.Cancel();
            },
        };
        Walk result = Search(options, cancellation: source.Token);
        Assert.Equal(StopReason.Cancelled, result.Stop);
        Assert.True(result.Starts > 500);
        Assert.Equal(result.Costs.Min(), result.Objective);
    }

    [Fact]
    public void ProgressRisesToOne()
    {
        List<SolveProgress> reports = [];
        Walk result = Search(new SolveOptions { Restarts = 30, Progress = reports.Add });
        Assert.Equal(reports.Select(report => report.Fraction).Order(), reports.Select(report => report.Fraction));
        Assert.Equal(new SolveProgress(1, 30, result.Objective), reports[^1]);
    }

    [Fact]
    public void AnAnswerIsSavedBeforeItsRoundEnds()
    {
        using var source = new CancellationTokenSource();
        List<SolveResult> saved = [];
        var options = new SolveOptions
        {
            Threads = 1,
            // The first start outlasts the wait for the first checkpoint.
            Progress = now => Thread.Sleep(now.Starts == 1 && saved.Count == 0 ? 1100 : 0),
            Checkpoint = result =>
            {
                saved.Add(result);
                source.Cancel();
            },
        };
        Walk last = Search(options, cancellation: source.Token);
        Assert.Equal(1, last.Starts);
        Assert.Equal((last.Objective, StopReason.Cancelled), (Assert.Single(saved).Objective, saved[0].Stop));
    }

    [Fact]
    public void ALongFirstStartCanBeSavedBeforeItEnds()
    {
        List<double> saved = [];
        using var context = new SolveContext(new SolveOptions { Checkpoint = result => saved.Add(result.Objective) }, default);
        Walk last = RestartSearch.Run(new Countdown(hasBeenSaved: () => saved.Count > 0), context);
        Assert.Equal([1.0], saved);
        Assert.Equal(0, last.Objective);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void ACallbacksExceptionArrivesAsItself(int threads)
    {
        var thrown = new UnauthorizedAccessException();
        var options = new SolveOptions { Threads = threads, Progress = _ => throw thrown };
        Assert.Same(thrown, Assert.Throws<UnauthorizedAccessException>(() => Search(options)));
    }

    [Fact]
    public void BadOptionsAreRefused()
    {
        SolveOptions[] cases =
        [
            new() { Restarts = 0 },
            new() { Threads = 0 },
            new() { TimeLimit = TimeSpan.FromSeconds(-1) },
            new() { Method = Method.PaperDykstra },
        ];
        Assert.All(cases, options => Assert.Throws<ArgumentException>(() => Search(options)));
    }

    private static void AssertSame(Walk expected, Walk actual)
    {
        Assert.Equal((expected.Objective, expected.Starts, expected.Stop), (actual.Objective, actual.Starts, actual.Stop));
        Assert.Equal(expected.Costs, actual.Costs);
    }

    private static Walk Search(
        SolveOptions options,
        double bound = double.NegativeInfinity,
        CancellationToken cancellation = default)
    {
        using var context = new SolveContext(options, cancellation);
        return RestartSearch.Run(new RandomWalk(bound), context);
    }

    private sealed record Position(double Cost) : IAnswer<Position>
    {
        public static Position Read(BinaryReader reader) => new(reader.ReadDouble());

        public void Write(BinaryWriter writer) => writer.Write(Cost);
    }

    /// <summary>Each start steps from the best so far, so any change of order would show.</summary>
    private sealed class RandomWalk(double bound) : SearchProblem<Position, Walk>
    {
        private readonly List<double> costs = [];

        public override int DefaultStarts => 100;

        public override StartRunner<Position> CreateWorker() =>
            (start, elite) => new Position((elite.Count > 0 ? elite.Best.Cost : 0) + start.Random.NextGaussian());

        public override bool IsOptimal(Position answer) => answer.Cost <= bound;

        public override void Absorb(Position answer) => costs.Add(answer.Cost);

        public override Walk Describe(Position best, Outcome outcome) => new(best.Cost, outcome, [.. costs]);
    }

    /// <summary>Its one start stands at 1 until that has been saved, and ends at 0.</summary>
    private sealed class Countdown(Func<bool> hasBeenSaved) : SearchProblem<Position, Walk>
    {
        public override int DefaultStarts => 1;

        public override StartRunner<Position> CreateWorker() => (_, _) =>
        {
            for (int step = 0; step < 200 && !hasBeenSaved(); step++)
            {
                Thread.Sleep(50);
                OfferUnfinished?.Invoke(() => new Position(1));
            }
            return new Position(0);
        };

        public override Walk Describe(Position best, Outcome outcome) => new(best.Cost, outcome, []);
    }

    private sealed class Walk(double objective, Outcome outcome, double[] costs) : SolveResult(objective, outcome)
    {
        public double[] Costs => costs;
    }
}
