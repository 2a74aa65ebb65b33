using System.Text;
using Expp.Problems.Binary;
using static Expp.Formats.Tests.Inputs;

namespace Expp.Formats.Tests.Models;

public class ModelReaderTests
{
    /// <summary>Maximise 3a + 2b − 2c + 2ab + 7, with a + b + c ≤ 2, −1 ≤ a − c ≤ 0 and a + 2b ≥ 1.</summary>
    private const string Lp = """
        \ A comment
        Maximize
         gain: 3 a + 2 b - c + [ 4 a * b - 2 c ^ 2 ] / 2 + 7
        Subject To
         most: a + b + c <= 2
         range: -1 <= a - c <= 0
         least: a + 2 b >= 1
        Binaries
         a b c
        End
        """;

    private const string Mps = """
        NAME example
        OBJSENSE
            MAX
        ROWS
         N gain
         L most
         E range
         G least
        COLUMNS
         M 'MARKER' 'INTORG'
         a gain 3 most 1
         a range 1 least 1
         b gain 2 most 1
         b least 2
         c gain -1 most 1
         c range -1
         M 'MARKER' 'INTEND'
        RHS
         rhs most 2 least 1
         rhs gain -7
        RANGES
         rng range -1
        BOUNDS
         BV bnd a
         UP bnd b 1
        QUADOBJ
         a b 2
         c c -2
        ENDATA
        """;

    [Theory]
    [InlineData(" a b c\n", " a b c # the choices\n", "backslash")]
    [InlineData(" a b c\n", " a, b, c\n", "by blanks alone")]
    [InlineData("2 b >= 1", "2 b >= c", "every variable on the left")]
    public void TheSlipsOfAHandWrittenModelAreNamed(string right, string wrong, string cause) =>
        Refused(() => ModelReader.Read(Source(Lp.Replace(right, wrong))), cause);

    [Theory]
    [InlineData("3e1", 1)]
    [InlineData("3 e1", 0)]
    [InlineData("3e2", 0)]
    public void AnExponentThatSpellsAVariableGetsAWarning(string term, int expected)
    {
        List<string> warnings = [];
        ModelReader.Read(Source($"Maximize\n 5d1 + {term}\nBinary\n d1 e1\nEnd"), new() { Warning = warnings.Add });
        Assert.Equal(expected, warnings.Count);
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("\n", "\r\n")]
    [InlineData("Maximize\n gain:", "MAX ")]
    [InlineData("Subject To", "s.t.")]
    [InlineData("3 a + 2 b - c", "+3a+2e0 b\n-\n1.\nc")]
    [InlineData("+ [ 4 a * b - 2 c ^ 2 ] / 2", "- [ -4 b*a + 2 c^2]/2")]
    [InlineData("+ 7\nSubject To", "+ 7 ONE\nSubject To\n fix: ONE = 1")]
    [InlineData("+ 7\n", "+ 3.5 two\nBounds\n 2 <= two <= 2\n")]
    [InlineData("a + b + c <= 2", "a + b + [ c ^ 2 ] - 2 =< 0")]
    [InlineData("a + 2 b >= 1", "1 <= a + b + b <= +infinity")]
    [InlineData("Binaries\n a b c", "Bounds\n a <= 1\n 0 <= b <= 1\n 1 >= c\nGenerals\n a\n b c\nsemi-continuous")]
    [InlineData("[ 4 a * b - 2 c ^ 2 ] / 2 + 7\nSubject To", "q + 7\nBounds\n q free\nst\n -q + [ 2 a * b - c^2 ] >= 0")]
    public void AnLpModelIsReadHoweverItIsSpelt(string old, string spelling) => AssertIsTheExample(Edit(Lp, old, spelling));

    [Theory]
    [InlineData("", "")]
    [InlineData("OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE")]
    [InlineData("OBJSENSE\n    MAX", "*SENSE:Maximize")]
    [InlineData(" rhs ", " ")]
    [InlineData(" bnd ", " ")]
    [InlineData(" E range", " L range")]
    [InlineData("QUADOBJ\n a b 2", "QMATRIX\n a b 2\n b a 2")]
    [InlineData("QUADOBJ\n a b 2\n c c -2", "QCMATRIX gain\n a b 1\n b a 1\n c c -1")]
    public void AnMpsModelIsReadHoweverItIsSpelt(string old, string spelling) => AssertIsTheExample(Edit(Mps, old, spelling));

    [Theory]
    [InlineData("a b c\n", "a b\n", "line 3", "'c' is continuous")]
    [InlineData("Binaries", "Generals", "line 3", "'a' is a whole number")]
    [InlineData("a + b + c <=", "[ a * b ] <=", "line 5", "'most' multiplies")]
    [InlineData("a + b + c <= 2", "a = 1 -> b + c <= 1", "line 5", "'most' is an indicator")]
    [InlineData("a + b + c <= 2", "a + b <= 2 - c", "line 5", "must end with one number")]
    [InlineData("a + b + c <= 2", "a + b c <= 2", "line 5", "found 'c'")]
    [InlineData("-1 <= a - c <= 0", "-1 <= a - c >= 0", "line 6", "two signs")]
    [InlineData("3 a", "3,5 a", "line 3", "'3,5'")]
    [InlineData("3 a", "1e999 a", "line 3", "1e140")]
    [InlineData("] / 2", "]", "line 3", "'/ 2'")]
    [InlineData("^ 2", "^ 3", "line 3", "power 2")]
    [InlineData("End", "SOS\n s: S1 :: a:1 b:2\nEnd", "line 11", "'SOS'")]
    [InlineData("End", "Bounds\n a >= 2\nEnd", "line 3", "no value")]
    [InlineData("Maximize\n gain:", "max:", "line 2", "lp_solve")]
    [InlineData("Maximize", "Maximize multi-objectives", "line 2", "several objectives")]
    public void ABadLpModelIsRefusedWithItsLine(string old, string spelling, string line, string cause) =>
        Refused(() => Read(Edit(Lp, old, spelling)), line, cause);

    [Theory]
    [InlineData("ENDATA", "", "cut short")]
    [InlineData(" b least 2", " b lest 2", "line 14: the row 'lest'")]
    [InlineData(" b least 2", " b least two", "line 14: 'two' is not a number")]
    [InlineData("UP bnd b 1", "UP bnd b 5", "'b' is a whole number from 0 to 5")]
    [InlineData("UP bnd b 1", "LO bnd b 0", "'b' is a whole number")]
    [InlineData("UP bnd b 1", "SC bnd b 1", "line 25: 'b' has a bound of type 'SC'")]
    [InlineData(" rhs gain", " other gain", "line 20: RHS has a second set")]
    [InlineData("QUADOBJ", "QMATRIX", "both ways round")]
    [InlineData(" a b 2", " a b 2\n b a 2", "each pair once")]
    [InlineData("ENDATA", "INDICATORS\n IF most a 1\nENDATA", "'INDICATORS'")]
    public void ABadMpsModelIsRefused(string old, string spelling, string cause) =>
        Refused(() => Read(Edit(Mps, old, spelling)), cause);

    [Fact]
    public void NamesSurviveEvenWhereTheyLookLikeKeywords()
    {
        string[] names = ["x[-1,a]", "take(3)", "y#1$@2", "bin", "größe", "e1", "max"];
        string lp = $"min\n{string.Join(" +\n", names)}\nBinary\n{string.Join('\n', names)}\nEnd";
        Assert.Equal(names, Read(lp.Replace("\nmax\nBinary", " max\nBinary")).Model.Variables);
    }

    [Fact]
    public void AnLpFileWithNoEndIsDoubted()
    {
        List<string> warnings = [];
        ModelReader.Read(Source(Edit(Lp, "End", "")), new() { Warning = warnings.Add });
        Assert.Contains("cut short", Assert.Single(warnings));
    }

    [Fact]
    public void TheSolutionHasTheVariableThatScipAddsForTheProducts()
    {
        BinaryModelFile file = Read(Edit(Lp, "a - c <= 0", "a - c <= 1"));
        byte[] written = Bytes(stream => file.WriteSolution(stream, file.Model.Solve()));
        Assert.Equal("objective value: 14\na 1\nb 1\nc 0\nquadobjvar 2\n", Encoding.UTF8.GetString(written));
    }

    [Theory]
    [InlineData(Lp)]
    [InlineData(Mps)]
    public void AnyDamageGivesAModelOrARefusal(string text)
    {
        var random = new Random(1);
        string[] pieces = [.. text.Split(' '), "1e400", "-inf", "nan", "[", "]", "\n", "\0", ":", "free", "0", "1e-320", "é"];
        int accepted = 0;
        for (int trial = 0; trial < 2000; trial++)
        {
            var damaged = new StringBuilder(text);
            for (int change = random.Next(1, 4); change > 0; change--)
            {
                int at = random.Next(damaged.Length);
                damaged.Remove(at, Math.Min(random.Next(6), damaged.Length - at)).Insert(at, pieces[random.Next(pieces.Length)]);
            }
            Exception? failure = Record.Exception(() => Read(damaged.ToString()));
            Assert.True(failure is null or InputException, $"{failure}\n{damaged}");
            accepted += failure is null ? 1 : 0;
        }
        Assert.InRange(accepted, 20, 1000);
    }

    [Theory]
    [InlineData("OBJSENSE\nMAXIMISE")]
    [InlineData("MAXIMIZE")]
    public void ASenseThatIsNotIndentedStillCounts(string spelling) =>
        AssertIsTheExample(Edit(Mps, "OBJSENSE\n    MAX", spelling));

    [Theory]
    [InlineData("a + 2 b <= 1e20", double.PositiveInfinity)]
    [InlineData("1e20 a + 2e20 b <= 1e20", 1e20)]
    public void AHugeBoundStandsForNoneUnlessTheRowCanReachIt(string row, double upper) =>
        Assert.Equal(upper, Read(Edit(Lp, "a + b + c <= 2", row)).Model.Constraints[0].Upper);

    private static string Edit(string text, string old, string spelling)
    {
        Assert.Contains(old, text);
        return old.Length == 0 ? text : text.Replace(old, spelling);
    }

    private static BinaryModelFile Read(string text) => ModelReader.Read(Source(text));

    /// <summary>Holds the variables at each of their eight values in turn, and compares the objective and the verdict.</summary>
    private static void AssertIsTheExample(string text)
    {
        foreach (int[] bits in Enumeration.Words(3, 2))
        {
            BinaryModel model = ModelReader.Read(Source(text), new() { Warning = Assert.Fail }).Model;
            Assert.Equal(["a", "b", "c"], model.Variables);
            Assert.True(model.Maximize);
            var (a, b, c) = (bits[0], bits[1], bits[2]);
            bool isFeasible = a + b + c <= 2 && a <= c && a + 2 * b >= 1;
            Assert.Equal(isFeasible, model.Constraints.All(row =>
                row.Terms.Sum(term => term.Coefficient * bits[term.Variable]) is var sum
                    && sum >= row.Lower && sum <= row.Upper));
            if (!isFeasible)
                continue;
            foreach (var (variable, bit) in bits.Index())
                model.AddConstraint(new("held", [(variable, 1)], bit, bit));
            Assert.Equal(3 * a + 2 * b - 2 * c + 2 * a * b + 7, model.Solve(new() { Threads = 1 }).Objective);
        }
    }
}
