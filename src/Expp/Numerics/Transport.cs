using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Expp.Numerics;

/// <summary>
/// Gives each of many rows one of a few columns at the least total cost, with a smallest and a largest size for each column.
/// Rows first take their cheapest column at the current prices. Each surplus row then travels along a shortest path on the
/// columns and one hub, through which columns trade their slack. A heap for each pair of columns holds the cheapest row to move.
/// </summary>
internal sealed class Transport<T>(int rows, int columns) where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PriorityQueue<int, double>[]?[] heaps = new PriorityQueue<int, double>[columns][];
    private readonly bool[] heapsFilled = new bool[columns], settled = new bool[columns + 1];
    private readonly int[] sizes = new int[columns], quotas = new int[columns], smallest = new int[columns], largest = new int[columns];
    private readonly int[] predecessors = new int[columns + 1], movers = new int[columns + 1];
    private readonly double[] distances = new double[columns + 1], potentials = new double[columns + 1];
    private Block<T> costs;
    private int hubSurplus;

    private int Hub => columns;

    /// <summary>
    /// Writes each row's column: the one with the least cost + price. <paramref name="prices"/> go in as a guess, zeros if there
    /// is none, and come out optimal: positive only on a column at its maximum, and negative only at its minimum. Once
    /// <paramref name="hurry"/> returns true, the sizes are met greedily.
    /// </summary>
    public void Minimize(
        Block<T> costs, ReadOnlySpan<int> minimum, ReadOnlySpan<int> maximum, Span<double> prices, Span<int> chosen, Func<bool>? hurry = null)
    {
        if (costs.Rows != rows || costs.Columns != columns || chosen.Length != rows)
            throw new ArgumentException($"Expected {rows} by {columns} costs, not {costs.Rows} by {costs.Columns}.");
        this.costs = costs;
        minimum.CopyTo(smallest);
        TensorPrimitives.Min(maximum, rows, largest);
        prices.CopyTo(potentials);
        for (int surplus = AssignCheapest(chosen); surplus > 0; surplus--)
        {
            if (hurry?.Invoke() == true)
            {
                MoveGreedily(largest, chosen);
                MoveGreedily(smallest, chosen);
                break;
            }
            Augment(FindPath(chosen), chosen);
        }
        for (int column = 0; column < columns; column++)
            prices[column] = potentials[column] - potentials[Hub];
    }

    /// <summary>Returns how many paths are needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AssignCheapest(Span<int> chosen)
    {
        Array.Clear(sizes);
        Array.Clear(heapsFilled);
        for (int row = 0; row < rows; row++)
        {
            ReadOnlySpan<T> entries = costs.Row(row);
            var (best, least) = (0, double.PositiveInfinity);
            for (int column = 0; column < entries.Length; column++)
            {
                double cost = double.CreateTruncating(entries[column]) + potentials[column];
                // Ties go where there is room, which saves a path each.
                if (cost < least || (cost == least && sizes[best] - smallest[best] > sizes[column] - smallest[column]))
                    (best, least) = (column, cost);
            }
            sizes[chosen[row] = best]++;
        }
        int surplus = 0;
        (hubSurplus, potentials[Hub]) = (-rows, 0);
        for (int column = 0; column < columns; column++)
        {
            var (low, high) = (smallest[column], largest[column]);
            hubSurplus += quotas[column] = potentials[column] > 0 ? high : potentials[column] < 0 ? low : Math.Clamp(sizes[column], low, high);
            surplus += Math.Max(Surplus(column), 0);
        }
        return surplus + Math.Max(hubSurplus, 0);
    }

    private int Surplus(int node) => node == Hub ? hubSurplus : sizes[node] - quotas[node];

    /// <summary>Dijkstra's algorithm from every node with a surplus to the nearest with a deficit, which it returns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindPath(ReadOnlySpan<int> chosen)
    {
        for (int node = 0; node <= Hub; node++)
            (distances[node], predecessors[node], settled[node]) = (Surplus(node) > 0 ? 0 : double.PositiveInfinity, -1, false);
        while (true)
        {
            var (nearest, distance) = (-1, double.PositiveInfinity);
            for (int node = 0; node <= Hub; node++)
            {
                if (!settled[node] && distances[node] < distance)
                    (nearest, distance) = (node, distances[node]);
            }
            if (nearest < 0)
                throw new ArgumentException("The costs must be finite, and the sizes must leave room for exactly the rows.");
            if (Surplus(nearest) < 0)
                return nearest;
            settled[nearest] = true;
            Scan(nearest, chosen);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan(int from, ReadOnlySpan<int> chosen)
    {
        if (from != Hub && !heapsFilled[from])
            FillHeaps(from, chosen);
        for (int to = 0; to <= Hub; to++)
        {
            if (settled[to])
                continue;
            var (row, cost) = (-1, 0.0);
            bool open = from == Hub ? quotas[to] > smallest[to]
                : to == Hub ? quotas[from] < largest[from]
                : TryCheapestMove(from, to, chosen, out row, out cost);
            double through = distances[from] + Math.Max(cost + potentials[to] - potentials[from], 0);
            if (open && through < distances[to])
                (distances[to], predecessors[to], movers[to]) = (through, from, row);
        }
    }

    /// <summary>Rows that have left a column stay in its heaps until they surface.</summary>
    private bool TryCheapestMove(int from, int to, ReadOnlySpan<int> chosen, out int row, out double cost)
    {
        PriorityQueue<int, double> heap = heaps[from]![to];
        while (heap.TryPeek(out row, out cost) && chosen[row] != from)
            heap.Dequeue();
        return heap.Count > 0;
    }

    private void FillHeaps(int column, ReadOnlySpan<int> chosen)
    {
        foreach (PriorityQueue<int, double> heap in heaps[column] ??= [.. Enumerable.Range(0, columns).Select(_ => new PriorityQueue<int, double>())])
            heap.Clear();
        heapsFilled[column] = true;
        for (int row = 0; row < rows; row++)
        {
            if (chosen[row] == column)
                Offer(row, column);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Offer(int row, int from)
    {
        ReadOnlySpan<T> entries = costs.Row(row);
        for (int to = 0; to < columns; to++)
        {
            if (to != from)
                heaps[from]![to].Enqueue(row, double.CreateTruncating(entries[to]) - double.CreateTruncating(entries[from]));
        }
    }

    private void Augment(int end, Span<int> chosen)
    {
        for (int node = 0; node <= Hub; node++)
            potentials[node] += settled[node] ? distances[end] - distances[node] : 0;
        for (int to = end, from; (from = predecessors[to]) >= 0; to = from)
        {
            if (from == Hub || to == Hub)
            {
                int change = to == Hub ? 1 : -1;
                quotas[Math.Min(from, to)] += change;
                hubSurplus += change;
                continue;
            }
            Move(movers[to], to, chosen);
            if (heapsFilled[to])
                Offer(movers[to], to);
        }
    }

    /// <summary>Moves rows from columns above their limit to the cheapest column below its own, while there is one.</summary>
    private void MoveGreedily(int[] limits, Span<int> chosen)
    {
        for (int row = 0; row < rows; row++)
        {
            if (sizes[chosen[row]] <= limits[chosen[row]])
                continue;
            int best = -1;
            for (int column = 0; column < columns; column++)
            {
                if (sizes[column] < limits[column] && (best < 0 || costs[row, column] < costs[row, best]))
                    best = column;
            }
            if (best < 0)
                return;
            Move(row, best, chosen);
        }
    }

    private void Move(int row, int to, Span<int> chosen)
    {
        sizes[chosen[row]]--;
        sizes[chosen[row] = to]++;
    }
}
