using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// Improves spins whose couplings have a wide range, where no one temperature suits them all. A kick flips a few neighbouring
/// spins, and the others then flip for as long as that helps them, so that spins with a heavy coupling move together. A kick that
/// ends higher is undone. Weights are held as whole numbers of 128 bits, so that no sum loses a light one.
/// </summary>
internal sealed class SpinKicks(SpinGraph graph)
{
    /// <summary>A weight of 1 is held as two to this power, which leaves room for a sum over every edge.</summary>
    private const int FractionBits = 90;

    /// <summary>A small graph gets this many kicks at each node.</summary>
    private const int MostPasses = 100;

    /// <summary>Kicking ends once this many couplings have been visited.</summary>
    private const double UsualVisits = 2e6;

    /// <summary>After a long annealing there may be more visits: up to this share of those that it made.</summary>
    private const double ShareOfAnnealing = 0.03;

    /// <summary>
    /// A kick does not go on to a node with more neighbours than this. A QUBO has one that touches every other, and flipping it
    /// in every few kicks would use up the visits.
    /// </summary>
    private const int MostNeighboursReached = 256;

    /// <summary>A kick goes on to one more neighbour with this probability.</summary>
    private const double Spread = 0.5;

    private readonly Int128[] weights =
        Array.ConvertAll(graph.Couplings.Data!, weight => (Int128)Math.ScaleB(weight, FractionBits));

    public SpinAnswer Improve(SpinAnswer answer, long annealingSweeps, Start start)
    {
        double mostVisits = Math.Max(UsualVisits, ShareOfAnnealing * annealingSweeps * weights.Length);
        var walk = new Walk(graph.Couplings, weights, [.. answer.Spins]);
        // The visits may not last for a whole pass over a large graph, so each start begins somewhere else.
        long first = start.Random.Next(graph.Size);
        long end = first + (long)MostPasses * graph.Size;
        for (long kick = first; kick < end && walk.Visits < mostVisits && !start.ShouldStop; kick++)
            walk.Kick((int)(kick % graph.Size), start.Random);
        return new SpinAnswer(graph.Energy(walk.Spins), walk.Spins) { ExactEnergy = walk.Energy };
    }

    /// <summary>One set of spins, with each node's field kept up to date.</summary>
    private sealed class Walk
    {
        private readonly SparseMatrix couplings;
        private readonly Int128[] weights;
        private readonly Int128[] fields;
        private readonly List<int> kicked = [];
        private readonly List<int> flipped = [];
        private readonly Queue<int> unsettled = new();

        public Walk(SparseMatrix couplings, Int128[] weights, int[] spins)
        {
            this.couplings = couplings;
            this.weights = weights;
            Spins = spins;
            fields = new Int128[spins.Length];
            Int128 twiceEnergy = 0;
            for (int node = 0; node < spins.Length; node++)
            {
                for (int entry = couplings.RowStarts[node]; entry < couplings.RowStarts[node + 1]; entry++)
                    fields[node] += spins[couplings.Indices[entry]] * weights[entry];
                twiceEnergy += HalfGain(node);
            }
            Energy = twiceEnergy / 2;
        }

        public int[] Spins { get; }

        public Int128 Energy { get; private set; }

        public long Visits { get; private set; }

        public void Kick(int node, RandomStream random)
        {
            Int128 before = Energy;
            kicked.Clear();
            flipped.Clear();
            while (!kicked.Contains(node))
            {
                kicked.Add(node);
                Flip(node);
                ReadOnlySpan<int> neighbours = couplings.RowIndices(node);
                if (neighbours.IsEmpty || random.NextDouble() >= Spread)
                    break;
                int next = neighbours[random.Next(neighbours.Length)];
                if (couplings.RowIndices(next).Length <= MostNeighboursReached)
                    node = next;
            }
            // The kicked spins are held at first, since the best flip would be to turn them straight back.
            Settle();
            kicked.ForEach(unsettled.Enqueue);
            kicked.Clear();
            Settle();
            if (Energy <= before)
                return;
            for (int index = flipped.Count - 1; index >= 0; index--)
                Flip(flipped[index]);
            unsettled.Clear();
        }

        private Int128 HalfGain(int node) => Spins[node] > 0 ? fields[node] : -fields[node];

        private void Settle()
        {
            while (unsettled.TryDequeue(out int node))
            {
                if (HalfGain(node) > 0 && !kicked.Contains(node))
                    Flip(node);
            }
        }

        private void Flip(int node)
        {
            Energy -= HalfGain(node) << 1;
            Spins[node] = -Spins[node];
            flipped.Add(node);
            int end = couplings.RowStarts[node + 1];
            for (int entry = couplings.RowStarts[node]; entry < end; entry++)
            {
                int neighbour = couplings.Indices[entry];
                Int128 change = weights[entry] << 1;
                fields[neighbour] += Spins[node] > 0 ? change : -change;
                if (HalfGain(neighbour) > 0)
                    unsettled.Enqueue(neighbour);
            }
            Visits += end - couplings.RowStarts[node];
        }
    }
}
