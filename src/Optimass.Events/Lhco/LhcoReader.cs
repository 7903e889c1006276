using Optimass.Events.Generators;
using Optimass.Events.Input;

namespace Optimass.Events.Lhco;

/// <summary>
/// The LHC Olympics format. An event opens with "0 number trigger" and has a line for each object:
/// index typ eta phi pt jmas ntrk btag had/em dummy dummy. The missing pT is an object too, and as a rule the last.
/// </summary>
/// <param name="file">The file.</param>
/// <param name="lines">Its lines.</param>
/// <param name="matcher">Picks the card's particles.</param>
/// <param name="preamble">How many lines stand before the first event.</param>
internal sealed class LhcoReader(InputFile file, LineReader lines, ParticleMatcher matcher, int preamble)
    : GeneratorReader(file, lines, matcher)
{
    private const int Photon = 0, Electron = 1, Muon = 2, Tau = 3, Jet = 4, Missing = 6;
    private const int FewestWords = 9, MostWords = 11;

    private bool inEvent, nextHasBegun, skippedText, hasMissing;
    private int objects, lastIndex;

    /// <summary>Whether two lines are the opening of an event and its first object.</summary>
    public static bool StartsEvent(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second) => IsOpening(first) && IsObject(second);

    public override string Format => "LHCO";

    protected override bool ReadEvent(List<Note> notes)
    {
        if (nextHasBegun)
            Begin();
        while (Lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (Lines.Number <= preamble)
            {
                if (IsObject(line))
                    throw Corrupt("an object stands before the first event's line '0 number trigger'");
            }
            else if (!IsOpening(line))
            {
                ReadLine(line);
            }
            else if (inEvent)
            {
                if (!hasMissing)
                    Reject("the event above this line has no missing pT (type 6)");
                return nextHasBegun = true;
            }
            else
            {
                Begin();
            }
        }

        if (inEvent && !hasMissing)
            throw Corrupt("the file is cut short: its last event has no missing pT (type 6)");
        bool last = inEvent;
        inEvent = false;
        return last;
    }

    private static bool IsOpening(ReadOnlySpan<byte> line)
    {
        var words = new Words(line);
        return words.Next() is [(byte)'0'] && words.TryNumber(out _) && Words.Count(line) <= 3;
    }

    private static bool IsObject(ReadOnlySpan<byte> line)
    {
        var words = new Words(line);
        return words.TryWhole(out int index) && index > 0 && words.TryWhole(out int type) && type is >= Photon and <= Missing
            && Words.Count(line) is >= FewestWords and <= MostWords;
    }

    private void Begin()
    {
        BeginEvent();
        (inEvent, nextHasBegun, skippedText, hasMissing, objects, lastIndex) = (true, false, false, false, 0, 0);
    }

    private void ReadLine(ReadOnlySpan<byte> line)
    {
        var words = new Words(line);
        if (!words.TryWhole(out int index))
        {
            // Comments and PGS's wrapper lines are skipped. Had this been an object, the next index will show it.
            skippedText |= words.Current is not ([] or [(byte)'#', ..]);
            return;
        }

        if (++objects > MostParticles)
            throw TooManyParticles();
        if (!Lines.Terminated && Words.Count(line) < FewestWords)
            throw Corrupt("the file is cut short in the middle of this line");
        if (hasMissing && index <= lastIndex)
            throw Corrupt("a new event starts here without a proper line '0 number trigger'");
        if (skippedText && index != lastIndex + 1)
            Reject("the line above this one is not an object");
        (lastIndex, skippedText) = (index, false);

        if (!words.TryWhole(out int type) || type is not (Photon or Electron or Muon or Tau or Jet or Missing))
            Reject(words, "a type of object (0 to 4, or 6)");
        else
            ReadObject(type, ref words);
    }

    private void ReadObject(int type, ref Words words)
    {
        hasMissing |= type == Missing;
        if (!(words.TryNumber(out double eta) && words.TryNumber(out double phi) && words.TryNumber(out double pt) && pt >= 0
            && words.TryNumber(out double mass) && words.TryNumber(out double tracks) && words.TryNumber(out double tag)
            && words.Skip(1)))
        {
            Reject(words, words.Taken == 5 ? "a pT" : "a number");
            return;
        }

        double px = pt * Math.Cos(phi), py = pt * Math.Sin(phi), pz = pt * Math.Sinh(eta);
        if (type == Missing)
        {
            MeasuredMissing = (px, py);
            return;
        }

        // A lepton's number of tracks bears the sign of its charge, and a negative lepton has a positive id.
        int id = type switch
        {
            Photon => 22,
            Jet => 21,
            _ => tracks > 0 ? -(9 + 2 * type) : 9 + 2 * type,
        };
        double energy = Math.Sqrt(Math.Max(px * px + py * py + pz * pz + mass * Math.Abs(mass), 0));
        bool lacksCharge = type is Electron or Muon or Tau && tracks == 0;
        Matcher.Add(new Particle(id, energy, px, py, pz, IsTagged: type == Jet && tag > 0, lacksCharge));
    }
}
