using Optimass.Events.Columns;
using Optimass.Events.Input;
using Optimass.Kernels;
using static Optimass.Events.Binding.MomentumConverter;

namespace Optimass.Events.Binding;

/// <summary>
/// Which lists supply a collection, and the checks on its objects. An object that is not there gets NaN throughout.
/// </summary>
internal sealed class CollectionBinding
{
    private readonly Form form;
    private readonly Caveat padding, zeros;

    /// <summary>For each part of the form and then each field: the file's column, and its place in a batch's data.</summary>
    private readonly int[] sources, places;

    public CollectionBinding(Momentum momentum, CollectionLayout layout, Needs needs, ColumnRequests requests, Wording wording)
    {
        form = momentum.Form;
        sources =
            [.. momentum.Columns, .. layout.Fields.Select(field => FindField(momentum, field.Name, needs, requests, wording))];
        places = [.. sources.Select(column => column < 0 ? -1 : requests.Numbers(column))];
        padding = new(false, $"{layout.Name} has a placeholder such as -999 for an object. It is taken to be no object.");
        zeros = new(
            false, $"{layout.Name} has an object whose momentum is all zeros. If that is padding, leave it out: if pt(x) > 0.");
    }

    public bool Reads(int request) => places.Contains(request);

    public CollectionColumns Load(EventBatch batch, ObjectBuffers buffers, Func<long, int, string> place)
    {
        ReadOnlySpan<int> offsets = batch.Data[places[1]].Offsets[..(batch.Count + 1)];
        offsets.CopyTo(buffers.Offsets);
        int objects = offsets[^1];
        buffers.Reserve(places.Length, objects);
        double[][] columns = buffers.Columns;
        for (int i = 0; i < places.Length; i++)
        {
            if (places[i] < 0)
                columns[i].AsSpan(0, objects).Clear();
            else if (batch.Data[places[i]].Offsets.StartsWith(offsets))
                batch.Data[places[i]].CopyTo(0, columns[i].AsSpan(0, objects));
            else
                LoadUneven(batch, i, offsets, columns[i], place);
        }

        if (!IsPlainlySound(columns, objects))
            CheckEach(batch, offsets, columns, place);
        return Arrange(columns, objects, buffers.Offsets);
    }

    private static int FindField(Momentum momentum, string field, Needs needs, ColumnRequests requests, Wording wording)
    {
        var (label, columns) = (momentum.Label, requests.Columns);
        string name = needs.FieldOf(label.Name, field);
        List<(int Column, string Field)> fields = [];
        for (int c = 0; c < columns.Count; c++)
        {
            if (columns[c] is { IsList: true } or { Type: CellType.Unreadable }
                && (!momentum.HasTwin || columns[c].Name.StartsWith(label.Prefix, StringComparison.Ordinal))
                && ColumnNames.After(label.Key, columns[c].Name) is [_, ..] rest)
            {
                fields.Add((c, rest));
            }
        }

        // A map may also give a whole column, and the field may stand first, as in btag_jet.
        string key = ColumnNames.Key(name);
        int[] found = [.. fields.Where(entry => ColumnNames.Key(entry.Field) == key).Select(entry => entry.Column)];
        if (found.Length == 0)
        {
            found = [.. Enumerable.Range(0, columns.Count).Where(c => columns[c].IsList
                && ((name != field && columns[c].Name == name) || ColumnNames.Key(columns[c].Name) == key + label.Key))];
        }

        int Likeness(int column) => (columns[column].Name.StartsWith(label.Prefix, StringComparison.Ordinal) ? 2 : 0)
            + (columns[column].Name.EndsWith(name, StringComparison.Ordinal) ? 1 : 0);
        int[] best = [.. found.Where(column => Likeness(column) == found.Max(Likeness))];
        if (best is [int only])
            return only;
        if (best.Length > 1)
            throw ColumnNames.Ambiguous($"{label.Name}.{field}", best, [.. columns.Select(column => column.Name)], requests.File);

        if (columns.FirstOrDefault(column => ColumnNames.Key(column.Name) == label.Key + key) is { } plain)
        {
            throw new OptimassException($"{requests.File}: the column '{plain.Name}' holds one number for each event, "
                + $"but a field of {label.Name} needs a list. Save it as one, or read it in the card with: input {plain.Name}");
        }

        string[] nearest =
        [
            .. ColumnNames.ByLikeness(name, fields.Where(entry => !momentum.Columns.Contains(entry.Column)).Select(e => e.Field))
                .Take(4).Select(TextEncodings.Printable),
        ];
        string remedy = nearest.Length == 0
            ? "It has nothing but its momentum."
            : $"The nearest are: {string.Join(", ", nearest)}. "
                + $"Use one in the card, or as in {wording.Map($"{label.Name}.{field}", nearest[0])}.";
        throw new OptimassException($"{requests.File}: the collection {label.Prefix} has no field '{name}'. {remedy}");
    }

    /// <summary>Where the lists of an event differ in length, nobody knows which entries belong together.</summary>
    private void LoadUneven(EventBatch batch, int part, ReadOnlySpan<int> offsets, double[] target, Func<long, int, string> place)
    {
        ColumnData list = batch.Data[places[part]];
        for (int row = 0; row < batch.Count; row++)
        {
            Span<double> values = target.AsSpan(offsets[row]..offsets[row + 1]);
            int entries = list.Offsets[row + 1] - list.Offsets[row];
            if (entries == values.Length)
            {
                list.CopyTo(list.Offsets[row], values);
                continue;
            }

            values.Fill(double.NaN);
            if (batch.Reject(row))
            {
                batch.Describe(row, $"{place(batch.Lines[row], sources[part])}: the list has {entries} entries, "
                    + $"but its collection has {values.Length} objects.");
            }
        }
    }

    /// <summary>A quick test, which nearly every batch passes.</summary>
    private bool IsPlainlySound(double[][] columns, int objects)
    {
        bool Within(int part, double least, double most) =>
            FirstOutside(columns[part].AsSpan(0, objects), least, most) == objects;
        double along = form.Parts[3] == Part.Eta ? LargestEta : Largest;
        return Within(3, -along, along) && (form.IsPolar
            ? Within(0, -Largest, Largest) && Within(1, 0, Largest) && Within(2, -LargestPhi, LargestPhi)
            : form.HasEnergy && Within(0, 0, Largest) && Within(1, -Largest, Largest) && Within(2, -Largest, Largest));
    }

    private void CheckEach(EventBatch batch, ReadOnlySpan<int> offsets, double[][] columns, Func<long, int, string> place)
    {
        for (int row = 0; row < batch.Count; row++)
        {
            bool isPadded = false, hasZeros = false;
            for (int i = offsets[row]; i < offsets[row + 1]; i++)
            {
                var (time, first, second, along) = (columns[0][i], columns[1][i], columns[2][i], columns[3][i]);
                bool isNull = double.IsNaN(first) && double.IsNaN(second) && double.IsNaN(along);
                if (isNull || (form.IsPolar ? first < 0 : IsAbsent(first, second)))
                {
                    columns[0][i] = columns[1][i] = columns[2][i] = columns[3][i] = double.NaN;
                    isPadded |= !isNull;
                    continue;
                }

                // A particle along the beam has no pseudorapidity, and files put a large number in its place.
                if (form.IsPolar && first == 0 && form.Parts[3] == Part.Eta)
                    columns[3][i] = 0;
                hasZeros |= time == 0 && first == 0 && second == 0 && along == 0;
                for (int part = 0; part < 4; part++)
                {
                    if (FlawOf(part, columns[part][i]) is { } flaw && batch.Reject(row))
                    {
                        batch.Describe(row, FormattableString.Invariant(
                            $"{place(batch.Lines[row], sources[part])}, entry {i - offsets[row]}: {columns[part][i]} {flaw}."));
                    }
                }
            }

            batch.AddCaveat(padding, isPadded ? 1 : 0);
            batch.AddCaveat(zeros, hasZeros ? 1 : 0);
        }
    }

    private string? FlawOf(int part, double value) => Math.Abs(value) switch
    {
        not < Largest => WhyUnsound(value),
        > LargestPhi when form.Parts[part] == Part.Phi => NotRadians,
        > LargestEta when form.Parts[part] == Part.Eta => NoEta,
        _ => null,
    };

    /// <summary>The calculator takes the common forms as they are, and the others as Cartesian ones.</summary>
    private CollectionColumns Arrange(double[][] columns, int objects, int[] offsets)
    {
        var (time, x, y, z) = (columns[0], columns[1], columns[2], columns[3]);
        bool hasEta = form.IsPolar && form.Parts[3] == Part.Eta;
        for (int i = 0; !hasEta && (form.IsPolar || form.Parts[3] is Part.Eta or Part.Theta) && i < objects; i++)
        {
            z[i] = Along(form.Parts[3], z[i], form.IsPolar ? x[i] : double.Hypot(x[i], y[i]));
            if (form.IsPolar)
                (x[i], y[i]) = (x[i] * Math.Cos(y[i]), x[i] * Math.Sin(y[i]));
        }

        ReadOnlyMemory<double>[] all = [.. columns];
        (all[0], all[1], all[2], all[3]) = hasEta ? (x, z, y, time) : form.HasEnergy ? (time, x, y, z) : (x, y, z, time);
        if (form.IsMassless)
            all[3] = default;
        MomentumForm arranged = hasEta
            ? (form.HasEnergy ? MomentumForm.PtEtaPhiE : MomentumForm.PtEtaPhiM)
            : (form.HasEnergy ? MomentumForm.EPxPyPz : MomentumForm.PxPyPzM);
        return new CollectionColumns(offsets, arranged, all);
    }
}
