using System.Globalization;
using System.Text;

namespace Optimass.Root.Tests;

/// <summary>The files that ROOT wrote from the macros in tests/root, and the formulas of their values.</summary>
internal static class Fixtures
{
    public const int Entries = 40;

    public static byte[] Bytes(string name) => File.ReadAllBytes(Repository.PathOf($"tests/fixtures/root/{name}.root"));

    public static RootFile Open(byte[] bytes) => new(new MemoryStream(bytes));

    public static DataSet Tree(string name, string tree = "events") => Open(Bytes(name)).Tree(tree);

    public static DataSet Tree(this RootFile file, string tree = "events") => file.Open(file.Find(tree)!);

    public static Column Column(this DataSet set, string name) => Assert.Single(set.Columns, column => column.Name == name);

    public static double Real(int i, int k = 0) => i + 0.25 * k + 0.5;

    public static int Whole(int i, int k = 0) => 3 * i + k - 20;

    public static string Text(int i, int k = 0) => $"'{new string((char)('a' + i % 26), i == 7 ? 300 : (i + k) % 3)}'";

    public static string List(int count, Func<int, object> item) =>
        $"[{string.Join(' ', Enumerable.Range(0, count).Select(item))}]";

    public static string Items(int i, Func<int, object> item) => List(i % 4, item);

    /// <summary>Asserts a column's type and values, in the whole and in ranges that begin and end within baskets.</summary>
    public static void Holds(this DataSet set, string name, ElementType type, Func<int, object> entry)
    {
        Column column = set.Column(name);
        Assert.Equal(type, column.Type);
        foreach (Range range in new[] { .., 13..35, ^1.., 3..3, 1..2 }.Where(range => range.End.IsFromEnd || set.Entries > 35))
        {
            (int first, int count) = range.GetOffsetAndLength((int)set.Entries);
            Assert.Equal($"{name} {List(count, i => entry(first + i))}", $"{name} {Spell(column, first, count)}");
        }
    }

    /// <summary>Entries as nested lists, in the spelling of <see cref="List"/> and <see cref="Text"/>.</summary>
    public static string Spell(Column column, long first, int count)
    {
        var values = new ColumnValues();
        column.Read(first, count, values);
        string Item(int level, int index) => level == column.Depth
            ? Spell(values, index)
            : List(
                values.Offsets(level)[index + 1] - values.Offsets(level)[index],
                k => Item(level + 1, values.Offsets(level)[index] + k));
        return List(count, i => Item(0, i));
    }

    private static string Spell(ColumnValues values, int index)
    {
        if (values.Type == ElementType.String)
            return $"'{Encoding.UTF8.GetString(values.Text(index))}'";
        if (values.Type == ElementType.UInt64)
            return values.As<ulong>()[index].ToString(CultureInfo.InvariantCulture);
        double[] number = new double[1];
        values.CopyTo(index, number);
        return number[0].ToString(CultureInfo.InvariantCulture);
    }
}
