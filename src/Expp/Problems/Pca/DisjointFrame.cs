using System.Numerics.Tensors;

namespace Expp.Problems.Pca;

/// <summary>The rounding that cannot fail: components that share no feature are orthogonal.</summary>
internal static class DisjointFrame
{
    /// <summary>
    /// Gives each feature to one component. No component of <paramref name="given"/> gains in count, unless it is empty.
    /// </summary>
    public static void Write(PcaTask task, double[] given, double[] frame)
    {
        var (source, target, taken) = (task.View(given), task.View(frame), new bool[task.Features]);
        Array.Clear(frame);
        for (int component = 0; component < task.Components; component++)
        {
            int first = Enumerable.Range(0, task.Features).Where(feature => !taken[feature])
                .MaxBy(feature => Math.Abs(source[component, feature]));
            (taken[first], target[component, first]) = (true, source[component, first] == 0 ? 1 : source[component, first]);
        }
        for (int feature = 0; feature < task.Features; feature++)
        {
            int owner = 0;
            for (int component = 1; component < task.Components; component++)
                owner = Math.Abs(source[component, feature]) > Math.Abs(source[owner, feature]) ? component : owner;
            if (!taken[feature])
                target[owner, feature] = source[owner, feature];
        }
        for (int component = 0; component < task.Components; component++)
        {
            Span<double> loadings = target.Row(component);
            TensorPrimitives.Divide(loadings, TensorPrimitives.MaxMagnitude<double>(loadings), loadings);
            TensorPrimitives.Divide(loadings, TensorPrimitives.Norm<double>(loadings), loadings);
        }
    }
}
