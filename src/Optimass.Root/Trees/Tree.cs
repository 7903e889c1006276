using Optimass.Root.Layouts;
using Optimass.Root.Storage;
using Optimass.Root.Streamers;

namespace Optimass.Root.Trees;

/// <summary>Finds the columns of a TTree.</summary>
internal sealed class Tree
{
    private readonly FileSource source;
    private readonly BranchLayouts layouts;
    private readonly List<Column> columns = [];
    private readonly HashSet<StreamedObject> visited = [];
    private readonly Dictionary<StreamedObject, StreamedObject> branchOfLeaf = [];

    private Tree(FileSource source, StreamerCatalog streamers) => (this.source, layouts) = (source, new BranchLayouts(streamers));

    public static DataSet Read(FileSource source, Key key, StreamerCatalog streamers)
    {
        StreamedObject record =
            new TreeObjectReader(key.ReadObject(source), key.KeyLength, streamers).ReadStreamed(key.ClassName);
        var tree = new Tree(source, streamers);
        tree.AddBranches(record, null);
        long entries = record.Integer("fEntries");
        return entries >= 0
            ? new DataSet(entries, tree.columns)
            : throw new RootFormatException($"the tree has {entries} entries.");
    }

    /// <summary>The members of a split object bear its name only if that ends in a dot, so the others are given it.</summary>
    private static string NameOf(StreamedObject branch, string? top)
    {
        string name = BranchLayouts.WithoutDimensions(branch.Text("fName")).TrimEnd('.');
        return top is null || name.StartsWith(top + ".", StringComparison.Ordinal) ? name : $"{top}.{name}";
    }

    private void AddBranches(StreamedObject parent, string? top)
    {
        foreach (object? item in parent.Objects("fBranches"))
        {
            if (item is SkippedObject skipped)
                columns.Add(new UnreadableColumn($"({skipped.ClassName})", skipped.ClassName));
            if (item is not StreamedObject branch || !visited.Add(branch))
                continue;
            foreach (StreamedObject leaf in branch.Objects("fLeaves").OfType<StreamedObject>())
                branchOfLeaf[leaf] = branch;
            string name = NameOf(branch, top);
            if (branch.Objects("fBranches").Count == 0 || branch.ClassName == "TBranch")
                AddColumns(name, branch);
            if (branch.ClassName == "TBranchSTL")
                columns.Add(new UnreadableColumn(name, branch.Text("fContName")));
            else
                AddBranches(branch, top ?? name);
        }
    }

    private void AddColumns(string name, StreamedObject record)
    {
        if (record.Text("fFileName") is not "" and var other)
        {
            columns.Add(new UnreadableColumn(name, $"a branch kept in {other}"));
            return;
        }

        Layout layout = layouts.Of(record);
        var branch = new Branch(source, record);
        if (layout is RepeatedLayout { Item.FixedSize: > 0 } repeated && record.Objects("fLeaves") is [StreamedObject leaf])
            branch.Sizes = (first, count) => ReadSizes(leaf, repeated, first, count);
        foreach (Member member in layout.Members())
        {
            string fullName = member.Name == "" ? name : $"{name}.{member.Name}";
            columns.Add(member.Type is null
                ? new UnreadableColumn(fullName, member.TypeName)
                : new BranchColumn(fullName, member.TypeName, branch, layout, member));
        }
    }

    /// <summary>Works out the sizes of a counted array's entries from the branch of its counter.</summary>
    private int[] ReadSizes(StreamedObject leaf, RepeatedLayout layout, long first, int count)
    {
        if (leaf.GetValueOrDefault("fLeafCount") is not StreamedObject counter
            || !branchOfLeaf.TryGetValue(counter, out StreamedObject? owner))
            throw new RootFormatException("a basket has no offsets, and its branch no counter.");
        Layout counts;
        lock (layouts)
            counts = layouts.Of(owner);
        string name = counter.Text("fName");
        Member member = counts.Members()
            .FirstOrDefault(m => m.Depth == 0 && m.Type?.IsInteger() == true && (m.Name == "" || m.Name == name))
            ?? throw new RootFormatException($"its counter {name} is not an integer.");

        var values = new ColumnValues();
        new BranchColumn(name, member.TypeName, new Branch(source, owner), counts, member).Read(first, count, values);
        double[] numbers = new double[count];
        values.CopyTo(0, numbers);
        return Array.ConvertAll(numbers, items => (int)(items * layout.Item.FixedSize) + (layout.HasFlag ? 1 : 0));
    }
}
