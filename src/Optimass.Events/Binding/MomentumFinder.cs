using Optimass.Events.Columns;

namespace Optimass.Events.Binding;

/// <summary>The columns of a momentum.</summary>
/// <param name="Label">Whose it is, under the prefix that was found.</param>
/// <param name="Form">What the columns mean.</param>
/// <param name="Columns">For each of the form's parts, its place in the file, or -1.</param>
/// <param name="HasTwin">Whether the file has another momentum whose prefix differs in letter case or separators alone.</param>
internal sealed record Momentum(Label Label, Form Form, int[] Columns, bool HasTwin);

/// <summary>Finds the columns of each label among those of a file.</summary>
internal sealed class MomentumFinder(Label[] labels, IReadOnlyList<Column> columns, ReadOptions options, string file)
{
    /// <summary>What Delphes calls the missing pT.</summary>
    public const string MissingAlias = "MissingET";

    private readonly string[] names = [.. columns.Select(column => column.Name)];
    private readonly List<Reading>[] readings = [.. columns.Select(column => Spellings.Read(column.Name, labels))];

    /// <exception cref="OptimassException">A column is missing or ambiguous, or has another unit.</exception>
    public Momentum[] FindAll()
    {
        List<Momentum> momenta = [];
        List<string> faults = [];
        foreach (Label label in labels)
        {
            List<Candidate> found = CandidatesOf(label, readings);
            if ((Choose(label, found) ?? FindAlias(label)) is { } momentum)
            {
                momenta.Add(momentum);
                continue;
            }

            Column[] spare = [.. columns.Where((_, c) => readings[c].Count == 0)];
            faults.Add(
                new MissingColumns(file, label, spare, options.Wording).Describe([.. found.Where(Suits)], found.Count > 0));
        }

        return faults.Count == 0 ? [.. momenta] : throw new OptimassException(string.Join('\n', faults));
    }

    private static List<Candidate> CandidatesOf(Label label, List<Reading>[] readings)
    {
        List<Candidate> found = [];
        for (int c = 0; c < readings.Length; c++)
        {
            foreach (Reading reading in readings[c])
            {
                if (ReferenceEquals(reading.Label, label))
                    found.Add(new Candidate(c, reading));
            }
        }

        return found;
    }

    /// <summary>Drops the candidates with some flaw, if any lacks it.</summary>
    private static void Prefer(List<Candidate> found, Predicate<Candidate> isFlawed)
    {
        if (!found.TrueForAll(isFlawed))
            found.RemoveAll(isFlawed);
    }

    private bool Suits(Candidate entry) => entry.Reading.Label.Kind != LabelKind.Collection
        || columns[entry.Column] is { IsList: true } or { Type: CellType.Unreadable };

    private Momentum? FindAlias(Label label)
    {
        if (label is not { Name: "met", IsMissing: true, IsMapped: false })
            return null;
        var alias = new Label(label.Name, MissingAlias, label.Kind, IsMapped: false);
        return Choose(alias, CandidatesOf(alias, [.. names.Select(name => Spellings.Read(name, [alias]))]));
    }

    private Momentum? Choose(Label label, List<Candidate> candidates)
    {
        // Two whole momenta are never mixed: the one with the exact prefix wins, even if it alone lacks a mass.
        List<Candidate> found = candidates.FindAll(Suits), exact = found.FindAll(entry => !entry.Is(Looseness.Inexact));
        bool hasTwin = Form.Choose(label, exact) is not null
            && Form.Choose(label, found.FindAll(entry => entry.Is(Looseness.Inexact))) is not null;
        if (Form.Choose(label, found = hasTwin ? exact : found) is not { } form)
            return null;

        int[] places = new int[form.Parts.Length];
        for (int i = 0; i < places.Length; i++)
            places[i] = form.Parts[i] is { } part ? Single(found.FindAll(entry => entry.Reading.Part == part)) : -1;
        return new Momentum(label, form, places, hasTwin);
    }

    private int Single(List<Candidate> found)
    {
        var (label, part, _, _) = found[0].Reading;
        if (found.Count > 1)
            Narrow(found, label, Spellings.NameOf(part));
        if (found.Count > 1)
        {
            string otherRemedy = found.Exists(entry => entry.Is(Looseness.Inexact))
                ? $", or give the exact prefix with {options.Wording.Map(label.Name, "PREFIX")}"
                : "";
            string name = $"{label.Name}_{Spellings.NameOf(part)}";
            throw ColumnNames.Ambiguous(name, found.Select(entry => entry.Column), names, file, otherRemedy);
        }

        int column = found[0].Column;
        if (readings[column].Find(other => other.Label.Prefix != label.Prefix) is { } rival)
        {
            throw new OptimassException(
                $"{file}: the column '{names[column]}' could belong to {label.Name} or to {rival.Label.Name}. "
                + $"Spell it as the card does, or tell them apart with {options.Wording.MapName}.");
        }

        RequireUnit(found[0].Reading.Unit, column);
        RequireUnit(columns[column].Unit, column);
        return column;
    }

    private void Narrow(List<Candidate> found, Label label, string part)
    {
        Prefer(found, entry => columns[entry.Column].Type == CellType.Unreadable);
        Prefer(found, entry => entry.Is(Looseness.Indirect));
        Prefer(found, entry => entry.Is(Looseness.Inexact));

        // The bare name of a ROOT collection counts its objects.
        if (found.Exists(entry => columns[entry.Column].IsList))
            Prefer(found, entry => !columns[entry.Column].IsList);
        if (label.Kind == LabelKind.Collection)
            Prefer(found, entry => !names[entry.Column].EndsWith(part, StringComparison.Ordinal));
    }

    /// <summary>Refuses a column whose stated unit, in lower case, is not the run's.</summary>
    private void RequireUnit(string? unit, int column)
    {
        if (unit is not null && !unit.Equals(options.Unit.ToString(), StringComparison.OrdinalIgnoreCase))
        {
            throw new OptimassException(
                $"{file}: the column '{names[column]}' is not in {options.Unit}. "
                + $"Give all momenta in GeV, or all in MeV with {options.Wording.Unit(EnergyUnit.MeV)}.");
        }
    }
}
