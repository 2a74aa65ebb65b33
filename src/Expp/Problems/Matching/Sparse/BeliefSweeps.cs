using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>
/// Passes beliefs along the edges until they settle, sweeping the rows from the hubs down. This is belief propagation on
/// shortlists, and not a homotopy.
/// </summary>
/// <remarks>
/// A sweep goes in small batches. The rows of a batch see the beliefs as they were before it, so threads can share them out and
/// the answer is the same for any number. Later batches see the new beliefs, which spreads them far in a single sweep.
/// </remarks>
internal sealed class BeliefSweeps
{
    /// <summary>A pair with this much confidence is sure.</summary>
    public const float SureBelief = 0.9f;

    /// <summary>Each thread needs arrays as long as the graph, and more threads than this would not repay them.</summary>
    private const int MostThreads = 16;

    /// <summary>A stage never has more sweeps than this.</summary>
    private const int MostSweeps = 100;

    /// <summary>The first few pairs can take this many sweeps to catch on, so until then a lull does not end a stage.</summary>
    private const int PatientSweeps = 12;

    /// <summary>After that, it ends when a sweep makes less than this share of the rows sure.</summary>
    private const double LeastProgress = 0.001;

    /// <summary>Beliefs have not caught on if less than this share of the rows is sure.</summary>
    private const double LeastCaught = 0.02;

    /// <summary>
    /// A stage also goes on while the total belief grows by this factor in a sweep, which is how catching on begins.
    /// </summary>
    private const double CatchingGrowth = 1.02;

    /// <summary>A row is settled once it has held one column above this belief for <see cref="SettlingVisits"/> visits.</summary>
    private const float SettledBelief = 0.99f;

    /// <summary>One visit could be chance, so it takes this many.</summary>
    private const int SettlingVisits = 2;

    /// <summary>A settled row is visited only once in this many sweeps.</summary>
    private const int SettledPeriod = 4;

    /// <summary>A sweep has at least this many batches, so that few rows miss each other's news.</summary>
    private const int FewestBatches = 128;

    /// <summary>A batch has at most this many rows, which is plenty to share among threads.</summary>
    private const int LargestBatch = 512;

    /// <summary>If beliefs do not catch on, the evidence is overstated by these factors in turn.</summary>
    private static readonly float[] BoldStages = [2, 4];

    private readonly Beliefs beliefs;
    private readonly MatchingNoise noise;
    private readonly PairOdds odds;
    private readonly RowVisitor[] visitors;
    private readonly Work work;
    private readonly EdgeEvidence[] evidence;

    /// <summary>For each row, the number of visits in a row that found it sure of one column.</summary>
    private readonly byte[] calmVisits;

    /// <summary>The new shortlists of the batch's rows, and their lengths.</summary>
    private readonly Prospect[] newShortlists = new Prospect[LargestBatch * Beliefs.ShortlistLength];
    private readonly int[] newLengths = new int[LargestBatch];
    private (int First, int End) batch;
    private int lastClaimed;
    private int sweeps;
    private bool isOverstated;

    public BeliefSweeps(Beliefs beliefs, MatchingNoise noise, ScoreHints? hints, Work work)
    {
        this.beliefs = beliefs;
        this.noise = noise;
        this.work = work;
        odds = new PairOdds(beliefs, noise);
        visitors = new RowVisitor[Math.Min(work.Team.Threads, MostThreads)];
        for (int thread = 0; thread < visitors.Length; thread++)
            visitors[thread] = new RowVisitor(beliefs, noise, odds, hints);
        evidence = new EdgeEvidence[beliefs.Rows.Nodes];
        calmVisits = new byte[beliefs.Rows.Nodes];
    }

    /// <summary>The mean belief that stands for certainty. While beliefs may be overstated, none of them can reach it.</summary>
    public float Certainty => isOverstated ? 2 * FullBelief : FullBelief;

    /// <summary>What a mean belief would be if its row had been certain from the first sweep on.</summary>
    private float FullBelief => 1 - MathF.Pow(RowVisitor.Memory, Math.Max(sweeps, 1));

    /// <summary>
    /// Under heavy noise no pair has enough evidence until others are believed. Overstating it breaks that deadlock, and a last
    /// stage at face value then leaves only the beliefs that hold up.
    /// </summary>
    /// <param name="progress">Is told the share that is done, after each sweep.</param>
    public void Run(Action<double> progress)
    {
        if (RunStage(boldness: 1, progress) || work.ShouldStop)
            return;
        isOverstated = true;
        foreach (float boldness in BoldStages)
        {
            if (RunStage(boldness, progress))
                break;
        }
        RunStage(boldness: 1, progress);
        isOverstated = work.ShouldStop;
    }

    /// <summary>Sweeps until little changes, and returns whether beliefs have caught on.</summary>
    private bool RunStage(float boldness, Action<double> progress)
    {
        int rows = beliefs.Rows.Nodes;
        int batchSize = Math.Min(Counts.Pieces(rows, FewestBatches), LargestBatch);
        Array.Clear(calmVisits);
        (int Sure, double Belief) now = Tally();
        for (int sweep = 1; sweep <= MostSweeps && !work.ShouldStop; sweep++)
        {
            odds.BeginSweep(boldness);
            for (int first = 0; first < rows && !work.ShouldStop; first += batchSize)
                RunBatch(first, Math.Min(first + batchSize, rows));
            sweeps++;
            noise.Learn(beliefs, evidence);
            // The number of sweeps is not known beforehand, so the share nears 1 without reaching it.
            progress(sweeps / (sweeps + PatientSweeps / 2.0));

            (int Sure, double Belief) before = now;
            now = Tally();
            bool hasHadItsChance = sweep >= (2 * now.Sure > rows ? SettledPeriod : PatientSweeps);
            bool isGrowing = now.Sure - before.Sure >= LeastProgress * rows || now.Belief > CatchingGrowth * before.Belief;
            if (hasHadItsChance && !isGrowing)
                break;
        }
        return now.Sure >= LeastCaught * rows;
    }

    /// <summary>The number of rows that are sure, and the total of the rows' best beliefs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Sure, double Belief) Tally()
    {
        float sureMean = SureBelief * FullBelief;
        int sure = 0;
        double belief = 0;
        for (int row = 0; row < beliefs.Rows.Nodes; row++)
        {
            if (beliefs.ShortlistOf(row) is not [var best, ..])
                continue;
            sure += best.MeanBelief >= sureMean ? 1 : 0;
            belief += best.Belief;
        }
        return (sure, belief);
    }

    private void RunBatch(int first, int end)
    {
        batch = (first, end);
        lastClaimed = first - 1;
        work.Team.For(visitors.Length, this, static (self, thread) => self.VisitRows(self.visitors[thread]));
        foreach (RowVisitor visitor in visitors)
            visitor.Deliver();
        for (int row = first; row < end; row++)
        {
            if (newLengths[row - first] > 0)
                beliefs.Replace(row, NewShortlistOf(row)[..newLengths[row - first]]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void VisitRows(RowVisitor visitor)
    {
        for (int row = Interlocked.Increment(ref lastClaimed); row < batch.End; row = Interlocked.Increment(ref lastClaimed))
        {
            bool rests = beliefs.IsFixedRow[row] || (calmVisits[row] == SettlingVisits && (sweeps + row) % SettledPeriod != 0);
            int length = rests ? 0 : visitor.Visit(row, batch, NewShortlistOf(row), out evidence[row]);
            newLengths[row - batch.First] = length;
            Span<Prospect> old = beliefs.ShortlistOf(row);
            if (length > 0)
            {
                Prospect best = NewShortlistOf(row)[0];
                bool isCalm = best.Belief > SettledBelief && (old.IsEmpty || old[0].Column == best.Column);
                calmVisits[row] = (byte)(isCalm ? Math.Min(calmVisits[row] + 1, SettlingVisits) : 0);
            }
            else if (rests)
            {
                foreach (ref Prospect prospect in old)
                    prospect.MeanBelief = float.Lerp(prospect.Belief, prospect.MeanBelief, RowVisitor.Memory);
            }
        }
    }

    private Span<Prospect> NewShortlistOf(int row) =>
        newShortlists.AsSpan((row - batch.First) * Beliefs.ShortlistLength, Beliefs.ShortlistLength);
}
