using System.Runtime.CompilerServices;
using Optimass.Events.Generators;
using Optimass.Events.HepMC;
using Optimass.Events.Input;
using Optimass.Events.Lhco;
using Optimass.Events.Lhe;
using Optimass.Events.Tables;

namespace Optimass.Events;

/// <summary>Recognises a file's format by its content.</summary>
internal static class Formats
{
    /// <param name="path">The file, or <c>-</c>.</param>
    /// <param name="options">Its standard input is used.</param>
    /// <param name="isWanted">Whether a name is that of a wanted column, which tells a table's header from a title.</param>
    /// <param name="matcher">Makes what picks the particles from the events of the named file.</param>
    public static EventReader Open(
        string path, ReadOptions options, Func<string, bool> isWanted, Func<string, ParticleMatcher> matcher)
    {
        var file = InputFile.Open(path, options.StandardInput);
        try
        {
            if (file.IsParquet)
                return OpenParquet(file);
            if (file.Head.StartsWith("root\0"u8))
                return OpenRoot(file, options.Tree);
            LineReader lines = file.ReadLines();
            return Recognize(lines, out int preamble) switch
            {
                TextFormat.Lhe => new LheReader(file, lines, matcher(file.Name)),
                TextFormat.HepMC => new HepMCReader(file, lines, matcher(file.Name)),
                TextFormat.Lhco => new LhcoReader(file, lines, matcher(file.Name), preamble),
                _ => new TableReader(file, lines, isWanted),
            };
        }
        catch (Exception fault)
        {
            file.Dispose();
            if (fault is DamagedInputException damage)
                throw new OptimassException(damage.Describe(file.Name), damage);
            throw;
        }
    }

    private static TextFormat Recognize(LineReader lines, out int preamble)
    {
        // Where there is markup the search goes on, since PGS wraps LHCO events in the header of the LHE file they came from.
        const int LongestTitle = 100;
        bool markup = false, lhe = false;
        int seen = 0, plain = 0;
        byte[] previous = [];
        preamble = 0;
        foreach (byte[] line in lines.Preview())
        {
            seen++;
            ReadOnlySpan<byte> text = Numbers.Trim(line);
            if (text is [] or [(byte)'#', ..])
                continue;
            if (text.StartsWith("HepMC::"u8) && !lhe)
                return TextFormat.HepMC;
            if (LheReader.IsTag(text, "<event"u8))
                return TextFormat.Lhe;
            if (LhcoReader.StartsEvent(previous, text))
                return TextFormat.Lhco;

            markup |= text[0] == '<';
            lhe |= text[0] == '<' && (text.IndexOf("<LesHouchesEvents"u8) >= 0 || LheReader.IsTag(text, "<init"u8));
            if (!markup && ++plain > LongestTitle)
                break;
            (previous, preamble) = (line, seen - 1);
        }

        return lhe ? TextFormat.Lhe : TextFormat.Table;
    }

    // Kept apart so that ParquetSharp is loaded only for a Parquet file.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static EventReader OpenParquet(InputFile file) => Parquet.ParquetEventReader.Open(file);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static EventReader OpenRoot(InputFile file, string? tree) => Root.RootEventReader.Open(file, tree);

    private enum TextFormat
    {
        Table,
        Lhe,
        HepMC,
        Lhco,
    }
}
