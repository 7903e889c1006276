using System.Globalization;
using System.Text.RegularExpressions;

namespace Optimass.Events.Tables;

/// <summary>Headers that are more than a row of plain names.</summary>
internal static partial class HeaderRows
{
    /// <summary>A leaf as TTree::ReadFile takes it: a name, perhaps a length, and perhaps a type.</summary>
    [GeneratedRegex(@"^(?<name>[^/\[\]]+)(\[(?<length>\d{1,3})\])?(/[CBbSsIiFfDdLlGgOo])?$")]
    private static partial Regex Leaf { get; }

    /// <summary>The names of ROOT's header, such as x/F:y:n/I, without their types; any other header as it is.</summary>
    public static string[] WithoutTypes(string[] cells, byte separator)
    {
        if ((separator != ':' && cells is not [[.., '/', _], ..]) || !cells.All(Leaf.IsMatch))
            return cells;
        return [.. cells.Where(cell => cell != ":").Select(cell => Leaf.Match(cell).Groups).SelectMany(NamesOf)];

        static IEnumerable<string> NamesOf(GroupCollection leaf) =>
            int.TryParse(leaf["length"].Value, CultureInfo.InvariantCulture, out int length)
                ? Enumerable.Range(0, length).Select(i => $"{leaf["name"]}[{i}]")
                : [leaf["name"].Value];
    }

    /// <summary>
    /// Joins the levels of a header as pandas writes it, with l1 above pt giving l1.pt; null if the rows are no such levels.
    /// A spreadsheet merges the equal cells of the top row, which leaves all but the first empty.
    /// </summary>
    public static string[]? Join(IReadOnlyList<string[]> rows)
    {
        string[] top = [.. rows[0].Select(Named)];
        bool repeats = top.Skip(1).Where((name, c) => name != "" && name == top[c]).Any();
        bool isMerged = !repeats && top.Count(name => name != "") > 1 && top.SkipWhile(name => name == "").Contains("")
            && HasTwins(rows[1]);
        for (int c = 1; isMerged && c < top.Length; c++)
            top[c] = top[c] == "" && Named(rows[1][c]) != "" ? top[c - 1] : top[c];
        IEnumerable<string> Levels(int c) => rows.Skip(1).Select(row => Named(row[c])).Prepend(top[c]);
        string[] names = [.. top.Select((_, c) => string.Join('.', Levels(c).Where(part => part != "")))];
        return (repeats || isMerged) && !HasTwins(names) ? names : null;
    }

    private static string Named(string cell) =>
        cell == "nan" || cell.StartsWith("Unnamed: ", StringComparison.Ordinal) ? "" : cell;

    private static bool HasTwins(string[] names) =>
        names.Where(name => name != "").CountBy(name => name).Any(name => name.Value > 1);
}
