namespace Expp.Testing;

/// <summary>Every member of a small discrete set: the oracle that solvers are held against.</summary>
internal static class Enumeration
{
    /// <summary>Every way to give each of <paramref name="items"/> its own one of <paramref name="places"/>.</summary>
    public static IEnumerable<int[]> Arrangements(int items, int places) =>
        items == 0
            ?
            [
                [],
            ]
            : Arrangements(items - 1, places)
                .SelectMany(head => Enumerable.Range(0, places).Except(head).Select(place => (int[])[.. head, place]));

    /// <summary>Every list of <paramref name="length"/> digits in the given base.</summary>
    public static IEnumerable<int[]> Words(int length, int digits) => length == 0
        ? [[]]
        : Words(length - 1, digits).SelectMany(head => Enumerable.Range(0, digits).Select(digit => (int[])[.. head, digit]));

    /// <summary>Every rising list of <paramref name="size"/> numbers below <paramref name="count"/>.</summary>
    public static IEnumerable<int[]> Subsets(int size, int count) => size == 0
        ? [[]]
        : Enumerable.Range(0, count).SelectMany(last => Subsets(size - 1, last).Select(head => (int[])[.. head, last]));
}
