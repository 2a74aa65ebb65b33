using Expp.Benchmarks.Support;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Suites;

/// <summary>The installed <c>expp</c> as a whole process: tiny jobs, and ranks. Run from the repository's root.</summary>
internal static class ToolSuite
{
    private static readonly string[] Loopback = ["-launcher", "fork", "-hosts", "127.0.0.1", "-iface", "lo"];

    private static readonly string[] TinyJobs =
    [
        "match samples/fish-a.csv samples/fish-b.csv --points distance",
        "qap samples/offices.dat",
        "maxcut samples/conflicts.csv",
        "densest samples/trades.csv -k 5",
        "cluster samples/deliveries.csv --clusters 4",
        "onmf samples/notes.csv --rank 3",
        "pca samples/survey.csv --components 2 --nonzeros 6",
        "mimo detect samples/mimo-channel.npy samples/mimo-received.npy --constellation 16qam --noise-variance 0.1",
    ];

    public static void Run()
    {
        // A missing tool skips this part before any table is begun.
        ChildProcess.Run("expp", "--version");
        Table("The installed tool on tiny jobs, start to exit", "Job", "Time");
        foreach (string job in TinyJobs)
        {
            string command = job.Split(" samples/")[0];
            Row($"`{command}`", Time(Clock.Best(() => ChildProcess.Run("expp", job.Split(' ')))));
        }

        Table("Two ranks against one, of one thread each, start to exit", "Job", "One rank", "Two", "Speed-up");
        CompareRanks("qap, sko100a, 1,024 starts", ["qap", RealData.PathOf("qaplib/sko100a.dat"), "--restarts", "1024"]);
        CompareRanks(
            "mimo simulate, 80 by 80, 2,000 trials",
            "mimo simulate --antennas 80x80 --constellation 8psk --snr 14 --trials 2000 --detectors auto,ep".Split(' '));
    }

    private static void CompareRanks(string name, string[] job)
    {
        double one = Seconds(ranks: 1);
        double two = Seconds(ranks: 2);
        Row(name, Time(one), Time(two), $"{one / two:0.00}");

        double Seconds(int ranks) => Clock.Best(() =>
            ChildProcess.Run("mpiexec", [.. Loopback, "-n", $"{ranks}", "expp", .. job, "--mpi", "--threads", "1"]));
    }
}
