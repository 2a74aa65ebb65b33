using System.Numerics;
using Expp.Numerics;

namespace Expp.Tests.Numerics;

[Trait("Category", "Kernel")]
public sealed class ProductTests : IDisposable
{
    private readonly Team team = new(3);
    private readonly Random random = new(1);

    public void Dispose() => team.Dispose();

    [Fact]
    public void DenseProductsMatchPlainLoopsAtEveryShortLength()
    {
        for (int length = 0; length <= 140; length++)
        {
            foreach (var (rows, depth, columns) in new[] { (length, 5, 9), (7, length, 18), (8, 3, length), (31, 4, length) })
            {
                CheckDense<float>(rows, depth, columns);
                CheckDense<double>(rows, depth, columns);
            }
        }
    }

    [Theory]
    [InlineData(70, 300, 410)]
    [InlineData(10, 4500, 21)]
    [InlineData(400, 530, 7)]
    public void DenseProductsMatchPlainLoopsAcrossBlocks(int rows, int depth, int columns)
    {
        CheckDense<float>(rows, depth, columns);
        CheckDense<double>(rows, depth, columns);
    }

    [Fact]
    public void AStreamedProductMatchesAPlainLoop()
    {
        var (left, right, result) = (Fill<double>(7, 4100), Fill<double>(4100, 261), Fill<double>(7, 261));
        double[] expected = Plain(left, right, 1, null);
        DenseProduct.Multiply(Turn(left), right, result, team, Transposed.Left);
        Assert.Equal(expected, Entries(result));
    }

    [Fact]
    public void SparseProductsMatchPlainLoops()
    {
        foreach (int columns in Enumerable.Range(1, 140).Append(700))
        {
            CheckSparse<float>(columns > 140 ? 300 : 11, 23, columns);
            CheckSparse<double>(columns > 140 ? 300 : 11, 23, columns);
        }
    }

    [Theory]
    [InlineData(203, 300, 411)]
    [InlineData(10, 9000, 33)]
    public void ThreadCountNeverChangesABit(int rows, int depth, int columns)
    {
        var (left, right) = (Fill<float>(rows, depth, whole: false), Fill<float>(depth, columns, whole: false));
        var (alone, shared) = (new float[rows * columns], new float[rows * columns]);
        DenseProduct.Multiply(left, right, new(alone, rows, columns), Team.Single, Transposed.Neither, 0.3f, accumulate: true);
        DenseProduct.Multiply(left, right, new(shared, rows, columns), team, Transposed.Neither, 0.3f, accumulate: true);
        Assert.Equal(alone, shared);
    }

    [Fact]
    public void ThreadedProductsAllocateNothing()
    {
        var (factor, result) = (Fill<float>(120, 120), Fill<float>(120, 120));
        DenseProduct.Multiply(factor, factor, result, Team.Single);
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int repeat = 0; repeat < 5; repeat++)
                DenseProduct.Multiply(factor, factor, result, team);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
        // Threads start in the first batch, and the runtime makes a lock in whichever batch first has to wait.
        Assert.Contains(0, Enumerable.Range(0, 4).Select(_ => Allocated()));
    }

    [Fact]
    public void ATeamPassesOnAnExceptionAndWorksAfterwards()
    {
        Assert.Throws<FormatException>(() => team.For(50, index => _ = index == 30 ? throw new FormatException() : 0));
        var visits = new int[1000];
        team.ForRanges(visits.Length, 7, visits, static (counts, first, end) =>
            Array.ForEach([.. Enumerable.Range(first, end - first)], index => counts[index]++));
        Assert.All(visits, count => Assert.Equal(1, count));
    }

    private static Block<T> Turn<T>(Block<T> block) where T : unmanaged, INumber<T>
    {
        var turned = Block<T>.Allocate(block.Columns, block.Rows);
        Transposition.Copy(block, turned);
        return turned;
    }

    private static T[] Entries<T>(Block<T> block) where T : unmanaged, INumber<T> =>
        [.. Enumerable.Range(0, block.Rows).SelectMany(row => block.Row(row).ToArray())];

    private static T[] Plain<T>(Block<T> left, Block<T> right, T scale, Block<T>? addend) where T : unmanaged, INumber<T>
    {
        T[] result = addend is { } block ? Entries(block) : new T[left.Rows * right.Columns];
        for (int row = 0; row < left.Rows; row++)
            for (int inner = 0; inner < left.Columns; inner++)
                for (int column = 0; column < right.Columns; column++)
                    result[row * right.Columns + column] += scale * left[row, inner] * right[inner, column];
        return result;
    }

    /// <summary>Small whole numbers multiply exactly, so results must be equal and not merely close.</summary>
    private Block<T> Fill<T>(int rows, int columns, bool whole = true)
        where T : unmanaged, INumber<T> =>
        new(
            [
                .. Enumerable
                    .Range(0, rows * columns)
                    .Select(_ => T.CreateChecked(whole ? random.Next(-3, 4) : random.NextDouble())),
            ], rows, columns);

    private void CheckDense<T>(int rows, int depth, int columns) where T : unmanaged, INumber<T>
    {
        var (left, right, scale) = (Fill<T>(rows, depth), Fill<T>(depth, columns), T.CreateChecked(-2));
        for (var transposed = Transposed.Neither; transposed <= (Transposed.Left | Transposed.Right); transposed++)
        {
            var (result, accumulate) = (Fill<T>(rows, columns), random.Next(2) == 0);
            T[] expected = Plain(left, right, scale, accumulate ? result : null);
            DenseProduct.Multiply(
                transposed.HasFlag(Transposed.Left) ? Turn(left) : left,
                transposed.HasFlag(Transposed.Right) ? Turn(right) : right, result, team, transposed, scale, accumulate);
            Assert.True(expected.SequenceEqual(Entries(result)), $"{rows}×{depth}×{columns}, {transposed}");
        }
    }

    private void CheckSparse<T>(int rows, int depth, int columns) where T : unmanaged, INumber<T>
    {
        bool unit = columns % 2 == 0;
        double[] values =
        [
            .. Enumerable
                .Range(0, rows * depth)
                .Select(_ =>
                    random.Next(5) > 0 ? 0.0
                    : unit ? 1
                    : random.Next(-3, 4)),
        ];
        var dense = new DenseMatrix(rows, depth, values);
        SparseBlock<T> sparse = SparseBlock<T>.From(dense.ToSparse());
        sparse = unit ? sparse with { Values = null } : sparse;
        var (left, right, result, scale) = (
            Fill<T>(rows, depth), Fill<T>(depth, columns), Fill<T>(rows, columns), T.CreateChecked(3));
        dense.AsBlock().CopyTo(left);

        T[] expected = Plain(left, right, scale, result);
        SparseProduct.Multiply(sparse, right, result, team, scale, accumulate: true);
        Assert.True(expected.SequenceEqual(Entries(result)), $"{columns} columns");

        Block<T> turned = Fill<T>(columns, rows);
        SparseProduct.MultiplyByTransposed(Turn(right), sparse, turned, team, scale);
        Assert.True(Plain(left, right, scale, null).SequenceEqual(Entries(Turn(turned))), $"{columns} rows");
    }
}
