#:project ../../src/Expp/Expp.csproj
#:property PublishAot=false

// Sensor selection: choose 8 of 80 linear sensors of 5 unknowns, for the largest log-determinant of the information matrix.
using Expp.Sets;
using Expp.Solving;

const int Candidates = 80, Chosen = 8, Unknowns = 5;
var random = new Random(1);
double[][] sensors = [.. Enumerable.Range(0, Candidates)
    .Select(_ => Enumerable.Range(0, Unknowns).Select(_ => 2 * random.NextDouble() - 1).ToArray())];
var set = new SelectionSet(Candidates, Chosen);

// The objective keeps nothing between calls, so the starts may run in parallel.
PursuitResult result = Pursuit.Solve(NegatedLogDeterminant, set, new() { ThreadSafe = true });

double[] strongest = [.. sensors.Select(sensor => sensor.Sum(entry => entry * entry))];
set.Round(strongest);
Console.WriteLine($"Negated log-determinant with Expp: {result.Objective:F3}");
Console.WriteLine($"With the strongest sensors: {NegatedLogDeterminant(strongest, new double[Candidates]):F3}");
Console.WriteLine(GradientCheck.Run(NegatedLogDeterminant, set));
Console.WriteLine($"Sensors {string.Join(' ', Enumerable.Range(0, Candidates).Where(sensor => result.Point[sensor] == 1))}");

// Gram–Schmidt on the unknowns' columns, weighted by the point. The determinant is the product of their squared lengths.
double NegatedLogDeterminant(ReadOnlySpan<double> weights, Span<double> gradient)
{
    double[][] rest = [.. sensors.Select(sensor => sensor.ToArray())];
    double value = 0;
    for (int pivot = 0; pivot < Unknowns; pivot++)
    {
        var products = new double[Unknowns];
        for (int sensor = 0; sensor < Candidates; sensor++)
            for (int other = pivot; other < Unknowns; other++)
                products[other] += weights[sensor] * rest[sensor][pivot] * rest[sensor][other];
        if (products[pivot] < 1e-12)
            return double.PositiveInfinity;
        value -= Math.Log(products[pivot]);
        for (int sensor = 0; sensor < Candidates; sensor++)
        {
            gradient[sensor] -= rest[sensor][pivot] * rest[sensor][pivot] / products[pivot];
            for (int other = pivot + 1; other < Unknowns; other++)
                rest[sensor][other] -= rest[sensor][pivot] * products[other] / products[pivot];
        }
    }
    return value;
}
