using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>
/// States graph matching as an assignment task. The smaller graph's free nodes are the items, padded unless the objective is the
/// subgraph's. Fixed pairs leave the problem, and their edges become linear costs.
/// </summary>
internal sealed class MatchingTask : AssignmentTask
{
    /// <summary>Up to this many places, the confidence takes too little time to be worth cutting short.</summary>
    private const int QuickPlaces = 1300;

    private readonly SolveContext context;

    /// <summary>It is lazy so that a problem too large for memory is refused first.</summary>
    private readonly Lazy<MatchingReview> review;

    /// <summary>The node that each item stands for, rising. Nodes past the smaller graph's last are padding.</summary>
    private readonly int[] freeSmall;

    /// <summary>The node that each place stands for, rising.</summary>
    private readonly int[] freeLarge;

    public MatchingTask(GraphPair pair, SolveContext context)
        : base(
            (pair.IsSubgraph ? pair.Small : pair.Large).Rows - pair.FixedPairs.Length,
            pair.Large.Rows - pair.FixedPairs.Length)
    {
        Pair = pair;
        this.context = context;
        review = new(() => new MatchingReview(pair, context));
        freeSmall = [.. Enumerable.Range(0, Items + pair.FixedPairs.Length).Except(pair.FixedPairs.Select(kept => kept.Small))];
        freeLarge = [.. Enumerable.Range(0, pair.Large.Rows).Except(pair.FixedPairs.Select(kept => kept.Large))];
        RealNodes = freeSmall[..(pair.Small.Rows - pair.FixedPairs.Length)];
        Given = pair.StartPairs.Length == 0 ? null : PlacesOf(pair.StartingPartners());
    }

    public GraphPair Pair { get; }

    /// <summary>The nodes of the items that are not padding, which come first.</summary>
    public int[] RealNodes { get; }

    public override bool IsMatching => true;

    public override bool HasOutliers => Pair.HasOutliers;

    public override int[]? Given { get; }

    public override double SearchShare => Places <= QuickPlaces ? 1 : 0.8;

    public override (Matrix A, Matrix B, DenseMatrix? C) Matrices(Method method)
    {
        bool hasLinearCosts = Pair.FixedPairs.Length > 0 || Pair.Scores is not null;
        return (Restrict(Pair.Small, freeSmall), Restrict(Pair.Large, freeLarge), hasLinearCosts ? LinearCosts() : null);
    }

    public override double Cost(int[] assignment) => Pair.Cost(Partners(assignment));

    public override AssignmentAnswer Score(int[] assignment) => Pair.Score(Partners(assignment)) with { Places = assignment };

    public override int[]? FindPerfect(Work work) => Pair.FindIsomorphism(work) is { } found ? Complete(PlacesOf(found)) : null;

    public override MatchingTask Softened() => new(Pair.Softened(), context);

    public override SolveResult Describe(AssignmentAnswer best, IReadOnlyList<AssignmentAnswer> rivals, Outcome outcome)
    {
        int[] partners = Partners(best.Places);
        var fit = new MatchingFit(Pair, partners);
        var confidence = new double[partners.Length];
        IEnumerable<int[]> alternatives = rivals.Where(rival => rival.IsProven).Select(rival => rival.Places);
        if (LeavesNoChoice)
        {
            Array.Fill(confidence, 1);
        }
        else if (SwapMargins.Find(this, best, fit, Places <= QuickPlaces ? context.Team : context.Work) is { } margins)
        {
            confidence = margins.Confidence(rivals);
            alternatives = alternatives.Concat(margins.Ties);
        }
        else
        {
            const string Unjudged = "No time was left to judge the pairs, so each confidence is 0.";
            outcome = outcome with { Warnings = [.. outcome.Warnings, Unjudged] };
        }
        return review.Value.Describe(best with { Places = partners }, confidence, fit, alternatives.Select(Partners), outcome);
    }

    /// <summary>The partner of each node of the smaller graph, fixed or free.</summary>
    public int[] Partners(int[] assignment)
    {
        int[] partners = Pair.FixedPartners();
        for (int item = 0; item < RealNodes.Length; item++)
            partners[RealNodes[item]] = freeLarge[assignment[item]];
        return partners;
    }

    private static void CopyPaddedRow(Matrix matrix, int row, Span<double> destination)
    {
        destination.Clear();
        if (row < matrix.Rows)
            matrix.CopyRow(row, destination);
    }

    /// <summary>The subgraph on these rising nodes. Those beyond the matrix are isolated.</summary>
    private static Matrix Restrict(Matrix matrix, int[] nodes)
    {
        if (nodes.Length == matrix.Rows && nodes[^1] == matrix.Rows - 1)
            return matrix;
        if (matrix is DenseMatrix dense)
        {
            var kept = new DenseMatrix(nodes.Length, nodes.Length);
            int real = nodes.Count(node => node < dense.Rows);
            for (int row = 0; row < real; row++)
                for (int column = 0; column < real; column++)
                    kept.Data[row * nodes.Length + column] = dense.Data[nodes[row] * dense.Columns + nodes[column]];
            return kept;
        }
        var keptEntries =
            from entry in matrix.ToSparse().Entries()
            let row = Array.BinarySearch(nodes, entry.Row)
            let column = Array.BinarySearch(nodes, entry.Column)
            where row >= 0 && column >= 0
            select (row, column, entry.Value);
        return SparseMatrix.FromEntries(nodes.Length, nodes.Length, keptEntries);
    }

    /// <summary>The place of each item whose node has a partner, and −1 for the others.</summary>
    private int[] PlacesOf(int[] partners) => Array.ConvertAll(
        freeSmall, node => node < partners.Length && partners[node] >= 0 ? Array.BinarySearch(freeLarge, partners[node]) : -1);

    /// <summary>Σ (a − b)² over the edges to and from fixed nodes, less the similarity.</summary>
    private DenseMatrix LinearCosts()
    {
        DenseMatrix edgesSmall = EdgesToFixed(Pair.Small, freeSmall, [.. Pair.FixedPairs.Select(kept => kept.Small)]);
        DenseMatrix edgesLarge = EdgesToFixed(Pair.Large, freeLarge, [.. Pair.FixedPairs.Select(kept => kept.Large)]);
        var costs = new DenseMatrix(Items, Places);
        DenseProduct.Multiply(
            edgesSmall.AsBlock(), edgesLarge.AsBlock(), costs.AsBlock(), Team.Single, Transposed.Right, -2, accumulate: false);
        // An item's own Σ a² is the same in every place, and so is a place's Σ b² when every place is used.
        double[] squares = [.. Enumerable.Range(0, Places).Select(place => TensorPrimitives.SumOfSquares(edgesLarge.Row(place)))];
        var scores = new double[Pair.Large.Rows];
        double weight = Pair.Scores?.Weight ?? 0;
        for (int item = 0; item < Items; item++)
        {
            if (Pair.Scores is not null)
                CopyPaddedRow(Pair.Scores.Matrix, freeSmall[item], scores);
            for (int place = 0; place < Places; place++)
                costs.Data[item * Places + place] += squares[place] - weight * scores[freeLarge[place]];
        }
        return costs;
    }

    /// <summary>A row for each node, with the weights to and from each fixed node side by side.</summary>
    private static DenseMatrix EdgesToFixed(Matrix graph, int[] nodes, int[] fixedNodes)
    {
        var edges = new DenseMatrix(nodes.Length, 2 * fixedNodes.Length);
        for (int row = 0; row < nodes.Length && nodes[row] < graph.Rows; row++)
        {
            Span<double> weights = edges.Data.AsSpan(row * edges.Columns, edges.Columns);
            for (int index = 0; index < fixedNodes.Length; index++)
            {
                weights[2 * index] = graph[nodes[row], fixedNodes[index]];
                weights[2 * index + 1] = graph[fixedNodes[index], nodes[row]];
            }
        }
        return edges;
    }
}
