#:project ../../src/Expp/Expp.csproj
#:property PublishAot=false

// Phase-only beamforming: 32 antennas in a line send at full power. Choose their phases to serve the weakest of 6 directions
// best. A minimum has kinks, which the solver notices by itself.
using System.Numerics;
using System.Runtime.InteropServices;
using Expp.Sets;
using Expp.Solving;

const int Antennas = 32;
double[] degrees = [-50, -31, -8, 5, 22, 47];
Complex[][] steering = [.. degrees.Select(angle => Enumerable.Range(0, Antennas)
    .Select(antenna => Complex.FromPolarCoordinates(1, Math.PI * antenna * Math.Sin(double.DegreesToRadians(angle)))).ToArray())];
var set = new UnitModulusSet(Antennas);

PursuitResult result = Pursuit.Solve(NegatedWeakestGain, set);

Complex[] beams =
    [.. Enumerable.Range(0, Antennas).Select(antenna => steering.Select(beam => beam[antenna]).Aggregate(Complex.Add))];
double[] summed = MemoryMarshal.Cast<Complex, double>(beams).ToArray();
set.Round(summed);
Console.WriteLine($"Negated weakest gain with Expp: {result.Objective:F3}");
Console.WriteLine($"With the phases of the summed beams: {NegatedWeakestGain(summed, new double[2 * Antennas]):F3}");
Console.WriteLine(GradientCheck.Run(NegatedWeakestGain, set));

double NegatedWeakestGain(ReadOnlySpan<double> point, Span<double> gradient)
{
    ReadOnlySpan<Complex> weights = MemoryMarshal.Cast<double, Complex>(point);
    var (weakest, response) = (steering[0], Complex.Infinity);
    foreach (Complex[] direction in steering)
    {
        Complex sum = 0;
        for (int antenna = 0; antenna < Antennas; antenna++)
            sum += Complex.Conjugate(direction[antenna]) * weights[antenna];
        if (sum.Magnitude < response.Magnitude)
            (weakest, response) = (direction, sum);
    }
    Span<Complex> slope = MemoryMarshal.Cast<double, Complex>(gradient);
    for (int antenna = 0; antenna < Antennas; antenna++)
        slope[antenna] = -2 * response * weakest[antenna];
    return -response.Magnitude * response.Magnitude;
}
