using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>Makes a frame sparse. Each component keeps its largest loading, so that none is lost.</summary>
internal sealed class Thresholding(PcaTask task)
{
    /// <summary>
    /// The cut moves little between iterations, so sizes below this share of the last one are set aside at first.
    /// </summary>
    private const double GuessMargin = 0.8;

    private readonly double[] sizes = new double[task.Length];
    private readonly double[] contenders = new double[task.Length];
    private readonly double[] lastCuts = new double[task.Components];

    /// <summary>
    /// Minimises the l1 penalty plus weight × Σ stiffness × (change)², within <paramref name="slack"/> times the count.
    /// </summary>
    public void Apply(double[] frame, double[] stiffness, double weight, double slack)
    {
        SparsityLimit sparsity = task.Sparsity;
        for (int component = 0; component < task.Components; component++)
        {
            Span<double> loadings = task.View(frame).Row(component);
            Span<double> size = task.View(sizes).Row(component);
            TensorPrimitives.Abs(loadings, size);
            int largest = Extremes.IndexOfMax(size);
            if (sparsity.Weight > 0)
            {
                Shrink(loadings, largest, sparsity.Weight / (2 * weight * stiffness[component]));
                continue;
            }
            TensorPrimitives.Multiply(size, Math.Sqrt(stiffness[component]), size);
            size[largest] = double.PositiveInfinity;
            if (sparsity.PerComponent < task.Features)
                KeepLargest(loadings, size, slack * sparsity.PerComponent, ref lastCuts[component]);
        }
        if (sparsity.Weight == 0 && sparsity.PerComponent == task.Features)
            KeepLargest(frame, sizes, slack * sparsity.Total, ref lastCuts[0]);
    }

    /// <summary>Moves each loading towards zero by this amount, which is what an l1 penalty does.</summary>
    private static void Shrink(Span<double> loadings, int largest, double amount)
    {
        double leader = loadings[largest];
        // A unit vector's largest loading is at least this.
        double least = 1 / Math.Sqrt(loadings.Length);
        foreach (ref double loading in loadings)
            loading = Math.CopySign(double.MaxNative(Math.Abs(loading) - amount, 0), loading);
        loadings[largest] = Math.CopySign(Math.Max(Math.Abs(loadings[largest]), least), leader);
    }

    /// <summary>Ties go to the earliest. The last cut only saves time, and never changes the answer.</summary>
    private void KeepLargest(Span<double> loadings, ReadOnlySpan<double> size, double allowed, ref double cut)
    {
        if (allowed >= size.Length)
            return;
        int count = (int)allowed;
        int found = Gather(size, GuessMargin * cut);
        if (found < count)
            found = Gather(size, 0);
        double level = Ranking.NthLargest(contenders.AsSpan(0, found), count);
        cut = level;
        int ties = count;
        foreach (double value in size)
            ties -= value > level ? 1 : 0;
        for (int index = 0; index < size.Length; index++)
        {
            if (size[index] > level)
                continue;
            if (size[index] == level && ties > 0)
                ties--;
            else
                loadings[index] = 0;
        }
    }

    /// <summary>Copies the sizes that reach the floor to the contenders, without a branch, and counts them.</summary>
    private int Gather(ReadOnlySpan<double> size, double floor)
    {
        int found = 0;
        foreach (double value in size)
        {
            contenders[found] = value;
            found += value >= floor ? 1 : 0;
        }
        return found;
    }
}
