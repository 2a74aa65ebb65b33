using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>
/// An assignment task on a scale that does not depend on the data's units: minimise −2 Σ A[i,j] B[p(i),p(j)] + Σ C[i,p(i)],
/// plus Σ B[p(i),p(j)]² when some places stay unused. A and B have no diagonals; those are part of C.
/// </summary>
internal sealed class AssignmentModel
{
    /// <summary>Sparse products win below this share of non-zero entries.</summary>
    public const double SparseDensity = 1.0 / 6;

    /// <summary>Larger linear costs would leave single precision nothing to resolve the simplex with.</summary>
    private const double LargestLinearCost = 1e3;

    public AssignmentModel(AssignmentTask task)
    {
        var (a, b, linear) = task.Matrices(Method.Auto);
        (A, B) = (new ScaledGraph(a), new ScaledGraph(b));
        IsSparse = A.EdgeCount < SparseDensity * Items * Items && B.EdgeCount < SparseDensity * Places * Places;
        C = WithDiagonals(linear);
        double shared = A.Spread > 0 ? A.Spread : B.Spread > 0 ? B.Spread : 0;
        // With every place used, scaling one side leaves the order of the assignments as it was.
        (A.Scale, B.Scale) = (shared, IsSquare && B.Spread > 0 ? B.Spread : shared);
        if (!IsSquare && !IsSparse)
            A.Shift = B.Shift = A.Mean;
        double largestCost = C is null ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(C.Values));
        if (shared == 0)
            A.Scale = B.Scale = largestCost > 0 ? Math.Sqrt(largestCost) : 1;
        double excess = Math.Sqrt(Math.Max(largestCost / (A.Scale * B.Scale) / LargestLinearCost, 1));
        (A.Scale, B.Scale) = (A.Scale * excess, B.Scale * excess);
        if (C is not null)
            TensorPrimitives.Divide(C.Data, A.Scale * B.Scale, C.Data);
        Range = A.Range * B.Range * Math.Max(1, largestCost / (A.Scale * B.Scale) * excess * excess);
    }

    public ScaledGraph A { get; }

    public ScaledGraph B { get; }

    public DenseMatrix? C { get; }

    public int Items => A.Size;

    public int Places => B.Size;

    public bool IsSquare => Items == Places;

    public bool IsSparse { get; }

    /// <summary>Roughly the largest term of the cost over a typical one.</summary>
    public double Range { get; }

    private DenseMatrix? WithDiagonals(DenseMatrix? linear)
    {
        if (B.Diagonal.All(value => value == B.Diagonal[0]) || (IsSquare && A.Diagonal.All(value => value == A.Diagonal[0])))
            return linear;
        linear ??= new DenseMatrix(Items, Places);
        for (int item = 0; item < Items; item++)
            for (int place = 0; place < Places; place++)
                linear.Data[item * Places + place] += Math.Pow(A.Diagonal[item] - B.Diagonal[place], 2);
        return linear;
    }
}
