using Optimass.Events.Generators;
using Optimass.Events.Input;

namespace Optimass.Events.Lhe;

/// <summary>
/// Les Houches event files, versions 1.0 to 3.0. They only look like XML, so this reads a few tags and no more.
/// An event opens with NUP IDPRUP XWGTUP SCALUP AQEDUP AQCDUP, and has NUP lines of
/// IDUP ISTUP MOTHUP(2) ICOLUP(2) PUP(px, py, pz, e, m) VTIMUP SPINUP. ISTUP 1 is the final state.
/// </summary>
internal sealed class LheReader(InputFile file, LineReader lines, ParticleMatcher matcher) : GeneratorReader(file, lines, matcher)
{
    private const int ParticleWords = 13;

    private byte[] leftover = [];
    private int leftoverLength;
    private bool inHeader, inComment, inTag, needsClosing, closed;

    // Of the current event: the particles declared (-1 before its first line) and read, and all its lines.
    private int declared, particles, pieces;
    private bool inEvent, inExtras;

    /// <summary>Whether text starts with a tag of this name, and not of a longer one such as <c>eventgroup</c>.</summary>
    public static bool IsTag(ReadOnlySpan<byte> text, ReadOnlySpan<byte> name) =>
        text.StartsWith(name) && text[name.Length..] is [] or [(byte)'>' or (byte)' ' or (byte)'\t', ..];

    public override string Format => "LHE";

    protected override bool ReadEvent(List<Note> notes)
    {
        while (true)
        {
            ReadOnlySpan<byte> rest = leftover.AsSpan(0, leftoverLength);
            if (rest.IsEmpty && !Lines.TryRead(out rest))
                return End(notes);
            leftoverLength = 0;
            while (!(rest = rest.TrimStart(" \t"u8)).IsEmpty)
            {
                if (!TakePiece(ref rest))
                    continue;

                // The next event may start in this same line.
                if (rest.Length > leftover.Length)
                    leftover = new byte[rest.Length];
                rest.CopyTo(leftover);
                leftoverLength = rest.Length;
                return true;
            }
        }
    }

    private bool End(List<Note> notes)
    {
        if (inEvent)
            throw Corrupt("the file is cut short in the middle of an event");
        if (needsClosing || inComment)
            throw Corrupt("the file is cut short: it ends without </LesHouchesEvents>");
        if (!closed)
            notes.Add(Note.Warning($"{Name} has no <LesHouchesEvents> tags, so nothing shows whether it is complete."));
        return false;
    }

    /// <summary>Takes a tag, or the text up to one, from the front of a line. The answer is true if that ends an event.</summary>
    private bool TakePiece(ref ReadOnlySpan<byte> rest)
    {
        if (inComment || inTag)
        {
            ReadOnlySpan<byte> ending = inComment ? "-->"u8 : ">"u8;
            int found = rest.IndexOf(ending);
            rest = found < 0 ? [] : rest[(found + ending.Length)..];
            if (found >= 0)
                inComment = inTag = false;
            return false;
        }

        if (inEvent && ++pieces > 2 * MostParticles)
            throw TooManyParticles();
        if (rest[0] == '<')
        {
            ReadOnlySpan<byte> tag = rest;
            rest = rest[1..];
            return TakeTag(tag, ref rest);
        }

        // A comment runs to the end of its line, unless the event ends there.
        int next = rest[0] == '#' ? (inEvent ? rest.IndexOf("</event"u8) : -1) : rest.IndexOf((byte)'<');
        if (inEvent && rest[0] != '#')
            ReadNumbers(next < 0 ? rest : rest[..next]);
        rest = next < 0 ? [] : rest[next..];
        return false;
    }

    private bool TakeTag(ReadOnlySpan<byte> tag, ref ReadOnlySpan<byte> rest)
    {
        if (inHeader)
        {
            // A header holds anything, and some are never closed.
            inHeader = !IsTag(tag, "</header"u8) && !IsTag(tag, "</init"u8);
        }
        else if (tag.StartsWith("<!--"u8))
        {
            inComment = true;
        }
        else if (IsTag(tag, "<event"u8))
        {
            if (inEvent)
                throw Corrupt("an event starts before the one above it has ended");
            BeginEvent();
            (inEvent, inTag, inExtras, declared, particles, pieces) = (true, true, false, -1, 0, 0);
            needsClosing |= closed;
        }
        else if (IsTag(tag, "</event"u8))
        {
            if (!inEvent)
                throw Corrupt("an event ends that never started");
            if (particles != declared)
                Reject(declared < 0 ? "the event is empty" : "the event has fewer particles than its first line says");
            inEvent = false;
            rest = rest[Math.Min(rest.Length, "/event>".Length)..];
            return true;
        }
        else
        {
            TakeOtherTag(tag, ref rest);
        }

        return false;
    }

    private void TakeOtherTag(ReadOnlySpan<byte> tag, ref ReadOnlySpan<byte> rest)
    {
        bool opens = IsTag(tag, "<LesHouchesEvents"u8), closes = IsTag(tag, "</LesHouchesEvents"u8) && tag.Contains((byte)'>');
        if (inEvent && (opens || closes))
            throw Corrupt("an event is cut short here");
        if (opens && needsClosing && pieces > 0)
            throw Corrupt("a second file starts here, before the first has ended");
        if (closes)
            (needsClosing, closed, pieces) = (false, true, 0);

        inHeader = !inEvent && IsTag(tag, "<header"u8) && tag.IndexOf("/>"u8) < 0;
        needsClosing |= opens || (!closed && (inHeader || IsTag(tag, "<init"u8)));
        inExtras |= particles == declared;
        rest = rest.IndexOf((byte)'>') is >= 0 and int end ? rest[(end + 1)..] : [];
    }

    private void ReadNumbers(ReadOnlySpan<byte> line)
    {
        var words = new Words(line);
        if (declared < 0)
        {
            ReadFirstLine(ref words);
        }
        else if (particles < declared)
        {
            particles++;
            ReadParticle(ref words);
        }
        else if (!inExtras && words.TryWhole(out _) && words.TryWhole(out _) && Words.Count(line) == ParticleWords)
        {
            Reject("the event has more particles than its first line says");
        }
    }

    private void ReadFirstLine(ref Words words)
    {
        if (!words.TryWhole(out declared) || declared < 0)
        {
            if (words.Current.Length > 6 && !words.Current.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
                throw TooManyParticles();
            Reject(words, "a number of particles");
            declared = 0;
        }

        if (declared > MostParticles)
            throw TooManyParticles();
        words.Skip(1);
        if (!words.TryNumber(out double weight))
            Reject(words, "a weight");
        Weight = weight;
    }

    private void ReadParticle(ref Words words)
    {
        if (!words.TryWhole(out int id) || !words.TryWhole(out int status))
            Reject(words, words.Taken == 1 ? "a PDG id" : "a status");
        else if (status != 1 || !Matcher.Wants(id))
            return;
        else if (!words.Skip(4) || !TryMomentum(ref words, id, out Particle particle))
            Reject(words, "a number");
        else if (!words.Skip(3) || words.Next() is not ([] or [(byte)'#', ..]))
            Reject("a particle's line must have 13 columns");
        else
            Matcher.Add(particle);
    }
}
