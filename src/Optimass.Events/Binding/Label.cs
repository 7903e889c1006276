using Optimass.Kernels;

namespace Optimass.Events.Binding;

internal enum LabelKind
{
    Visible,
    Missing,
    Collection,
}

/// <summary>A visible, a missing momentum or a collection, and the prefix of its columns.</summary>
internal sealed record Label(string Name, string Prefix, LabelKind Kind, bool IsMapped)
{
    public string Key { get; } = ColumnNames.Key(Prefix);

    /// <summary>The places in <see cref="Key"/> where a word or a number of the prefix starts, after the first.</summary>
    public int[] Joints { get; } = JointsOf(Prefix);

    public bool IsMissing => Kind == LabelKind.Missing;

    private static int[] JointsOf(string prefix)
    {
        List<int> joints = [];
        for (int i = 0, at = 0; i < prefix.Length; i++)
        {
            if (ColumnNames.IsSeparator(prefix[i]))
                continue;
            if (at > 0 && (ColumnNames.IsSeparator(prefix[i - 1]) || (char.IsDigit(prefix[i]) && !char.IsDigit(prefix[i - 1]))))
                joints.Add(at);
            at++;
        }

        return [.. joints];
    }
}

/// <summary>What a card needs of a file, under the names that the run's map gives it.</summary>
internal sealed class Needs
{
    private readonly IReadOnlyDictionary<string, string> map;
    private readonly string[] otherKeys;

    public Needs(CardLayout card, ReadOptions options)
    {
        CardLayout plain = card.Plain();
        map = options.Map ?? new Dictionary<string, string>();
        List<Label> labels = [];
        foreach (VisibleLayout visible in plain.Visibles)
            labels.Add(LabelOf(visible.Name, LabelKind.Visible));
        foreach (string system in options.MetBalance ? [] : plain.MissingSystems)
            labels.Add(LabelOf(system, LabelKind.Missing));
        foreach (CollectionLayout collection in card.Collections)
            labels.Add(LabelOf(collection.Name, LabelKind.Collection));
        Labels = [.. labels];
        otherKeys = [.. plain.Inputs.Select(input => ColumnOf(input.Name, [])).Concat(options.Keep).Select(ColumnNames.Key)];
        if (map.Count > 0)
            RequireKnown(plain, options.Wording);
    }

    /// <summary>The visibles, the missing momenta that are read, and then the collections.</summary>
    public Label[] Labels { get; }

    /// <summary>
    /// The column of an input. A visible's field, such as b1_btag, follows the visible's map unless it is there itself.
    /// </summary>
    public string ColumnOf(string input, string[] columns)
    {
        if (map.TryGetValue(input, out string? mapped))
            return mapped;
        Label? owner =
            Array.Find(Labels, label => label.IsMapped && input.StartsWith(label.Name + "_", StringComparison.Ordinal));
        return owner is null || columns.Any(column => ColumnNames.Key(column) == ColumnNames.Key(input))
            ? input
            : owner.Prefix + input[owner.Name.Length..];
    }

    public string FieldOf(string collection, string field) => map.GetValueOrDefault($"{collection}.{field}", field);

    public bool IsWanted(string column) =>
        otherKeys.Contains(ColumnNames.Key(column)) || Spellings.Read(column, Labels).Count > 0;

    private Label LabelOf(string name, LabelKind kind) =>
        new(name, map.GetValueOrDefault(name, name), kind, map.ContainsKey(name));

    private void RequireKnown(CardLayout plain, Wording wording)
    {
        string[] names =
        [
            .. plain.Visibles.Select(visible => visible.Name), .. plain.MissingSystems,
            .. plain.Inputs.Select(input => input.Name),
            .. plain.Collections.SelectMany(list => list.Fields.Select(field => $"{list.Name}.{field.Name}").Prepend(list.Name)),
        ];
        if (map.Keys.FirstOrDefault(name => !names.Contains(name)) is { } unknown)
        {
            throw new OptimassException(
                $"{wording.MapName} names '{unknown}', which the card does not read. Choose from: {string.Join(", ", names)}.");
        }
    }
}
