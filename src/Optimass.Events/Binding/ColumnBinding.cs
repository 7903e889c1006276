using Optimass.Events.Columns;
using Optimass.Kernels;

namespace Optimass.Events.Binding;

internal enum ColumnRole
{
    Visible,

    /// <summary>A part of a missing pT, an <c>input</c> or a kept column.</summary>
    Number,
    Collection,
}

/// <summary>Which columns of a file supply a model's inputs, and the arithmetic between them.</summary>
internal sealed partial class ColumnBinding
{
    private readonly CardLayout layout;
    private readonly ReadOptions options;
    private readonly Momentum[] momenta;
    private readonly CollectionBinding[] collections;
    private readonly KeptColumns kept;

    /// <summary>For each of the model's inputs: the file's column, and its place in a batch's data; -1 for zeros.</summary>
    private readonly int[] sources, places;

    private ColumnBinding(CardLayout card, IReadOnlyList<Column> columns, ReadOptions options, string file)
    {
        (layout, this.options) = (card.Plain(), options);
        var needs = new Needs(card, options);
        var requests = new ColumnRequests(columns, file);
        string[] names = [.. columns.Select(column => column.Name)];
        Momentum[] all = new MomentumFinder(needs.Labels, columns, options, file).FindAll();
        momenta = all[..^card.Collections.Length];

        sources = new int[layout.ColumnCount];
        Array.Fill(sources, -1);
        int filled = 0;
        foreach (Momentum momentum in momenta)
            Array.ForEach(momentum.Columns, column => sources[filled++] = column);
        for (int i = 0; i < layout.Inputs.Length; i++)
        {
            string remedy = $" Name the input's column with {options.Wording.Map(layout.Inputs[i].Name, "COLUMN")}.";
            sources[layout.FirstInputColumn + i] =
                ColumnNames.Find(needs.ColumnOf(layout.Inputs[i].Name, names), names, file, remedy);
        }

        places = Array.ConvertAll(sources, column => column < 0 ? -1 : requests.Numbers(column));
        collections =
        [
            .. card.Collections.Zip(all[momenta.Length..], (list, found) =>
                new CollectionBinding(found, list, needs, requests, options.Wording)),
        ];
        kept = new KeptColumns(
            [.. options.Keep.Select(name => requests.AsItIs(ColumnNames.Find(name, names, file)))], options.Keep, file);
        Requests = requests.All;

        Notes = Assumptions.Of(all, names, file, options.Wording);
    }

    /// <summary>What <see cref="Load"/> needs in a batch's <see cref="EventBatch.Data"/>.</summary>
    public ColumnRequest[] Requests { get; }

    /// <summary>What was assumed, for the user to see.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <param name="card">What the model reads.</param>
    /// <param name="columns">The columns at hand.</param>
    /// <param name="options">Its map, unit, kept columns, wording and source of the missing pT are used.</param>
    /// <param name="file">What messages call the table.</param>
    /// <exception cref="OptimassException">A column is missing or ambiguous.</exception>
    public static ColumnBinding Bind(CardLayout card, IReadOnlyList<Column> columns, ReadOptions options, string file)
    {
        string balance = options.Wording.MetBalance;
        if (options.MetBalance && card.Plain().MissingSystems.Length > 1)
            throw new OptimassException($"{balance} cannot tell which visibles balance which missing pT. Give each its columns.");
        if (options.MetBalance && card.Plain().MissingSystems.Length == 1
            && (card.Visibles.Any(visible => visible.IsFromList) || (card.Visibles.Length == 0 && card.Collections.Length > 0)))
        {
            throw new OptimassException(
                $"{balance} cannot balance objects that are taken from lists. "
                + "Compute the missing pT in the card, as in: missing ptmiss = -sum(j for j in Jet)");
        }

        return new ColumnBinding(card, columns, options, file);
    }

    /// <summary>What one of the <see cref="Requests"/> is for.</summary>
    public ColumnRole RoleOf(int request) =>
        Array.Exists(collections, collection => collection.Reads(request)) ? ColumnRole.Collection
        : places.AsSpan(..layout.FirstMissingColumn).Contains(request) ? ColumnRole.Visible
        : ColumnRole.Number;

    /// <summary>Turns a batch's data into its inputs and kept columns, and finds the invalid events.</summary>
    /// <param name="batch">Its data are those of <see cref="Requests"/>.</param>
    /// <param name="place">Names a cell, as <see cref="EventReader.Place"/> does.</param>
    public void Load(EventBatch batch, Func<long, int, string> place)
    {
        kept.Load(batch);
        batch.Inputs.Prepare(places.Length, collections.Length);
        double[][] inputs = batch.Inputs.Columns;
        for (int i = 0; i < places.Length; i++)
        {
            if (places[i] < 0)
                inputs[i].AsSpan(0, batch.Count).Clear();
            else if (batch.Data[places[i]].IsList)
                LoadSingles(batch, i, place);
            else
                batch.Data[places[i]].CopyTo(0, inputs[i].AsSpan(0, batch.Count));
        }

        VoidUnusable(batch);
        Convert(batch, place);
        for (int i = 0; i < collections.Length; i++)
            batch.Inputs.Collections[i] = collections[i].Load(batch, batch.Inputs.Buffers[i], place);
        VoidUnusable(batch, withObjects: true);
    }

    private static void VoidUnusable(EventBatch batch, bool withObjects = false)
    {
        for (int row = 0; row < batch.Count; row++)
        {
            if (batch.States[row] != EventState.Usable)
                batch.Inputs.Void(row, withObjects);
        }
    }

    private void Convert(EventBatch batch, Func<long, int, string> place)
    {
        var converter = new MomentumConverter(batch.Inputs.Columns, batch.Count, (row, input, value, reason) =>
        {
            if (batch.Reject(row))
                batch.Describe(row, FormattableString.Invariant($"{place(batch.Lines[row], sources[input])}: {value} {reason}."));
        });
        converter.RequireFinite();
        for (int i = 0, first = 0; i < momenta.Length; first += momenta[i++].Columns.Length)
        {
            var (label, form, _, _) = momenta[i];
            if (label.IsMissing)
                converter.ConvertMissing(first, form);
            else if (converter.ConvertVisible(first, form, options.Unit.InGeV()) is > 0 and int zeros)
                batch.AddCaveat(Assumptions.AllZeros(label.Name), zeros);
        }

        for (int i = 0; i < layout.Inputs.Length; i++)
        {
            if (converter.CountAbsent(layout.FirstInputColumn + i) is > 0 and int placeholders)
                batch.AddCaveat(Assumptions.Placeholder(layout.Inputs[i].Name), placeholders);
        }

        if (options.MetBalance && layout.MissingSystems.Length == 1)
            converter.Balance(layout.FirstMissingColumn);
    }

    /// <summary>A list with one entry in each event serves as a number.</summary>
    private void LoadSingles(EventBatch batch, int input, Func<long, int, string> place)
    {
        var (list, target) = (batch.Data[places[input]], batch.Inputs.Columns[input]);
        ReadOnlySpan<int> offsets = list.Offsets;
        int singles = 0;
        while (singles < batch.Count && offsets[singles + 1] == singles + 1)
            singles++;
        list.CopyTo(0, target.AsSpan(0, singles));
        for (int row = singles; row < batch.Count; row++)
        {
            int entries = offsets[row + 1] - offsets[row];
            target[row] = entries == 1 ? list.Number(offsets[row]) : double.NaN;
            if (entries == 1 || !batch.Reject(row))
                continue;
            string remedy = entries > 1 ? " To pick one, declare a collection in the card." : "";
            string cell = place(batch.Lines[row], sources[input]);
            batch.Describe(row, $"{cell}: the list has {entries} entries, where one number is needed.{remedy}");
        }
    }
}
