using System.Numerics;
using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>
/// The homotopy's inner step. Each row y is shared among the directions, by <i>memberships</i> W that sum to 1. It pays
/// ‖y‖² × (−Σ W cos² − λ‖W‖²), where the cosines are those of y with the directions, and λ rises from below towards 0. The
/// <i>softness</i> is −2λ. An iteration solves for W exactly, and then gives each direction one power step on its members.
/// </summary>
internal sealed class MembershipStep<T>(UnitRows rows, Directions<T> directions) : IInnerStep<Stage>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The homotopy ends at this mean ‖W‖² of a row. Beyond it, moving single rows is the faster way down.</summary>
    private const double Purity = 0.95;

    /// <summary>
    /// Rows are transposed this many at a time, so that each lane of a register projects its own row. One row is too short for
    /// <see cref="Simplex"/> to fill a register.
    /// </summary>
    private const int Band = 64;

    private readonly Block<T> memberships = Block<T>.Allocate(directions.Count, Counts.RoundUp(rows.Count, Band));
    private readonly T[] energies = [.. rows.Lengths.Select(length => T.CreateTruncating(length * length)), .. new T[Band]];

    /// <summary>For each chunk of rows, how far W has just moved and how long it is, both squared.</summary>
    private readonly (double Change, double Square)[] sums = new (double, double)[Counts.Pieces(rows.Count, UnitRows.Chunk)];

    private Team team = Team.Single;
    private double softness;
    private double purity;

    private Block<T> Cosines => directions.Cosines;

    /// <summary>Forgets the last start. Returns how far a typical row's best squared cosine stands above its mean one.</summary>
    public double Reset(Team team)
    {
        this.team = team;
        purity = 0;
        memberships.Fill(T.Zero);
        double contrast = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            T best = T.Zero;
            T sum = T.Zero;
            foreach (T cosine in directions.Cosines.Row(row))
            {
                best = T.MaxNative(best, cosine * cosine);
                sum += cosine * cosine;
            }
            contrast += double.CreateTruncating(best) - double.CreateTruncating(sum) / directions.Count;
        }
        return contrast / rows.Count;
    }

    public void BeginStage(in Stage stage) => softness = -2 * stage.PenaltyWeight;

    public double Advance(int iteration)
    {
        team.IfWorth(8.0 * rows.Count * directions.Count).ForRanges(rows.Count, UnitRows.Chunk, this, static (step, first, end) =>
        {
            var kernel = new Projection(step, step.Cosines, first, end);
            Simd.Run<T, Projection>(ref kernel);
        });
        double change = 0;
        purity = 0;
        foreach (var sum in sums)
        {
            change += sum.Change;
            purity += sum.Square;
        }
        directions.FromMultiples(team);
        return Homotopy.RelativeChange(change, purity);
    }

    public bool EndStage() => purity >= Purity;

    public (double Objective, double Distance) Measure()
    {
        double residual = 0;
        double distance = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            var (closest, best, _) = directions.Closest(row);
            residual += rows.Energy(row) * (1 - best);
            if (rows.Lengths[row] == 0)
                continue;
            for (int index = 0; index < directions.Count; index++)
            {
                double rounded = index == closest ? 1 : 0;
                distance += Math.Pow(double.CreateTruncating(memberships[index, row]) - rounded, 2);
            }
        }
        return (Math.Sqrt(Math.Max(residual, 0)), Math.Sqrt(distance));
    }

    /// <summary>Sets W to the simplex projection of cos²/softness, and replaces each cosine by ‖y‖² × W × itself.</summary>
    private readonly unsafe struct Projection(MembershipStep<T> step, Block<T> cosines, int firstRow, int endRow) : IKernel<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>() where TVector : struct, ISimd<TVector, T>
        {
            int count = cosines.Columns;
            T* transposed = Scratch<Projection>.Get<T>(2L * count * Band);
            T* scores = transposed + count * Band;
            TVector sharpness = TVector.Create(T.CreateTruncating(1 / step.softness));
            TVector change = default;
            TVector square = default;
            for (int first = firstRow; first < endRow; first += Band)
            {
                int height = Math.Min(Band, endRow - first);
                if (height < Band)
                    new Span<T>(transposed, count * Band).Clear();
                Transposition.Copy(cosines.RowPointer(first), cosines.Stride, transposed, Band, height, count);
                for (int lane = 0; lane < height; lane += TVector.Count)
                {
                    TVector shift = Score(transposed + lane, scores, count, sharpness);
                    TVector energy = TVector.Load(step.energies[first + lane]);
                    for (int index = 0; index < count; index++)
                    {
                        T* cosine = transposed + index * Band + lane;
                        T* stored = step.memberships.RowPointer(index) + first + lane;
                        TVector share = TVector.Max(TVector.Load(scores[index * TVector.Count]) - shift, default);
                        TVector moved = share - TVector.Load(*stored);
                        TVector weighted = energy * share;
                        change = TVector.MultiplyAdd(energy * moved, moved, change);
                        square = TVector.MultiplyAdd(weighted, share, square);
                        TVector.Store(share, ref *stored);
                        TVector.Store(weighted * TVector.Load(*cosine), ref *cosine);
                    }
                }
                Transposition.Copy(transposed, Band, cosines.RowPointer(first), cosines.Stride, count, height);
            }
            step.sums[firstRow / UnitRows.Chunk] =
                (double.CreateTruncating(TVector.Sum(change)), double.CreateTruncating(TVector.Sum(square)));
        }

        /// <summary>
        /// Writes scores measured from each row's best, and returns the shifts at which their positive parts sum to 1.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static TVector Score<TVector>(T* cosines, T* scores, int count, TVector sharpness)
            where TVector : struct, ISimd<TVector, T>
        {
            TVector best = default;
            for (int index = 0; index < count; index++)
                best = TVector.Max(best, TVector.Load(cosines[index * Band]));
            for (int index = 0; index < count; index++)
            {
                TVector cosine = TVector.Load(cosines[index * Band]);
                TVector.Store((cosine - best) * (cosine + best) * sharpness, ref scores[index * TVector.Count]);
            }
            // Newton's method approaches the shift from below, so the count above it only falls, and is final once it repeats.
            TVector one = TVector.Create(T.One);
            TVector shift = default(TVector) - one;
            TVector previous = one;
            for (int pass = 0; pass < count; pass++)
            {
                TVector sum = default;
                TVector support = default;
                for (int index = 0; index < count; index++)
                {
                    TVector score = TVector.Load(scores[index * TVector.Count]);
                    TVector inside = TVector.LessThan(shift, score);
                    sum += inside & score;
                    support += inside & one;
                }
                shift = (sum - one) / support;
                int finishedLanes = BitOperations.PopCount(TVector.Bits(TVector.Equal(support, previous)));
                if (finishedLanes == TVector.Count)
                    break;
                previous = support;
            }
            return shift;
        }
    }
}
