using Optimass.Events.Columns;

namespace Optimass.Events.Tests;

/// <summary>
/// Columns of lists in memory, each written as its name and its events: "Jet_pt: 1 2 | 3". A name with ! is plain.
/// </summary>
internal sealed class ListTable(params string[][] trees) : EventReader("lists")
{
    private string[] columns = trees[0];
    private int next;

    public override string Format => "memory";

    public override IReadOnlyList<string> Tables => trees.Length > 1 ? [.. trees.Select((_, i) => $"folder/tree{i}")] : [];

    public override IReadOnlyList<Column> Columns =>
    [
        .. columns.Select(column => column.Split(": ")).Select(parts => parts[1] == "?"
            ? Column.Unreadable(parts[0], "has the type Odd")
            : new Column(parts[0].TrimEnd('!'), CellType.Float64, IsList: !parts[0].EndsWith('!'))),
    ];

    public override double Progress => 0;

    public static Reading Read(Model model, string[] columns, ReadOptions? options = null) => ReadTrees(model, options, columns);

    public static Reading ReadTrees(Model model, ReadOptions? options, params string[][] trees) =>
        Reading.OfFiles(["lists"], (options ?? new()) with { OpenReader = _ => new ListTable(trees) }, model);

    public override void Choose(int table) => columns = trees[table];

    public override bool Fill(EventBatch batch)
    {
        int events = columns[0].Count('|') + 1, count = Math.Min(batch.Room, events - next);
        batch.AddRange(next, count);
        foreach (var (request, data) in Requests.Zip(batch.Data))
        {
            foreach (string list in columns[request.Column].Split(": ")[1].Split('|')[next..(next + count)])
            {
                Array.ForEach(list.Split(' ', StringSplitOptions.RemoveEmptyEntries), cell => data.Add(NumberTable.Parse(cell)));
                if (data.IsList)
                    data.EndRow();
            }
        }

        return (next += count) < events;
    }

    public override void Dispose()
    {
    }
}
