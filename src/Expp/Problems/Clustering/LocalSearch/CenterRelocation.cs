using Expp.Numerics;
using static Expp.Problems.Clustering.ItemPartition;

namespace Expp.Problems.Clustering;

/// <summary>
/// Moves centres further than any chain can. Each experiment rearranges one or two whole clusters, lets the clusters around them
/// settle, and is undone unless it leaves less violation, or as little and less cost.
/// </summary>
internal sealed class CenterRelocation(ItemPartition partition, MoveJournal journal, ChainDescent descent, LocalScales scales)
{
    /// <summary>
    /// A cluster's strictness, in local scales. It is low, so that an excess can flow away through the neighbours.
    /// </summary>
    private const double Strictness = 4;

    /// <summary>
    /// While an experiment has added to the violation, the offenders' strictness doubles, at most this many times.
    /// </summary>
    private const int MostDoublings = 8;

    /// <summary>An experiment is given up once its loss is this many times what the last pass of descent gained.</summary>
    private const double Hopeless = 3;

    /// <summary>A cluster is the best of up to this many random ones. More follow the estimates, and fewer explore.</summary>
    private const double LargestTournament = 30;

    /// <summary>One merger in this many joins any two clusters, and not adjacent ones.</summary>
    private const int FarPeriod = 4;

    /// <summary>The steps that an experiment costs even if it moves nothing.</summary>
    private const int StepsToChoose = 30;

    private readonly ClusterSurgery surgery = new(partition, journal);

    /// <summary>What it would cost to dissolve each cluster, or NaN where that has not been measured since it changed.</summary>
    private readonly double[] dissolvingCosts = new double[partition.Clusters.Length];

    private readonly List<(OpenCluster Cluster, double Strictness)> doubled = [];
    private RandomStream random = null!;

    /// <summary>The kinds of experiment. Those that the rules allow get equal numbers of steps.</summary>
    private enum Experiment
    {
        /// <summary>Merges two clusters and splits them again.</summary>
        Resplit,

        /// <summary>Dissolves a cluster that is little missed, and splits a costly one.</summary>
        Transplant,

        /// <summary>Only dissolves, which needs a free count.</summary>
        Dissolve,

        /// <summary>Only splits, which needs a free count.</summary>
        Split,
    }

    public void Run(int[] labels, RandomStream random, StepAllowance allowance)
    {
        partition.Steps = 0;
        this.random = random;
        partition.Load(labels);
        scales.Measure(Strictness);
        Array.Fill(dissolvingCosts, double.NaN);
        var spent = new long[(int)LastExperiment() + 1];
        while (allowance.ShareUsed(partition.Steps) < 1)
        {
            int kind = Array.IndexOf(spent, spent.Min());
            long before = partition.Steps;
            partition.Steps += StepsToChoose;
            journal.Open();
            bool isBetter = Rearrange((Experiment)kind) && Settle(allowance);
            for (int index = 0; isBetter && index < journal.Touched.Count; index++)
                dissolvingCosts[journal.Touched[index]] = double.NaN;
            journal.Close(keepsMoves: isBetter);
            spent[kind] += partition.Steps - before;
        }
    }

    /// <summary>Where the sizes are fixed, no cluster can take in another's members.</summary>
    private Experiment LastExperiment()
    {
        if (partition.Rules.IsCountFree)
            return Experiment.Split;
        return partition.Rules.Sizes.AreTight ? Experiment.Resplit : Experiment.Transplant;
    }

    /// <summary>Returns false if it found no clusters to work on.</summary>
    private bool Rearrange(Experiment kind)
    {
        if (kind == Experiment.Dissolve)
            return DissolveCheapest(None) != None;
        int costly = DrawCostly();
        int emptied = kind switch
        {
            Experiment.Resplit => MergePartner(costly),
            Experiment.Transplant => DissolveCheapest(costly),
            _ => FindEmpty(),
        };
        if (emptied == None || partition.Clusters[costly].Count < 2)
            return false;
        surgery.Split(costly, emptied, random);
        return true;
    }

    private int MergePartner(int into)
    {
        ReadOnlySpan<int> adjacent = surgery.AdjacentTo(into);
        if (adjacent.IsEmpty)
            return None;
        int partner = random.Next(FarPeriod) == 0 ? DrawInUse() : adjacent[random.Next(adjacent.Length)];
        if (partner == into)
            return None;
        surgery.Merge(partner, into);
        return partner;
    }

    private int DissolveCheapest(int spared)
    {
        int cheapest = None;
        double least = double.PositiveInfinity;
        for (int left = DrawTournamentSize(); left > 0; left--)
        {
            int label = DrawInUse();
            if (double.IsNaN(dissolvingCosts[label]))
                dissolvingCosts[label] = surgery.CostOfDissolving(label);
            if (label != spared && dissolvingCosts[label] < least)
            {
                least = dissolvingCosts[label];
                cheapest = label;
            }
        }
        if (cheapest != None)
            surgery.Dissolve(cheapest);
        return cheapest;
    }

    private int DrawCostly()
    {
        int costliest = DrawInUse();
        for (int left = DrawTournamentSize(); left > 1; left--)
        {
            int label = DrawInUse();
            if (partition.Clusters[label].Cost > partition.Clusters[costliest].Cost)
                costliest = label;
        }
        return costliest;
    }

    private int DrawTournamentSize() => (int)random.NextLogUniform(1, LargestTournament);

    private int DrawInUse()
    {
        int label = random.Next(partition.Clusters.Length);
        return partition.Clusters[label].Count > 0 ? label : partition.Labels[random.Next(partition.Labels.Length)];
    }

    private int FindEmpty()
    {
        int count = partition.Clusters.Length;
        int first = random.Next(count);
        for (int offset = 0; offset < count; offset++)
        {
            int label = (first + offset) % count;
            if (partition.Clusters[label].Count > 0)
                continue;
            partition.Steps += offset / 4;
            return label;
        }
        partition.Steps += count / 4;
        return None;
    }

    /// <summary>Descends around the changed clusters, and returns whether the partition is then better than before.</summary>
    private bool Settle(StepAllowance allowance)
    {
        var (violation, penalty) = journal.MeasureTouched();
        bool HasAllowance() => allowance.ShareUsed(partition.Steps) < 1;
        for (int pass = 0; pass < ChainDescent.MostPasses && !journal.IsSettled && HasAllowance(); pass++)
        {
            double before = partition.Cost + journal.MeasureTouched().Penalty;
            descent.Pass(random, allowance.Work);
            (violation, penalty) = journal.MeasureTouched();
            double gain = before - partition.Cost - penalty;
            bool isHopeless = pass > 0 && partition.Cost - journal.CostBefore > Hopeless * gain;
            bool addsViolation = violation > journal.ViolationBefore + Tie;
            if (isHopeless || (addsViolation && pass >= MostDoublings))
                break;
            if (addsViolation)
                DoubleStrictness();
        }

        for (int index = doubled.Count - 1; index >= 0; index--)
            doubled[index].Cluster.Strictness = doubled[index].Strictness;
        doubled.Clear();
        return PartitionScore.IsBetter(violation - journal.ViolationBefore, partition.Cost - journal.CostBefore);
    }

    private void DoubleStrictness()
    {
        for (int index = 0; index < journal.Touched.Count; index++)
        {
            int label = journal.Touched[index];
            OpenCluster cluster = partition.Clusters[label];
            if (cluster.Violation == 0)
                continue;
            doubled.Add((cluster, cluster.Strictness));
            cluster.Strictness *= 2;
            journal.Unsettle(label);
        }
    }
}
