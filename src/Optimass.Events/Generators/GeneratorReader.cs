using Optimass.Events.Columns;
using Optimass.Events.Input;

namespace Optimass.Events.Generators;

/// <summary>A file that lists particles, seen as a table of the card's momenta and the event's <c>weight</c>.</summary>
internal abstract class GeneratorReader(InputFile file, LineReader lines, ParticleMatcher matcher) : FileReader(file)
{
    protected const int MostParticles = 1_000_000;

    private readonly double[] values = new double[matcher.Columns.Length + 1];
    private readonly byte[] faultyWord = new byte[64];
    private (long Line, int Column, int Length, string Expected)? fault;
    private long firstLine;
    private double? firstWeight;
    private bool weightsVary;
    private string? mismatch;

    public override IReadOnlyList<Column> Columns { get; } =
        [.. matcher.Columns.Append("weight").Select(name => new Column(name, CellType.Float64))];

    protected LineReader Lines => lines;

    protected long LinesInEvent => lines.Number - firstLine;

    protected ParticleMatcher Matcher => matcher;

    protected double Weight { get => values[^1]; set => values[^1] = value; }

    /// <summary>Whether this event's momenta are in MeV, and not GeV.</summary>
    protected bool InMeV { get; set; }

    /// <summary>This event's missing pT, if the file states one.</summary>
    protected (double X, double Y)? MeasuredMissing { get; set; }

    public override string Place(long line, int column) => $"{Name}:{line}: {Columns[column].Name} in this event";

    public override bool Fill(EventBatch batch)
    {
        while (!batch.IsFull)
        {
            if (!ReadEvent(batch.Notes))
                return false;
            if (batch.Add(firstLine))
                Store(batch, batch.Count - 1);
        }

        return true;
    }

    /// <summary>Calls <see cref="BeginEvent"/> and hands the event's final state to the matcher; false at a proper end.</summary>
    protected abstract bool ReadEvent(List<Note> notes);

    protected void BeginEvent()
    {
        matcher.Clear();
        (firstLine, fault, Weight, InMeV, MeasuredMissing) = (lines.Number, null, 1, false, null);
    }

    /// <summary>Makes the event invalid, because the word last taken is not what was expected.</summary>
    protected void Reject(in Words words, string expected)
    {
        if (fault is not null)
            return;
        int length = Math.Min(words.Current.Length, faultyWord.Length);
        words.Current[..length].CopyTo(faultyWord);
        fault = (lines.Number, words.Taken, length, expected);
    }

    /// <summary>Makes the event invalid, for a reason that concerns no one word.</summary>
    protected void Reject(string reason) => fault ??= (lines.Number, 0, 0, reason);

    /// <summary>Reads px, py, pz and e, as LHE and HepMC order them.</summary>
    protected static bool TryMomentum(ref Words words, int id, out Particle particle)
    {
        particle = default;
        if (!(words.TryNumber(out double px) && words.TryNumber(out double py) && words.TryNumber(out double pz)
            && words.TryNumber(out double e)))
        {
            return false;
        }

        particle = new Particle(id, e, px, py, pz);
        return true;
    }

    protected DamagedInputException Corrupt(string cause) => new($"{cause}. Copy or make the file again.", lines.Number);

    protected DamagedInputException TooManyParticles() =>
        new("this event has over a million particles or lines. Check that the file is sound.", firstLine);

    private void Store(EventBatch batch, int row)
    {
        Span<double> momenta = values.AsSpan(..^1);
        double scale = InMeV ? matcher.FromGeV / 1e3 : matcher.FromGeV;
        var lacking = fault is null ? matcher.Match(momenta, scale, MeasuredMissing) : null;
        if (fault is not null || lacking is not null)
            momenta.Fill(double.NaN);
        for (int i = 0; i < Requests.Length; i++)
            batch.Data[i].Add(values[Requests[i].Column]);

        if (fault is { } found && batch.Reject(row))
        {
            batch.Describe(
                row, $"{Name}:{found.Line}: {Describe(found.Column, faultyWord.AsSpan(0, found.Length), found.Expected)}.");
        }

        if (lacking is not null)
        {
            batch.States[row] = EventState.Unmatched;
            batch.Mismatch = mismatch ??=
                $"{Name}:{firstLine}: no final-state particle is left for {lacking.Name} (pdg {string.Join(' ', lacking.Ids)}).";
        }

        if (!weightsVary && fault is null && Weight != (firstWeight ??= Weight))
        {
            weightsVary = true;
            if (!Requests.Any(request => request.Column == values.Length - 1))
                batch.Notes.Add(Note.Remark("The events have unequal weights. Add --keep weight to have them in the results."));
        }
    }

    private static string Describe(int column, ReadOnlySpan<byte> word, string expected) =>
        column == 0 ? expected
        : word.IsEmpty ? $"column {column}: the line ends before {expected}"
        : $"column {column}: {TextEncodings.Quote(word)} is not {expected}";
}
