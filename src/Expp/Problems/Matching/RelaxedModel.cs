using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>The model in single precision, with everything that the relaxation's gradient reuses. Shared by all starts.</summary>
internal sealed class RelaxedModel
{
    private const int FewestForSpectra = 200;

    public RelaxedModel(AssignmentModel model, AssignmentTask task, Team team)
    {
        (Items, Places, IsSparse) = (model.Items, model.Places, model.IsSparse);
        (A, B) = (ToFactor(model.A), ToFactor(model.B));
        IsSymmetric = A.IsSymmetric() && B.IsSymmetric();
        (TransposedA, TransposedB) = IsSymmetric ? (A, B) : (Turned(A), Turned(B));
        bool hasConvexPath = !IsSparse && task.IsMatching;
        // With outliers no swaps follow, so the path itself must see the exact graphs.
        if (hasConvexPath && IsSymmetric && model.IsSquare && Items >= FewestForSpectra && !task.HasOutliers
            && Spectrum.Find(model.A, team) is { } first && Spectrum.Find(model.B, team) is { } second)
        {
            Spectra = (first, second);
            first.Expand(A.Dense, team);
            second.Expand(B.Dense, team);
        }
        else if (hasConvexPath)
        {
            (GramA, GramB) = (new(Block<float>.Allocate(Items, Items)), new(Block<float>.Allocate(Places, Places)));
            TransposedA.Times(A, GramA.Dense, team);
            B.Times(TransposedB, GramB.Dense, team);
        }
        if (model.C is not null)
        {
            Linear = Block<float>.Allocate(Items, Places);
            model.C.AsBlock().CopyTo(Linear.Value);
        }
        if (!model.IsSquare)
            SquaredB = SymmetricSquares(model.B);

        Block<float> ones = Block<float>.Allocate(1, Items);
        ones.Fill(1);
        Degrees = Block<float>.Allocate(3, Items);
        new Factor(ones).Times(A, Degrees.SliceRows(0, 1), team);
        new Factor(ones).Times(TransposedA, Degrees.SliceRows(1, 1), team);
        new Factor(Degrees.SliceRows(1, 1)).Times(A, Degrees.SliceRows(2, 1), team);
    }

    public int Items { get; }

    public int Places { get; }

    public bool IsSparse { get; }

    public bool IsSymmetric { get; }

    public Factor A { get; }

    public Factor B { get; }

    public Factor TransposedA { get; }

    public Factor TransposedB { get; }

    /// <summary>Set if both graphs are nearly of low rank. A and B are then what these stand for.</summary>
    public (Spectrum A, Spectrum B)? Spectra { get; }

    /// <summary>AᵀA, for other dense graphs on the convex path.</summary>
    public Factor GramA { get; }

    /// <summary>BBᵀ, likewise.</summary>
    public Factor GramB { get; }

    /// <summary>B∘B + (B∘B)ᵀ, when some places stay unused.</summary>
    public Factor? SquaredB { get; }

    public Block<float>? Linear { get; }

    /// <summary>The rows Aᵀ1, A1 and AᵀA1.</summary>
    public Block<float> Degrees { get; }

    private static Factor FromSparse(SparseMatrix matrix) =>
        new(default, SparseBlock<float>.From(matrix), SparseBlock<float>.From(matrix.Transpose()));

    private Factor ToFactor(ScaledGraph graph) =>
        IsSparse ? FromSparse(graph.ToSparse()) : new(graph.ToBlock<float>(graph.Size, graph.Shift));

    private Factor Turned(Factor factor)
    {
        if (IsSparse)
            return new(default, factor.Columns, factor.Rows);
        var turned = Block<float>.Allocate(factor.Dense.Columns, factor.Dense.Rows);
        Transposition.Copy(factor.Dense, turned);
        return new(turned);
    }

    private Factor SymmetricSquares(ScaledGraph graph)
    {
        if (IsSparse)
        {
            return FromSparse(SparseMatrix.FromEdges(Places,
                graph.ToSparse().Entries().Select(entry => entry with { Value = entry.Value * entry.Value })));
        }
        var squares = Block<float>.Allocate(Places, Places);
        for (int row = 0; row < Places; row++)
        {
            TensorPrimitives.Multiply(B.Dense.Row(row), B.Dense.Row(row), squares.Row(row));
            TensorPrimitives.MultiplyAdd(
                TransposedB.Dense.Row(row), TransposedB.Dense.Row(row), squares.Row(row), squares.Row(row));
        }
        return new(squares);
    }
}
