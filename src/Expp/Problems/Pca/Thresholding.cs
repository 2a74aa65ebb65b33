using System.Numerics.Tensors;

namespace Expp.Problems.Pca;

/// <summary>Makes a frame sparse. Each component keeps its largest loading, so that none is lost.</summary>
internal sealed class Thresholding(PcaTask task)
{
    /// <summary>
    /// The cut moves little between iterations, so sizes below this share of the last one are set aside at first.
    /// </summary>
    private const double GuessMargin = 0.8;

    private readonly double[] sizes = new double[task.Length], contenders = new double[task.Length];
    private readonly double[] lastCuts = new double[task.Components];

    /// <summary>
    /// Minimises the l1 penalty plus weight × Σ stiffness × (change)², within <paramref name="slack"/> times the count.
    /// </summary>
    public void Apply(double[] frame, double[] stiffness, double weight, double slack)
    {
        Sparsity sparsity = task.Sparsity;
        for (int component = 0; component < task.Components; component++)
        {
            Span<double> loadings = task.View(frame).Row(component), size = task.View(sizes).Row(component);
            TensorPrimitives.Abs(loadings, size);
            int largest = TensorPrimitives.IndexOfMax<double>(size);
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

    /// <summary>The value that sorting would put at this place, by Hoare's selection. Reorders the values.</summary>
    internal static double Select(Span<double> values, int place)
    {
        for (int low = 0, high = values.Length - 1; low < high;)
        {
            var (pivot, left, right) = (values[place], low, high);
            while (left <= right)
            {
                while (values[left] < pivot)
                    left++;
                while (values[right] > pivot)
                    right--;
                if (left > right)
                    break;
                (values[left], values[right]) = (values[right], values[left]);
                (left, right) = (left + 1, right - 1);
            }
            (low, high) = (right < place ? left : low, place < left ? right : high);
        }
        return values[place];
    }

    private static void Shrink(Span<double> loadings, int largest, double amount)
    {
        // A unit vector's largest loading is at least this.
        double least = 1 / Math.Sqrt(loadings.Length), leader = loadings[largest];
        foreach (ref double loading in loadings)
            loading = Math.CopySign(double.MaxNative(Math.Abs(loading) - amount, 0), loading);
        loadings[largest] = Math.CopySign(Math.Max(Math.Abs(loadings[largest]), least), leader);
    }

    /// <summary>Ties go to the earliest. The last cut only saves time, and never changes the answer.</summary>
    private void KeepLargest(Span<double> loadings, ReadOnlySpan<double> size, double allowed, ref double cut)
    {
        if (allowed >= size.Length)
            return;
        int count = (int)allowed, found = Gather(size, GuessMargin * cut);
        if (found < count)
            found = Gather(size, 0);
        double level = cut = Select(contenders.AsSpan(0, found), found - count);
        int ties = contenders.AsSpan(found - count, count).Count(level);
        for (int index = 0; index < size.Length; index++)
        {
            if (size[index] < level || (size[index] == level && ties-- <= 0))
                loadings[index] = 0;
        }
    }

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
