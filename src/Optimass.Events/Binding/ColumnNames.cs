using Optimass.Events.Input;
using Optimass.Text;

namespace Optimass.Events.Binding;

/// <summary>Compares names of columns.</summary>
internal static class ColumnNames
{
    /// <summary>
    /// A name in lower case, without what merely separates its parts: <c>b1_px</c>, <c>B1.Px</c> and <c>px(b1)</c>.
    /// </summary>
    public static string Key(string name)
    {
        char[] key = new char[name.Length];
        int length = 0;
        foreach (char letter in name)
        {
            if (!IsSeparator(letter))
                key[length++] = char.ToLowerInvariant(letter);
        }

        return new string(key, 0, length);
    }

    public static bool IsSeparator(char letter) =>
        letter is '_' or '.' or '-' or ':' or '/' or '(' or ')' or '[' or ']' or '\'' or ',' or '\u200b'
        || char.IsWhiteSpace(letter);

    /// <summary>
    /// What follows a key at the start of a name, without the separators between them; null if it starts otherwise.
    /// </summary>
    public static string? After(string key, string name)
    {
        int at = 0;
        for (int matched = 0; at < name.Length && (matched < key.Length || IsSeparator(name[at])); at++)
        {
            if (!IsSeparator(name[at]) && char.ToLowerInvariant(name[at]) != key[matched++])
                return null;
        }

        return name[at..];
    }

    /// <summary>The place of the one column of this name, or else of the one that differs in case and separators alone.</summary>
    public static int Find(string name, IReadOnlyList<string> columns, string file, string remedy = "")
    {
        int[] found = [.. Enumerable.Range(0, columns.Count).Where(i => columns[i] == name)];
        if (found.Length == 0)
            found = [.. Enumerable.Range(0, columns.Count).Where(i => Key(columns[i]) == Key(name))];
        return found switch
        {
            [int only] => only,
            [] => throw new OptimassException($"{file} has no column '{name}'. {Nearest(name, columns)}{remedy}"),
            _ => throw Ambiguous(name, found, columns, file),
        };
    }

    public static OptimassException Ambiguous(
        string name, IEnumerable<int> found, IReadOnlyList<string> columns, string file, string otherRemedy = "") => new(
        $"{file} has more than one column that could be {name}: "
        + string.Join(" and ", found.Take(4).Select(i => $"'{TextEncodings.Printable(columns[i])}' (column {i + 1})"))
        + $". Rename or remove all but one{otherRemedy}.");

    /// <summary>A sentence that lists the columns most like a name.</summary>
    public static string Nearest(string name, IEnumerable<string> columns) =>
        ByLikeness(name, columns.Where(column => column != "")).Take(3).ToList() is [_, ..] nearest
            ? $"The nearest are: {string.Join(", ", nearest.Select(TextEncodings.Printable))}."
            : "It has no other columns.";

    /// <summary>Those that hold the name come first, and then those that the fewest edits turn into it.</summary>
    public static IEnumerable<string> ByLikeness(string name, IEnumerable<string> names)
    {
        string key = Key(name);
        return names.Distinct()
            .OrderBy(other => (!Key(other).Contains(key, StringComparison.Ordinal), Spelling.Distance(key, Key(other))));
    }
}
