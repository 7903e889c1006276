using System.Buffers;
using System.Text;
using Optimass.Events.Generators;
using Optimass.Events.Input;

namespace Optimass.Events.HepMC;

/// <summary>
/// The ASCII listings of HepMC2 (IO_GenEvent) and HepMC3 (Asciiv3). A line's first letter tells what it holds, and an event
/// runs from its E line to the next, or to the listing's end. Status 1 is the final state.
/// </summary>
internal sealed class HepMCReader(InputFile file, LineReader lines, ParticleMatcher matcher)
    : GeneratorReader(file, lines, matcher)
{
    /// <summary>2 or 3 inside a listing, and 0 outside.</summary>
    private int version;

    private bool inEvent, listed;

    // What the event has announced and not yet delivered: HepMC3 counts its particles, HepMC2 its vertices and theirs.
    private int particlesDue, verticesDue, particles;

    // An event is known to be over only from the next one's first line, which waits here.
    private readonly ArrayBufferWriter<byte> nextEvent = new();

    private bool IsComplete => verticesDue == 0 && (version == 2 ? particlesDue <= 0 : particlesDue == 0);

    public override string Format => "HepMC";

    protected override bool ReadEvent(List<Note> notes)
    {
        if (nextEvent.WrittenCount > 0)
            Begin(nextEvent.WrittenSpan);
        nextEvent.ResetWrittenCount();

        while (Lines.TryRead(out ReadOnlySpan<byte> line))
        {
            // Attributes and vertices take a few lines for each particle.
            if (inEvent && LinesInEvent > 8 * MostParticles)
                throw TooManyParticles();
            line = Numbers.Trim(line);
            if (line.StartsWith("HepMC::"u8))
            {
                bool ended = EndEvent();
                ReadMarker(line);
                if (ended)
                    return true;
            }
            else if (line is [(byte)'E', (byte)' ' or (byte)'\t', ..])
            {
                if (version == 0)
                    throw Corrupt("an event stands outside START_EVENT_LISTING and END_EVENT_LISTING");
                if (EndEvent())
                {
                    nextEvent.Write(line);
                    return true;
                }

                Begin(line);
            }
            else if (version != 0 && line is [_, (byte)' ' or (byte)'\t', ..])
            {
                ReadLine(line);
            }
        }

        if (inEvent && IsComplete && Lines.Terminated)
            return EndEvent();
        if (version != 0 || !listed)
        {
            throw Corrupt(inEvent
                ? "the file is cut short in the middle of an event"
                : "the file is cut short: it ends without END_EVENT_LISTING");
        }

        return false;
    }

    private void ReadMarker(ReadOnlySpan<byte> line)
    {
        if (line.EndsWith("-END_EVENT_LISTING"u8))
        {
            (version, listed) = (0, true);
        }
        else if (line.EndsWith("-START_EVENT_LISTING"u8))
        {
            if (version != 0 && particles > 0)
                throw Corrupt("a second listing starts here, before the first has ended");
            particles = 0;
            version = line.StartsWith("HepMC::IO_GenEvent-"u8) ? 2
                : line.StartsWith("HepMC::Asciiv3-"u8) ? 3
                : throw new DamagedInputException(
                    $"{TextEncodings.Quote(line)} is neither IO_GenEvent nor Asciiv3. Convert the file to one of them.",
                    Lines.Number);
        }
    }

    /// <summary>
    /// A wrong count may mean that a line was lost with the start of an event, so it is more than one bad event.
    /// </summary>
    private bool EndEvent()
    {
        if (!inEvent)
            return false;
        if (!IsComplete)
            throw Corrupt("the event above this line does not have the particles and vertices that it announces");
        inEvent = false;
        return true;
    }

    // HepMC3: E number vertices particles
    // HepMC2: E number mpi scale alphaQCD alphaQED process signal vertices beam1 beam2 n randoms(n) m weights(m)
    private void Begin(ReadOnlySpan<byte> line)
    {
        BeginEvent();
        (inEvent, particles, particlesDue, verticesDue) = (true, 0, 0, 0);
        var words = new Words(line);
        if (!words.Skip(version == 3 ? 3 : 8) || !words.TryWhole(out int count) || count < 0)
            throw Corrupt("this E line is damaged");
        if (count > MostParticles)
            throw TooManyParticles();
        if (version == 3)
        {
            particlesDue = count;
            return;
        }

        verticesDue = count;
        if (!(words.Skip(2) && words.TryWhole(out int randoms) && words.Skip(randoms) && words.TryWhole(out int weights)))
            Reject(words, "a count");
        else if (weights > 0)
            ReadWeight(ref words);
    }

    private void ReadLine(ReadOnlySpan<byte> line)
    {
        var words = new Words(line);
        words.Next();
        switch ((char)line[0])
        {
            case 'P' or 'V' when !inEvent:
                throw Corrupt("a particle or vertex stands outside any event");
            case 'P':
                ReadParticle(ref words);
                break;
            case 'V' when version == 2:
                ReadVertex(ref words);
                break;
            case 'W' when inEvent && version == 3:
                ReadWeight(ref words);
                break;
            case 'U' when inEvent:
                InMeV = Ascii.EqualsIgnoreCase(words.Next(), "MEV"u8);
                if (!InMeV && !Ascii.EqualsIgnoreCase(words.Current, "GEV"u8))
                    Reject(words, "GEV or MEV");
                break;
        }
    }

    private void ReadWeight(ref Words words)
    {
        if (!words.TryNumber(out double weight))
            Reject(words, "a weight");
        Weight = weight;
    }

    // V barcode id x y z t orphans outgoing; the particles of both kinds follow. Pythia 8 has announced too few.
    private void ReadVertex(ref Words words)
    {
        if (particlesDue > 0 || --verticesDue < 0)
            throw Corrupt("this event does not have the particles and vertices that it announces");
        if (words.Skip(7) && words.TryWhole(out int outgoing))
            particlesDue = outgoing;
        else
            Reject(words, "a count");
    }

    // HepMC3: P id parent pdg px py pz e m status
    // HepMC2: P barcode pdg px py pz e m status theta phi endVertex ...
    private void ReadParticle(ref Words words)
    {
        particlesDue--;
        if (++particles > MostParticles)
            throw TooManyParticles();
        if (!words.Skip(version - 1) || !words.TryWhole(out int id))
        {
            Reject(words, "a PDG id");
            return;
        }

        if (!Matcher.Wants(id))
            return;
        int endVertex = 0;
        if (!TryMomentum(ref words, id, out Particle particle))
            Reject(words, "a number");
        else if (!words.Skip(1) || !words.TryWhole(out int status))
            Reject(words, "a status");
        else if (version == 2 && !(words.Skip(2) && words.TryWhole(out endVertex)))
            Reject(words, "a vertex");
        else if (status == 1 && endVertex == 0)
            Matcher.Add(particle);
    }
}
