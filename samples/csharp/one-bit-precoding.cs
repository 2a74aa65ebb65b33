#:project ../../src/Expp/Expp.csproj
#:property PublishAot=false

// One-bit precoding: 64 antennas can each send only ±1 ± j. Choose their signals so that 8 users each receive their own symbol.
using System.Numerics;
using System.Runtime.InteropServices;
using Expp.Sets;
using Expp.Solving;

const int Antennas = 64, Users = 8;
var random = new Random(1);
Complex[][] channels = [.. Enumerable.Range(0, Users).Select(_ => Draw(Antennas, Antennas))];
Complex[] symbols = Draw(Users, 1);

// A complex number is its real and then its imaginary part, so 64 antennas take 128 signs.
PursuitResult result = Pursuit.Solve(SquaredError, new SignSet(2 * Antennas));

Complex[] matched = [.. Enumerable.Range(0, Antennas).Select(antenna =>
    symbols.Zip(channels, (symbol, channel) => symbol * Complex.Conjugate(channel[antenna])).Aggregate(Complex.Add))];
double[] quantized = [.. matched.SelectMany(entry => new[] { Math.CopySign(1, entry.Real), Math.CopySign(1, entry.Imaginary) })];
Console.WriteLine($"Squared error with Expp: {result.Objective:F3}");
Console.WriteLine($"With the signs of the matched filter: {SquaredError(quantized, new double[2 * Antennas]):F3}");
Console.WriteLine(GradientCheck.Run(SquaredError, new SignSet(2 * Antennas)));

double SquaredError(ReadOnlySpan<double> point, Span<double> gradient)
{
    ReadOnlySpan<Complex> sent = MemoryMarshal.Cast<double, Complex>(point);
    Span<Complex> slope = MemoryMarshal.Cast<double, Complex>(gradient);
    double total = 0;
    for (int user = 0; user < Users; user++)
    {
        Complex error = -2 * symbols[user];
        for (int antenna = 0; antenna < Antennas; antenna++)
            error += channels[user][antenna] * sent[antenna];
        for (int antenna = 0; antenna < Antennas; antenna++)
            slope[antenna] += 2 * Complex.Conjugate(channels[user][antenna]) * error;
        total += (error * Complex.Conjugate(error)).Real;
    }
    return total;
}

// Random phases, with a power of 1 ÷ share each.
Complex[] Draw(int count, int share) =>
    [.. Enumerable.Range(0, count)
        .Select(_ => Complex.FromPolarCoordinates(1 / Math.Sqrt(share), Math.Tau * random.NextDouble()))];
