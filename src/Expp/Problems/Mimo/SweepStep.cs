using System.Numerics;
using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>
/// The inner step of <see cref="Method.Auto"/>: one noisy, over-relaxed sweep of coordinate descent on the penalised problem,
/// in every lane. A stage's weight is λ as a share of each stream's own curvature, and its shape is a share of
/// <see cref="Temperature"/>.
/// </summary>
internal sealed class SweepStep : IInnerStep
{
    /// <summary>
    /// Above 1 a sweep overshoots, which crosses the long valleys of a square channel sooner; at 2 it diverges.
    /// </summary>
    private const float OverRelaxation = 1.5f;

    private readonly Lanes lanes;
    private readonly Constellation constellation;
    private readonly LaneNoise noise;
    private readonly float[] normals;
    private readonly Block<float> saved;
    private float stretch, deviation;

    public SweepStep(Lanes lanes, Constellation constellation)
    {
        (this.lanes, this.constellation) = (lanes, constellation);
        noise = new LaneNoise(lanes.Model.Streams);
        saved = Block<float>.Allocate(lanes.Points.Rows, Lanes.Count);
        normals = constellation.IsQam ? [] : PolygonMove.Normals(constellation);
    }

    /// <summary>The noise variance that the first sweep imitates.</summary>
    public double Temperature { get; set; }

    public RandomStream Random { get; set; } = new(0);

    public void BeginStage(in Stage stage)
    {
        stretch = (float)(1 / (1 - stage.PenaltyWeight));
        // This much noise makes an over-relaxed sweep sample the Gaussian posterior (Adler's method).
        deviation = (float)Math.Sqrt(OverRelaxation * (2 - OverRelaxation) / 2 * stage.Shape * Temperature);
    }

    public double Advance(int iteration)
    {
        noise.Draw(Random);
        if (constellation.IsQam)
            lanes.Sweep(new GridMove(this));
        else
            lanes.Sweep(new PolygonMove(this));
        // A noisy sweep never settles, so its change is not worth measuring.
        return 1;
    }

    public bool HasArrived(Schedule schedule) => false;

    /// <summary>Of the first lane.</summary>
    public (double Objective, double Distance) Measure()
    {
        Block<float> points = lanes.Points;
        points.CopyTo(saved);
        double squaredDistance = 0;
        for (int part = 0; part < points.Rows; part += 2)
        {
            Complex relaxed = new(points[part, 0], points[part + 1, 0]);
            Complex symbol = constellation.Points[constellation.Nearest(relaxed)];
            lanes.Set(part / 2, 0, symbol);
            squaredDistance += Complexes.Power(relaxed - symbol);
        }
        lanes.Score();
        saved.CopyTo(points);
        return (lanes.Energies[0] * lanes.Model.EnergyUnit, Math.Sqrt(squaredDistance));
    }

    /// <summary>Where one part of a stream would go with no penalty and no region.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TVector Overshoot<TVector>(int part, int lane, TVector best, TVector now)
        where TVector : struct, ISimd<TVector, float>
    {
        TVector jitter =
            TVector.Load(in LaneNoise.Gaussians[noise[part] + lane]) * TVector.Create(deviation * lanes.Model.Spreads[part >> 1]);
        return TVector.MultiplyAdd(
            best, TVector.Create(OverRelaxation), TVector.MultiplyAdd(now, TVector.Create(1 - OverRelaxation), jitter));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Clip<TVector>(TVector value, float limit) where TVector : struct, ISimd<TVector, float> =>
        TVector.Max(TVector.Min(value, TVector.Create(limit)), TVector.Create(-limit));

    /// <summary>PSK: the penalty stretches a value away from 0, and the polygon holds it in.</summary>
    private readonly struct PolygonMove(SweepStep step) : IStreamMove
    {
        // A polygon with an odd number of corners has no mirror image in the imaginary axis.
        private readonly float realMirror = step.constellation.FactorSize % 2 == 0 ? -0f : 0f;
        private readonly float halfEdge = float.SinPi(1f / step.constellation.FactorSize);
        private readonly float apothem = float.CosPi(1f / step.constellation.FactorSize);

        /// <summary>The cosine and sine of each edge's normal, in the part of the plane that mirroring leads to.</summary>
        public static float[] Normals(Constellation constellation)
        {
            int order = constellation.FactorSize;
            return constellation == Constellation.Bpsk ? [0, 1] : [.. Enumerable.Range(0, order / (order % 2 == 0 ? 4 : 2) + 1)
                .SelectMany(edge => new[] { float.CosPi(2f * edge / order), float.SinPi(2f * edge / order) })];
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Apply<TVector>(
            int stream, int lane, TVector bestReal, TVector bestImaginary, ref TVector real, ref TVector imaginary)
            where TVector : struct, ISimd<TVector, float>
        {
            TVector x = step.Overshoot(2 * stream, lane, bestReal, real);
            TVector y = step.Overshoot(2 * stream + 1, lane, bestImaginary, imaginary);
            TVector realSign = x & TVector.Create(realMirror), imaginarySign = y & TVector.Create(-0f);
            x ^= realSign;
            y ^= imaginarySign;
            float[] normals = step.normals;
            TVector cosine = TVector.Create(normals[0]), sine = TVector.Create(normals[1]);
            TVector outward = TVector.MultiplyAdd(cosine, x, sine * y);
            for (int part = 2; part < normals.Length; part += 2)
            {
                TVector edgeCosine = TVector.Create(normals[part]), edgeSine = TVector.Create(normals[part + 1]);
                TVector reach = TVector.MultiplyAdd(edgeCosine, x, edgeSine * y), nearer = TVector.LessThan(outward, reach);
                cosine = TVector.Select(nearer, edgeCosine, cosine);
                sine = TVector.Select(nearer, edgeSine, sine);
                outward = TVector.Max(outward, reach);
            }
            TVector stretch = TVector.Create(step.stretch), along = Clip((cosine * y - sine * x) * stretch, halfEdge);
            outward = TVector.Min(outward * stretch, TVector.Create(apothem));
            real = (cosine * outward - sine * along) ^ realSign;
            imaginary = TVector.MultiplyAdd(cosine, along, sine * outward) ^ imaginarySign;
        }
    }

    /// <summary>QAM: on each axis, the two levels around a value are a set of constant modulus about their midpoint.</summary>
    private readonly struct GridMove(SweepStep step) : IStreamMove
    {
        /// <summary>Adding this and taking it away again rounds a single-precision number to a whole one.</summary>
        private const float Rounder = 3 << 22;

        private readonly float halfSpacing = (float)step.constellation.HalfSpacing;
        private readonly float lastMidpoint = step.constellation.FactorSize / 2 - 1;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Apply<TVector>(
            int stream, int lane, TVector bestReal, TVector bestImaginary, ref TVector real, ref TVector imaginary)
            where TVector : struct, ISimd<TVector, float>
        {
            real = Repel(step.Overshoot(2 * stream, lane, bestReal, real));
            imaginary = Repel(step.Overshoot(2 * stream + 1, lane, bestImaginary, imaginary));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private TVector Repel<TVector>(TVector value) where TVector : struct, ISimd<TVector, float>
        {
            TVector steps = Clip(value * TVector.Create(0.5f / halfSpacing), lastMidpoint)
                + TVector.Create(Rounder) - TVector.Create(Rounder);
            TVector midpoint = steps * TVector.Create(2 * halfSpacing);
            return midpoint + Clip((value - midpoint) * TVector.Create(step.stretch), halfSpacing);
        }
    }
}
