using System.Collections;
using System.Globalization;

namespace Expp.Formats.Text;

/// <summary>Names that are made when asked for, so that millions of nodes cost no strings.</summary>
internal sealed class LazyNames(int count, Func<int, string> name) : IReadOnlyList<string>
{
    public int Count => count;

    public string this[int index] =>
        (uint)index < (uint)count ? name(index) : throw new ArgumentOutOfRangeException(nameof(index));

    public static LazyNames Numbered(int count, int first) =>
        new(count, index => (index + first).ToString(CultureInfo.InvariantCulture));

    public IEnumerator<string> GetEnumerator()
    {
        for (int index = 0; index < count; index++)
            yield return name(index);
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
