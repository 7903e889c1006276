using Optimass.Events.Input;

namespace Optimass.Events.Lhco;

/// <summary>
/// Finds the generator's record that PGS can put before each event: the lines from BeginStdhep to EndStdhep, or else a line
/// "-1 number count" and so many particles.
/// </summary>
internal sealed class TruthBlocks
{
    /// <summary>A particle has sixteen numbers, of which wide ones may run together; an object has at most eleven.</summary>
    private const int FewestWords = 12;

    private bool inBlock;
    private int particlesDue;

    /// <summary>Whether a line is part of such a record. Give it every line in turn.</summary>
    public bool Holds(ReadOnlySpan<byte> line)
    {
        var words = new Words(line);
        ReadOnlySpan<byte> first = words.Next();
        if (first is [(byte)'B' or (byte)'E', ..])
            inBlock = first.SequenceEqual("BeginStdhep"u8);
        if (first.SequenceEqual("-1"u8) && words.Skip(1) && words.TryWhole(out int count) && words.Next().IsEmpty)
        {
            particlesDue = count;
            return true;
        }

        particlesDue = particlesDue > 0 && Words.Count(line) >= FewestWords ? particlesDue - 1 : -1;
        return inBlock || particlesDue >= 0;
    }
}
