using Optimass.Events.Input;

namespace Optimass.Events;

/// <summary>Picks the table of a file that has several: the named one, the only one, or the only one that will do.</summary>
internal static class TableChoice
{
    /// <param name="reader">It is left turned to the table.</param>
    /// <param name="options">Its tree is used.</param>
    /// <param name="bind">Finds what is needed among the reader's columns, or throws. It is given the table's name.</param>
    public static T Make<T>(EventReader reader, ReadOptions options, Func<string, T> bind)
    {
        IReadOnlyList<string> tables = reader.Tables;
        if (tables.Count == 0)
            return bind(reader.Name);
        int table = options.Tree is { } name ? Find(reader, name) : tables.Count == 1 ? 0 : FindFitting(reader, options, bind);
        reader.Choose(table);
        return bind(tables.Count == 1 ? reader.Name : $"The tree {TextEncodings.Printable(tables[table])} of {reader.Name}");
    }

    public static int Find(EventReader reader, string name)
    {
        int[] all = [.. Enumerable.Range(0, reader.Tables.Count)];
        int[] found = Array.FindAll(all, table => reader.Tables[table] == name.TrimStart('/'));
        if (found.Length == 0)
            found = Array.FindAll(all, table => reader.Tables[table].EndsWith("/" + name, StringComparison.Ordinal));
        return found is [int only]
            ? only
            : throw new OptimassException($"{reader.Name} has no tree '{name}'. Choose from: {Listed(reader, all)}.");
    }

    private static int FindFitting<T>(EventReader reader, ReadOptions options, Func<string, T> bind)
    {
        List<int> fitting = [];
        for (int table = 0; table < reader.Tables.Count; table++)
        {
            try
            {
                reader.Choose(table);
                bind(reader.Name);
                fitting.Add(table);
            }
            catch (OptimassException)
            {
                // Naming this table will show what it lacks.
            }
            catch (DamagedInputException damage)
            {
                // Nobody knows whether this was the one that is meant.
                throw new OptimassException(
                    $"{damage.Describe(reader.Name)}\nThis is in the tree {Listed(reader, [table])}. "
                    + $"To read another, name it with {options.Wording.Tree("NAME")}.",
                    damage);
            }
        }

        if (fitting is [int only])
            return only;
        string example = options.Wording.Tree(TextEncodings.Printable(reader.Tables[fitting.FirstOrDefault()]));
        throw new OptimassException(fitting.Count > 0
            ? $"{reader.Name} has several trees with the needed columns: {Listed(reader, fitting)}. Choose one, as in {example}."
            : $"No tree of {reader.Name} has all the needed columns. "
                + $"It has {Listed(reader, Enumerable.Range(0, reader.Tables.Count))}. "
                + $"Choose one, as in {example}, to see what it lacks.");
    }

    private static string Listed(EventReader reader, IEnumerable<int> tables) =>
        string.Join(", ", tables.Select(table => TextEncodings.Printable(reader.Tables[table])));
}
