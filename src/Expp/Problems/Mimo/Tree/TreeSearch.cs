using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>
/// Finds a vector's posterior with ever wider trees, until one resolves it. A tree cancels interference exactly, so it has no
/// trouble with the ill-conditioned channels on which sweeps crawl.
/// </summary>
internal sealed class TreeSearch
{
    /// <summary>Beyond this many streams a tree that fits in memory sees too little to be worth its cubic preparation.</summary>
    public const int MostStreams = 256;

    /// <summary>The first tree has this many paths in a layer, which settles most vectors at a high SNR.</summary>
    private const int FirstWidth = 32;

    /// <summary>
    /// Each tree is this many times as wide as the last, so that the narrower ones add only a third to the time.
    /// </summary>
    private const int Widening = 4;

    /// <summary>A link with at most this many possible vectors gets room for all of them at once, which is exact.</summary>
    private const int WholeTreeWidth = 128;

    /// <summary>No tree is wider than this, which bounds the time of a hard vector.</summary>
    private const int Widest = 8192;

    /// <summary>
    /// The width times the streams, or times the members of a factor, is at most this, which bounds the memory.
    /// </summary>
    private const int MostPathEntries = 1 << 18;

    /// <summary>A posterior is sharp if the paths that were dropped weigh less than this share of those that were kept.</summary>
    private const double SharpTolerance = 0.01;

    /// <summary>
    /// A posterior that is spread over very many points is well enough sampled at this resolution. More would cost far more time
    /// than it saves errors.
    /// </summary>
    private const double BroadTolerance = 0.04;

    /// <summary>Beyond this many streams that tolerance shrinks in proportion, since long paths share few ancestors.</summary>
    private const double ShortPathStreams = 10;

    /// <summary>That tolerance halves once the best point has this probability, since a missed point then matters more.</summary>
    private const double BroadShare = 0.05;

    /// <summary>
    /// The doubt in each bit grows at this rate with the resolution. It is fitted to simulated links, like the next two.
    /// </summary>
    private const double DoubtPerResolution = 0.05;

    /// <summary>The doubt that is added once the dropped paths outweigh the kept ones.</summary>
    private const double DoubtOfDropping = 0.002;

    /// <summary>The doubt when the tree has surely lost what was sent.</summary>
    private const double MostDoubt = 0.1;

    /// <summary>How often the noise is estimated anew, where the stated noise explains no answer.</summary>
    private const int MostNoiseEstimates = 4;

    /// <summary>A vector is hopeless if it carries this many nats more than the channel can: some e²⁰ points then fit.</summary>
    private const double HopelessEntropy = 20;

    /// <summary>A hopeless vector gets no wider tree than this, since none could single out what was sent.</summary>
    private const int HopelessWidth = 128;

    private readonly Observation observation;
    private readonly StreamChain chain;
    private readonly PathTree tree;
    private readonly int mostWidth;
    private readonly double broadTolerance;
    private readonly int[] best;
    private readonly SymbolNeighbours neighbourhood;
    private SymbolPosterior latest;
    private int triedWidth;

    public TreeSearch(Observation observation)
    {
        this.observation = observation;
        MimoLink link = observation.Link;
        mostWidth = MostWidth(link);
        broadTolerance = BroadTolerance * Math.Min(ShortPathStreams / link.Streams, 1);
        chain = new StreamChain(observation);
        tree = new PathTree(observation, chain, mostWidth);
        Posterior = new SymbolPosterior(observation);
        latest = new SymbolPosterior(observation);
        best = new int[link.Streams];
        neighbourhood = new SymbolNeighbours(observation);
    }

    public SymbolPosterior Posterior { get; private set; }

    /// <summary>Whether <see cref="Posterior"/> is about the present vector.</summary>
    public bool HasAnswer { get; private set; }

    /// <summary>Whether the tree resolved the posterior, so that another search would add little.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>Whether it even dropped so little that no better point is likely to exist.</summary>
    public bool IsSharp { get; private set; }

    /// <inheritdoc cref="PathTree.Resolution"/>
    public double Resolution { get; private set; }

    /// <inheritdoc cref="PathTree.BestShare"/>
    public double BestShare { get; private set; }

    /// <summary>Whether the noise hides what was sent among very many points that fit as well.</summary>
    public bool IsHopeless { get; private set; }

    /// <summary>Short paths sample even such a posterior well, so they go on.</summary>
    private bool ExceedsCapacity =>
        observation.Link.Streams > ShortPathStreams && observation.Priors.Entropy - chain.Capacity > HopelessEntropy;

    private bool IsResolved =>
        tree.DroppedShare <= SharpTolerance
        || tree.Resolution <= broadTolerance * (1 - tree.BestShare) * BroadShare / (BroadShare + tree.BestShare);

    public static double Bytes(MimoLink link) => StreamChain.Bytes(link) + PathTree.Bytes(link, MostWidth(link));

    /// <summary>
    /// The log odds that a point was sent, and does not just fit by chance. The points that fit by chance weigh about as much
    /// together as the Gaussian stand-ins say. If it is told to stop, it takes the point on trust.
    /// </summary>
    public double LogOddsOf(SymbolPosterior found, Work work)
    {
        double noise = observation.NoiseBehind(found.Residual);
        if (!chain.Build(noise, work))
            return double.PositiveInfinity;
        SymbolPriors priors = observation.Priors;
        return chain.Surprise - found.Residual / noise - (priors.IsFlat ? priors.Entropy : priors.CostOf(found.Best));
    }

    /// <summary>Turns to a new vector.</summary>
    public void Forget()
    {
        HasAnswer = false;
        IsSettled = false;
        IsSharp = false;
        triedWidth = 0;
    }

    /// <summary>
    /// Searches with trees up to this width, unless it has already. Each unit of effort skips one of the narrow ones. If it is
    /// told to stop before the first is grown, it has no answer.
    /// </summary>
    public void Run(int effort, int widest, RandomStream random, Work work)
    {
        widest = Math.Clamp(widest, FirstWidth, mostWidth);
        if (widest <= triedWidth)
            return;
        triedWidth = widest;
        int narrowest = mostWidth <= WholeTreeWidth ? widest : (int)Math.Min(FirstWidth * Math.Pow(Widening, effort), widest);
        double noise = observation.Noise;
        if (!Widen(noise, narrowest, widest, random, work))
            return;
        Accept();

        // At too little noise every weight but one vanishes, and the tree just follows its first guess.
        for (int estimate = 0; estimate < MostNoiseEstimates; estimate++)
        {
            double likelierNoise = observation.NoiseBehind(Posterior.Residual);
            bool isNews = likelierNoise > 2 * noise || likelierNoise < noise / 2;
            if (!isNews || !Widen(likelierNoise, narrowest, widest, random, work) || latest.Cost > Posterior.Cost)
                return;
            noise = likelierNoise;
            Accept();
        }
    }

    private static int MostWidth(MimoLink link)
    {
        int affordable = Math.Min(Widest, MostPathEntries / Math.Max(link.Streams, link.Constellation.FactorSize));
        double everyVector = Math.Pow(2, link.Bits);
        return (int)Math.Clamp(everyVector, FirstWidth, affordable);
    }

    private void Accept()
    {
        (Posterior, latest) = (latest, Posterior);
        HasAnswer = true;
        IsHopeless = ExceedsCapacity;
        IsSettled = IsResolved;
        IsSharp = tree.DroppedShare <= SharpTolerance;
        Resolution = tree.Resolution;
        BestShare = tree.BestShare;
    }

    /// <summary>Leaves the widest tree's posterior in <see cref="latest"/>, and returns false if none was grown.</summary>
    private bool Widen(double noise, int narrowest, int widest, RandomStream random, Work work)
    {
        int width = narrowest;
        if (!chain.Build(noise, work) || !tree.Grow(width, random, work))
            return false;
        tree.Harvest(best, latest.Probabilities);
        if (ExceedsCapacity)
            widest = Math.Min(widest, HopelessWidth);
        while (!IsResolved && tree.WasCrowded && width < widest)
        {
            width = Math.Min(Widening * width, widest);
            if (!tree.Grow(width, random, work))
                break;
            tree.Harvest(best, latest.Probabilities);
        }
        neighbourhood.Complete(best, tree.BestShare, noise, latest);
        double doubt = DoubtPerResolution * tree.Resolution + DoubtOfDropping * Math.Min(tree.DroppedShare, 1);
        latest.Doubt = Math.Min(doubt, MostDoubt);
        return true;
    }
}
