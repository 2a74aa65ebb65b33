using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>
/// What every method solves: over orthonormal frames, maximise the smallest of the groups' merits, less any l1 penalty.
/// <para>
/// A frame is a flat array that holds one component after another. A group's merit is the variance that it keeps, less its
/// offset. The offset is 0, or under <see cref="Fairness.Loss"/> the variance that the group's own PCA keeps.
/// </para>
/// </summary>
internal sealed class PcaTask
{
    /// <summary>
    /// Variances below this share of the largest count as that, so that steps stay finite when the rank is too low.
    /// </summary>
    private const double SmallestVariance = 1e-9;

    /// <summary>An answer this close to the bound, as a share of the variance at stake, counts as meeting it.</summary>
    private const double ProofTolerance = 1e-6;

    /// <summary>It must also be this close, as a share of the smallest variance that the answer turns on.</summary>
    private const double DetailTolerance = 1e-3;

    /// <summary>Single precision cannot tell differences below this share of the variance at stake.</summary>
    private const double SingleResolution = 1e-7;

    /// <summary>Every bound is raised by this, which is more than rounding takes from a total variance of 1.</summary>
    public const double RoundingAllowance = 1e-13;

    public PcaTask(PcaData data, PlainPca plain, PcaOptions options, Team team)
    {
        Data = data;
        Pca = plain.Pooled;
        OwnPca = plain.OfGroups;
        Team = team;
        Components = Pca.Values.Length;
        Sparsity = new SparsityLimit(options, Components, Features, data.Scaling.Unit);
        IsLoss = options.Fairness == Fairness.Loss;
        Offsets = [.. OwnPca.Select(own => IsLoss ? own.Values.Sum() : 0)];
        Largest = Pca.Values[0] > 0 ? Quantizer.ToSingle(Pca.Values[0]) : 1;
        Smallest = Math.Max(Quantizer.ToSingle(Pca.Values[^1]), SmallestVariance * Largest);
        IsDistinct = options.Distinct && !Sparsity.IsDense;
        WantedShare = options.VarianceShare;
        var (atStake, detail) = MeasureRange();
        Tolerance = IsPlain ? ProofTolerance * atStake : Math.Min(ProofTolerance * atStake, DetailTolerance * detail);
        IsQuantized = Tolerance >= SingleResolution * atStake;
    }

    public PcaData Data { get; }

    public SparsityLimit Sparsity { get; }

    /// <summary>Every thread, for the work outside the starts.</summary>
    public Team Team { get; }

    public int Components { get; }

    public int Features => Data.Features;

    public int Groups => Data.Covariances.Length;

    /// <summary>The length of a frame.</summary>
    public int Length => Components * Features;

    public bool IsLoss { get; }

    /// <summary>Whether plain PCA is the answer.</summary>
    public bool IsPlain => Groups == 1 && Sparsity.IsDense;

    public double WorkerBytes => WorkerBytesFor(Data, Components);

    /// <inheritdoc cref="PlainPca.Pooled"/>
    public LeadingSpace Pca { get; }

    /// <inheritdoc cref="PlainPca.OfGroups"/>
    public LeadingSpace[] OwnPca { get; }

    public double[] Offsets { get; }

    /// <summary>The variance of plain PCA's first component, kept positive.</summary>
    public double Largest { get; }

    /// <summary>The variance of plain PCA's last component, kept positive.</summary>
    public double Smallest { get; }

    /// <summary>A difference in merit too small to matter.</summary>
    public double Tolerance { get; }

    /// <summary>Whether the sparse search may run in single precision. A wide range of variances needs double.</summary>
    public bool IsQuantized { get; }

    /// <inheritdoc cref="PcaOptions.Distinct"/>
    public bool IsDistinct { get; }

    /// <inheritdoc cref="PcaOptions.VarianceShare"/>
    public double? WantedShare { get; }

    /// <inheritdoc cref="PcaResult.Place"/>
    public int Place { get; init; }

    /// <summary>The memory that one start needs: a few frames for each group, and some more.</summary>
    public static double WorkerBytesFor(PcaData data, int components) =>
        (5.0 * data.Covariances.Length + 20) * components * data.Features * sizeof(double);

    /// <summary>The bound on the smallest merit that plain PCA gives, of all rows or of one group.</summary>
    public double PlainBound()
    {
        // Any weighted mean of the merits lies above the smallest. The pooled variance is at most the total, which is 1.
        double pooled = Math.Min(Pca.Ceiling, Data.IsSemidefinite ? 1 : 2.0 * Components);
        double ofGroups = OwnPca.Select((own, group) => own.Ceiling - Offsets[group]).Min();
        return Math.Min(pooled - TensorPrimitives.Dot<double>(Data.Shares, Offsets), ofGroups);
    }

    public PcaAnswer AnswerOf(double cost, double[] frame) => new(cost, frame) { HasWideRange = !IsQuantized };

    /// <summary>A frame as a matrix with a component in each row. The array may hold several frames.</summary>
    public Block<double> View(double[] frames, int index = 0) => new(frames, index * Length, Components, Features, Features);

    /// <summary>A component's variance from its image, kept positive so that it can scale a step.</summary>
    public double VarianceOf(int component, double[] frame, double[] image) =>
        Math.Max(TensorPrimitives.Dot<double>(View(frame).Row(component), View(image).Row(component)), Smallest / Features);

    /// <summary>The objective that a merit stands for, in the user's units.</summary>
    public double ObjectiveOf(double merit) => (IsLoss ? 0 - merit : merit) * Data.Scaling.Unit;

    /// <summary>The orthonormal frame nearest to this one plus noise of about the given length in each component.</summary>
    public double[] Perturbed(double[] frame, double length, RandomStream random, Team team)
    {
        double deviation = length / Math.Sqrt(Features);
        double[] moved = [.. frame.Select(loading => loading + deviation * random.NextGaussian())];
        new Polar(Components, Features).Orthonormalize(View(moved), team);
        return moved;
    }

    /// <summary>
    /// The most variance that an answer could keep, and the smallest variance that it turns on: that of the weakest feature which
    /// a component is likely to need, or of the weakest group.
    /// </summary>
    private (double AtStake, double Detail) MeasureRange()
    {
        double[] variances = [.. Data.MixDiagonals(Data.Shares, quantized: true).Where(variance => variance > 0)];
        if (variances.Length == 0)
            return (0, 0);
        double atStake = Math.Min(Quantizer.ToSingle(Pca.Values.Sum()), Sparsity.MostVarianceAmong(variances));
        int likelyUsed = Math.Clamp(variances.Length / 2 + 1, Components, Sparsity.Total);
        double weakestFeature = Ranking.NthLargest(variances, Math.Min(likelyUsed, variances.Length));
        double weakestGroup = Quantizer.ToSingle(OwnPca.Min(own => own.Values.Sum()));
        return (atStake, weakestGroup > 0 ? Math.Min(weakestFeature, weakestGroup) : weakestFeature);
    }
}
