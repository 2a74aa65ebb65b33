using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>
/// What every method solves: over orthonormal frames, maximise the smallest of the groups' merits, less any l1 penalty. A
/// merit is the group's variance less its offset. A frame is a flat array, one component after another.
/// </summary>
internal sealed class PcaTask
{
    /// <summary>
    /// Variances below this share of the largest count as that, so that steps stay finite when the rank is too low.
    /// </summary>
    private const double SmallestVariance = 1e-9;

    /// <summary>An answer this close to the bound, as a share of plain PCA's variance, counts as meeting it.</summary>
    private const double ProofTolerance = 1e-6;

    public PcaTask(PcaData data, int components, PcaOptions options, SolveContext context)
    {
        (Data, Components, Team, IsLoss) = (data, components, context.Team, options.Fairness == Fairness.Loss);
        WorkerBytes = (5.0 * Groups + 20) * components * Features * sizeof(double);
        MemoryLimit.Require(WorkerBytes, $"Finding {components} components of {Features} features");
        Sparsity = new Sparsity(options, components, Features, data.Scaling.Unit);
        LeadingSpace Leading(double[] weights) => LeadingSpace.Of(data, weights, components, Team, () => context.Budget.IsSpent);
        Pca = Leading(data.Shares);
        // Only the values are kept, since many groups' frames could fill the memory.
        OwnPca = Groups == 1 ? [Pca] : [.. Enumerable.Range(0, Groups).Select(group => Leading(Only(group)) with { Frame = [] })];
        Offsets = [.. OwnPca.Select(own => IsLoss ? own.Values.Sum() : 0)];
        Largest = Pca.Values[0] > 0 ? Coarse.Single(Pca.Values[0]) : 1;
        Smallest = Math.Max(Coarse.Single(Pca.Values[^1]), SmallestVariance * Largest);
        if (OwnPca.Append(Pca).Any(space => double.IsInfinity(space.Ceiling)))
            context.Warnings.Add(
                "Plain PCA was left unfinished, so the share of PCA and any losses are estimates, and the bound is loose.");
        if (data.Scaling.TotalVariance == 0)
            context.Warnings.Add("Every feature is constant, so there is no variance to explain.");
        if (data.Groups.Length == 1)
            context.Warnings.Add($"Every row is in the group '{data.Groups[0].Name}', so fairness changes nothing.");
    }

    public PcaData Data { get; }

    public Sparsity Sparsity { get; }

    /// <summary>Every thread, for the work outside the starts.</summary>
    public Team Team { get; }

    public int Components { get; }

    public int Features => Data.Features;

    public int Groups => Data.Covariances.Length;

    /// <summary>The length of a frame.</summary>
    public int Length => Components * Features;

    public bool IsLoss { get; }

    public bool IsPlain => Groups == 1 && Sparsity.IsDense;

    public double WorkerBytes { get; }

    public LeadingSpace Pca { get; }

    public LeadingSpace[] OwnPca { get; }

    public double[] Offsets { get; }

    /// <summary>The variance of plain PCA's first component, and of its last. Both are positive.</summary>
    public double Largest { get; }

    public double Smallest { get; }

    /// <summary>A difference in merit too small to matter.</summary>
    public double Tolerance => ProofTolerance * Coarse.Single(Pca.Values.Sum());

    public Block<double> View(double[] frames, int index = 0) => new(frames, index * Length, Components, Features, Features);

    /// <summary>A component's variance from its image, kept positive so that it can scale a step.</summary>
    public double VarianceOf(int component, double[] frame, double[] image) =>
        Math.Max(TensorPrimitives.Dot<double>(View(frame).Row(component), View(image).Row(component)), Smallest / Features);

    /// <summary>The objective that a merit stands for, in the user's units.</summary>
    public double ObjectiveOf(double merit) => (IsLoss ? 0 - merit : merit) * Data.Scaling.Unit;

    /// <summary>Weights that pick one group.</summary>
    public double[] Only(int group) => [.. Enumerable.Range(0, Groups).Select(other => other == group ? 1.0 : 0)];
}
