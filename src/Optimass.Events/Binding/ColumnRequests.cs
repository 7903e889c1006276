using Optimass.Events.Columns;

namespace Optimass.Events.Binding;

/// <summary>The columns that a run asks of a file. Each is read once, however many uses it has.</summary>
internal sealed class ColumnRequests(IReadOnlyList<Column> columns, string file)
{
    private readonly List<ColumnRequest> requests = [];

    public ColumnRequest[] All => [.. requests];

    public IReadOnlyList<Column> Columns => columns;

    public string File => file;

    /// <summary>The place among a batch's <see cref="EventBatch.Data"/> where a column will be, as numbers.</summary>
    public int Numbers(int column) => columns[column].Type switch
    {
        CellType.Text => throw Refusal(column, "does not hold numbers. Save it as float or double"),
        CellType.Undeclared => Add(column, CellType.Float64),
        var type => Add(column, type),
    };

    /// <summary>Likewise, in its own type.</summary>
    public int AsItIs(int column) => Add(column, columns[column].Type);

    private int Add(int column, CellType type)
    {
        if (type == CellType.Unreadable)
            throw Refusal(column, columns[column].Obstacle!);
        var request = new ColumnRequest(column, type);
        if (!requests.Contains(request))
            requests.Add(request);
        return requests.IndexOf(request);
    }

    private OptimassException Refusal(int column, string obstacle) =>
        new($"{file}: the column '{columns[column].Name}' {obstacle}.");
}
