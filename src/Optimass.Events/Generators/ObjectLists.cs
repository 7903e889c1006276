using Optimass.Events.Columns;

namespace Optimass.Events.Generators;

/// <summary>A column that each collection of a format has.</summary>
/// <param name="Name">What follows the collection's name.</param>
/// <param name="Type">Int32 or Float64.</param>
/// <param name="IsEnergy">Whether it is converted to the run's unit.</param>
internal sealed record ObjectField(string Name, CellType Type = CellType.Float64, bool IsEnergy = false);

/// <summary>The collections of the event that is being read, and their list columns.</summary>
internal sealed class ObjectLists(string[] collections, params ObjectField[] fields)
{
    private readonly List<double>[] objects = [.. collections.Select(_ => new List<double>())];
    private readonly bool[] isWanted = new bool[collections.Length];

    public IEnumerable<Column> Columns =>
        collections.SelectMany(name => fields.Select(part => new Column($"{name}_{part.Name}", part.Type, IsList: true)));

    /// <summary>Notes that one of <see cref="Columns"/> is read.</summary>
    public void Want(int column) => isWanted[column / fields.Length] = true;

    public bool IsWanted(int collection) => isWanted[collection];

    public void Clear() => Array.ForEach(objects, list => list.Clear());

    /// <summary>Adds an object, with a number for each field.</summary>
    public void Add(int collection, params ReadOnlySpan<double> numbers) => objects[collection].AddRange(numbers);

    public void Store(int column, double scale, ColumnData target)
    {
        var (list, part) = (objects[column / fields.Length], fields[column % fields.Length]);
        for (int i = column % fields.Length; i < list.Count; i += fields.Length)
        {
            if (part.Type == CellType.Int32)
                target.Add((int)list[i]);
            else
                target.Add(part.IsEnergy ? scale * list[i] : list[i]);
        }

        target.EndRow();
    }
}
