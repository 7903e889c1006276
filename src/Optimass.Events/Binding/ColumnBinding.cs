using Optimass.Events.Columns;
using Optimass.Kernels;

namespace Optimass.Events.Binding;

/// <summary>
/// Hears of an unusable number: its row, its column among those that were bound, and a phrase to follow its value.
/// </summary>
internal delegate void Rejection(int row, int column, double value, string reason);

/// <summary>
/// Which named columns supply a model's inputs, and the arithmetic between them. Copy column <c>Sources[i]</c> into place
/// <c>i</c> wherever that is not -1, and <see cref="Convert"/> turns the places into <see cref="Model.InputColumns"/>.
/// </summary>
internal sealed class ColumnBinding
{
    private readonly CardLayout layout;
    private readonly ReadOptions options;
    private readonly List<Form> forms = [];
    private readonly List<Note> notes = [];
    private int[] places = [];
    private KeptColumns? kept;

    private ColumnBinding(CardLayout layout, ReadOptions options)
    {
        (this.layout, this.options) = (layout, options);
        Sources = new int[layout.FirstInputColumn + layout.Inputs.Length];
        Array.Fill(Sources, -1);
    }

    public int[] Sources { get; }

    /// <summary>What <see cref="Load"/> needs in a batch's <see cref="EventBatch.Data"/>.</summary>
    public ColumnRequest[] Requests { get; private set; } = [];

    /// <summary>What was assumed, for the user to see.</summary>
    public IReadOnlyList<Note> Notes => notes;

    /// <param name="layout">What the model reads.</param>
    /// <param name="columns">The names of the columns at hand.</param>
    /// <param name="options">Its map, unit and source of the missing pT are used.</param>
    /// <param name="file">What messages call the table.</param>
    /// <exception cref="OptimassException">A column is missing or ambiguous.</exception>
    public static ColumnBinding Bind(CardLayout layout, IReadOnlyList<string> columns, ReadOptions options, string file)
    {
        if (options.MetBalance && layout.MissingSystems.Length > 1)
        {
            throw new OptimassException(
                "--met balance cannot tell which visibles balance which missing pT. Give each its columns.");
        }

        var spellings = new Spellings(layout, options);
        var binding = new ColumnBinding(layout, options);
        binding.BindMomenta(spellings.Labels, columns, file);
        for (int i = 0; i < layout.Inputs.Length; i++)
        {
            string remedy = $" Name the input's column with --map {layout.Inputs[i].Name}=COLUMN.";
            binding.Sources[layout.FirstInputColumn + i] = ColumnNames.Find(spellings.Inputs[i], columns, file, remedy);
        }

        return binding;
    }

    public static ColumnBinding Bind(CardLayout layout, IReadOnlyList<Column> columns, ReadOptions options, string file)
    {
        string[] names = [.. columns.Select(column => column.Name)];
        ColumnBinding binding = Bind(layout, names, options, file);
        foreach (int column in binding.Sources[..layout.FirstInputColumn].Where(column => column >= 0))
            binding.RequireUnit(columns[column].Unit, names[column], file);
        var requests = new ColumnRequests(columns, file);
        binding.places = [.. binding.Sources.Select(column => column < 0 ? -1 : requests.Numbers(column))];
        int[] kept = [.. options.Keep.Select(name => requests.AsItIs(ColumnNames.Find(name, names, file)))];
        (binding.kept, binding.Requests) = (new KeptColumns(kept, options.Keep, file), requests.All);
        return binding;
    }

    /// <summary>Turns a batch's data into its inputs and kept columns, and finds the invalid events.</summary>
    /// <param name="batch">Its data are those of <see cref="Requests"/>.</param>
    /// <param name="place">Names a cell, as <see cref="EventReader.Place"/> does.</param>
    public void Load(EventBatch batch, Func<long, int, string> place)
    {
        kept!.Load(batch);
        batch.Inputs.Prepare(places.Length);
        double[][] inputs = batch.Inputs.Columns;
        for (int i = 0; i < places.Length; i++)
        {
            if (places[i] >= 0 && batch.Data[places[i]].IsList)
                LoadSingles(batch, batch.Data[places[i]], inputs[i], row => place(batch.Lines[row], Sources[i]));
            else if (places[i] >= 0)
                batch.Data[places[i]].CopyTo(0, inputs[i].AsSpan(0, batch.Count));
        }

        Convert(inputs, batch.Count, (row, column, value, reason) =>
        {
            if (batch.Reject(row))
                batch.Describe(row, FormattableString.Invariant($"{place(batch.Lines[row], column)}: {value} {reason}."));
        });
        for (int row = 0; row < batch.Count; row++)
        {
            for (int i = 0; batch.States[row] != EventState.Usable && i < inputs.Length; i++)
                inputs[i][row] = double.NaN;
        }
    }

    /// <summary>Converts in place. An unusable event is left with a NaN, which gives it the status invalid.</summary>
    public void Convert(double[][] columns, int count, Rejection? reject = null)
    {
        var converter = new MomentumConverter(columns, count, Sources, reject);
        converter.RequireFinite();
        for (int i = 0; i < forms.Count; i++)
        {
            if (i < layout.Visibles.Length)
                converter.ConvertVisible(4 * i, forms[i], options.Unit == EnergyUnit.MeV ? 1e-3 : 1);
            else
                converter.ConvertMissing(layout.FirstMissingColumn + 2 * (i - layout.Visibles.Length), forms[i]);
        }

        if (options.MetBalance && layout.MissingSystems.Length == 1)
            converter.Balance(layout.FirstMissingColumn);
    }

    /// <summary>Refuses a column whose stated unit, in lower case, is not the run's.</summary>
    public void RequireUnit(string? unit, string column, string file)
    {
        if (unit is not null && unit != (options.Unit == EnergyUnit.MeV ? "mev" : "gev"))
        {
            throw new OptimassException(
                $"{file}: the column '{column}' is not in {options.Unit}. "
                + "Give all momenta in GeV, or all in MeV with --unit MeV.");
        }
    }

    /// <summary>A list with one entry in each event serves as a number.</summary>
    private static void LoadSingles(EventBatch batch, ColumnData list, double[] target, Func<int, string> place)
    {
        ReadOnlySpan<int> offsets = list.Offsets;
        for (int row = 0; row < batch.Count; row++)
        {
            int entries = offsets[row + 1] - offsets[row];
            target[row] = entries == 1 ? list.Number(offsets[row]) : double.NaN;
            if (entries != 1 && batch.Reject(row))
                batch.Describe(row, $"{place(row)}: the list has {entries} entries, where one number is needed.");
        }
    }

    private void BindMomenta(Label[] labels, IReadOnlyList<string> columns, string file)
    {
        List<Reading>[] readings = [.. columns.Select(column => Spellings.Read(column, labels))];
        List<string> faults = [], massless = [];
        int place = 0;
        foreach (Label label in labels)
        {
            List<Candidate> found = [];
            for (int c = 0; c < readings.Length; c++)
            {
                if (readings[c].Find(reading => reading.Label == label) is { } reading)
                    found.Add(new Candidate(c, reading));
            }

            if (Form.Choose(label, found) is not { } form)
            {
                faults.Add(MissingColumns.Describe(file, label, found, [.. columns.Where((_, c) => readings[c].Count == 0)]));
                continue;
            }

            forms.Add(form);
            if (form.Parts[0] is null)
                massless.Add(label.Name);
            foreach (Part? part in form.Parts)
            {
                var candidates = found.FindAll(entry => entry.Reading.Part == part);
                Sources[place++] = part is null ? -1 : Single(candidates, readings, columns, file);
            }
        }

        if (faults.Count > 0)
            throw new OptimassException(string.Join('\n', faults));
        if (massless.Count > 0)
            notes.Add(Note.Remark($"With no mass or energy column, these are taken as massless: {string.Join(", ", massless)}."));
    }

    private int Single(List<Candidate> found, List<Reading>[] readings, IReadOnlyList<string> columns, string file)
    {
        // A prefix given with --map is meant to the letter, if the file has it so.
        if (found[0].Reading.Label.IsMapped && found.Exists(entry => (entry.Reading.Rank & Spellings.Inexact) == 0))
            found.RemoveAll(entry => (entry.Reading.Rank & Spellings.Inexact) != 0);

        var (column, (label, part, _, unit)) = found[0];
        if (found.Count > 1)
        {
            string otherRemedy = found.Exists(entry => (entry.Reading.Rank & Spellings.Inexact) != 0)
                ? $", or give the exact prefix with --map {label.Name}=PREFIX"
                : "";
            string name = $"{label.Name}_{Spellings.NameOf(part)}";
            throw ColumnNames.Ambiguous(name, found.Select(entry => entry.Column), columns, file, otherRemedy);
        }

        if (readings[column].Find(other => other.Label.Prefix != label.Prefix) is { } rival)
        {
            throw new OptimassException(
                $"{file}: the column '{columns[column]}' could belong to {label.Name} or to {rival.Label.Name}. "
                + "Spell it as the card does, or tell them apart with --map.");
        }

        RequireUnit(unit, columns[column], file);
        return column;
    }
}
