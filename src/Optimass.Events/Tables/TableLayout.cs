using System.Buffers;
using System.Globalization;
using System.Text;
using Optimass.Events.Binding;
using Optimass.Events.Input;

namespace Optimass.Events.Tables;

/// <summary>How a table is written, as its first lines show.</summary>
/// <param name="HeaderLine">The number of the header's line.</param>
/// <param name="Columns">The names; an index that has none is "".</param>
/// <param name="Separator">What stands between the cells of a row.</param>
/// <param name="Sample">The cells of the first rows.</param>
internal sealed record TableLayout(int HeaderLine, string[] Columns, byte Separator, string[][] Sample)
{
    private const int SampleRows = 30, LongestTitle = 100, MostCells = 100_000;

    private static readonly byte[] Separators = [(byte)'\t', (byte)';', (byte)',', (byte)'|', CellScanner.Spaces];
    private static readonly SearchValues<byte> RuleMarks = SearchValues.Create("-=*+|: \t"u8);

    /// <summary>Whether a line is blank or a comment. A spreadsheet's #N/A or #DIV/0! in the first cell is neither.</summary>
    public static bool IsSkipped(ReadOnlySpan<byte> line) => line is not [> (byte)'#' and < 127, ..] && Numbers.Trim(line) switch
    {
        [] or [0x1a] => true,
        [(byte)'#', .. var rest] => !IsSpreadsheetError(rest),
        _ => false,
    };

    /// <summary>Whether the first row holds the columns' units, such as GeV, rad or a dash, and so is no event.</summary>
    public bool HasUnitsRow => Sample is [var first, _, ..] && first.Length == Columns.Length && IsUnits(first);

    /// <summary>The number of the header's first line, if it has several.</summary>
    public int? FirstHeaderLine { get; private init; }

    /// <summary>Whether TTree::Scan printed the table.</summary>
    public bool IsScan => Columns is ["*", "Row", ..];

    /// <summary>Whether the rows have a cell more than the header, which is taken for a row number.</summary>
    public bool HasUnnamedIndex { get; private init; }

    public static string UnitIn(string cell) => cell.Trim('[', ']', '(', ')').ToLowerInvariant().Split('/')[0];

    /// <summary>Whether a line is drawn across the table, as in Markdown or ROOT's TTree::Scan.</summary>
    public static bool IsRule(ReadOnlySpan<byte> line) => !line.ContainsAnyExcept(RuleMarks)
        && (line.IndexOf("---"u8) >= 0 || line.IndexOf("==="u8) >= 0 || (line.StartsWith("***"u8) && !line.Contains((byte)' ')));

    /// <summary>Whether a comment is the header of another table, with the same names in other places.</summary>
    public bool IsOtherHeader(byte[] comment, int[] needed)
    {
        byte[] text = Uncomment(comment);
        int skipped = HasUnnamedIndex ? 1 : 0;
        return needed.Length > 1 && Candidates(text).Select(separator => Split(text, separator)).Any(cells =>
            needed.All(column => cells.Contains(Columns[column])) && !cells.SequenceEqual(Columns.Skip(skipped)));
    }

    public static TableLayout Detect(LineReader lines, Func<string, bool> isWanted)
    {
        if ((FindByNames(lines, isWanted) ?? FindByShape(lines)) is not var (number, header))
        {
            lines.ThrowIfDamaged();
            throw new DamagedInputException(lines.Preview().All(line => IsSkipped(line))
                ? "the file is empty, or holds only comments."
                : "no line names the columns. A table needs a header, such as b1_e,b1_px,b1_py,b1_pz, above its rows; "
                    + "the other formats are Parquet, LHE, HepMC and LHCO.");
        }

        TableLayout layout = FindLevels(lines, number) ?? Fit(number, header, RowsAfter(lines, number), isWanted);
        int title = 0;
        foreach (byte[] line in lines.Preview().Take(number - 1))
        {
            title++;
            if (!IsSkipped(line) && Split(line, layout.Separator) is { Length: > 1 } cells
                && cells.Length == layout.Columns.Length && IsNumeric(cells))
            {
                throw new DamagedInputException($"this row stands above the header in line {number}. Move the header up.", title);
            }
        }

        return layout;
    }

    private static byte[][] RowsAfter(LineReader lines, int number) =>
    [
        .. lines.Preview().Skip(number).Select(line => Footers.WithoutPrompt(line).ToArray())
            .Where(line => !IsSkipped(line) && !IsRule(line) && !Footers.IsCount(line)).Take(SampleRows),
    ];

    /// <summary>A header of several rows, of which the line that was found is one.</summary>
    private static TableLayout? FindLevels(LineReader lines, int number)
    {
        const int MostLevels = 4;
        byte[][] head = [.. lines.Preview().Take(number + MostLevels)];
        byte separator = Candidates(head[number - 1])[0];
        int width = Split(head[number - 1], separator).Length, first = number - 1, end = number;
        bool IsLevel(int index) => index >= 0 && index < head.Length && !IsSkipped(head[index]) && !IsRule(head[index])
            && Split(head[index], separator) is var cells && cells.Length == width
            && !cells.Any(cell => IsNumber(cell) && cell.Length > 2)
            && 2 * cells.Count(cell => IsNumber(cell) || IsNoValue(cell)) < cells.Count(cell => cell != "") && !IsUnits(cells);
        while (IsLevel(end))
            end++;
        while (IsLevel(first - 1) && end - first < MostLevels)
            first--;
        for (; end - first > 1; first++)
        {
            if (HeaderRows.Join([.. head[first..end].Select(line => Split(line, separator))]) is { } names)
            {
                string[][] sample = [.. RowsAfter(lines, end).Select(row => Split(row, separator))];
                return new TableLayout(end, names, separator, sample) { FirstHeaderLine = first + 1 };
            }
        }

        return null;
    }

    private static bool IsUnits(string[] cells) =>
        cells.Any(cell => cell != "") && cells.Select(UnitIn).All(unit => unit is "" or "-" or "gev" or "mev" or "tev" or "rad");

    private static bool IsSpreadsheetError(ReadOnlySpan<byte> text) =>
        text.StartsWith("N/A"u8) || text.StartsWith("DIV/0!"u8) || text.StartsWith("VALUE!"u8) || text.StartsWith("NUM!"u8)
        || text.StartsWith("REF!"u8) || text.StartsWith("NAME?"u8) || text.StartsWith("NULL!"u8);

    /// <summary>The line that names the most wanted columns. A comment counts for less, since it may be an old header.</summary>
    private static Header? FindByNames(LineReader lines, Func<string, bool> isWanted)
    {
        Header? best = null;
        int number = 0, plain = 0, rows = 0, bestScore = 0;
        foreach (byte[] line in lines.Preview())
        {
            number++;
            bool comment = IsSkipped(line);
            byte[] text = Uncomment(line);
            string[][] splits = [.. Candidates(text).Select(separator => Split(text, separator))];
            int score = splits.Max(cells => Score(cells, isWanted)) * (comment ? 1 : 2);
            if (score > bestScore || (score > 0 && score == bestScore && comment && rows == 0))
                (best, bestScore) = (new Header(number, text), score);
            else if (!comment && (++plain > LongestTitle || (best is not null && splits.Any(IsNumeric) && ++rows > 2)))
                break;
        }

        return best;
    }

    /// <summary>Failing that, the line above the first row with numbers in it, or else a file's only line.</summary>
    private static Header? FindByShape(LineReader lines)
    {
        Header? above = null;
        int number = 0, plain = 0;
        foreach (byte[] line in lines.Preview())
        {
            number++;
            if (IsSkipped(line))
            {
                if (plain == 0 && Uncomment(line) is [_, ..] comment)
                    above = new Header(number, comment);
                continue;
            }

            if (IsRule(line))
                continue;
            if (above is not null && Candidates(line).Any(separator => IsRowUnder(above.Text, Split(line, separator), separator)))
                return above;
            if (++plain > LongestTitle || Candidates(line).Any(separator => Split(line, separator).All(IsNumber)))
                return null;
            above = new Header(number, line);
        }

        return plain == 1 && Candidates(above!.Text).Count > 1 ? above : null;

        static bool IsRowUnder(byte[] header, string[] cells, byte separator) => cells.Any(IsNumber)
            && Split(header, Candidates(header)[0] == ':' ? (byte)':' : separator) is var names
            && names.Length == cells.Length && !IsNumeric(names);
    }

    /// <summary>Finds the separators under which header and rows agree. NumPy lets the two differ.</summary>
    private static TableLayout Fit(int number, byte[] header, byte[][] rows, Func<string, bool> isWanted)
    {
        List<byte> candidates = Candidates(header);
        byte Between(byte ofHeader) => ofHeader == ':' ? CellScanner.Spaces : ofHeader;
        int best = candidates.Max(separator => Score(Split(header, separator), isWanted));
        candidates.RemoveAll(separator => Score(Split(header, separator), isWanted) < best);

        TableLayout Try(byte ofHeader, byte ofRows) =>
            new TableLayout(number, Split(header, ofHeader), ofRows, [.. rows.Select(row => Split(row, ofRows))])
                .WithIndex(isWanted);
        return candidates.Select(separator => Try(separator, Between(separator)))
            .Concat(Separators.Select(ofRows => Try(candidates[0], ofRows)))
            .FirstOrDefault(layout => layout.Fits) ?? Try(candidates[0], Between(candidates[0]));
    }

    private bool Fits => 2 * Sample.Count(row => row.Length == Columns.Length) >= Sample.Length;

    /// <summary>R, and pandas in aligned text, number the rows in a column that the header leaves out.</summary>
    private TableLayout WithIndex(Func<string, bool> isWanted)
    {
        static long? Whole(string cell) => long.TryParse(cell, CultureInfo.InvariantCulture, out long number) ? number : null;
        string[][] rows = [.. Sample.Reverse().SkipWhile(row => !IsNumeric(row)).Reverse()];
        if (rows.Length == 0 || rows.Any(row => row.Length != Columns.Length + 1 || row[^1] == ""))
            return this;

        // A header that names the event's number, where the rows have one, lacks some other name.
        if (ColumnNames.Key(Columns[0]) is "event" or "evt" or "entry" or "index" or "row" or "id"
            && rows.Any(row => Whole(row[1]) is null))
        {
            return this;
        }

        // Rows that were filtered, sorted or named show their index by the first needed column, which has no fractions unless
        // shifted.
        long?[] indices = [.. rows.Select(row => Whole(row[0]))];
        bool counts = indices[0] is 0 or 1 && indices.Zip(indices.Skip(1)).All(pair => pair.First < pair.Second);
        bool isShifted = Array.FindIndex(Columns, name => isWanted(name)) is >= 0 and int needed
            && rows.All(row =>
                (Whole(row[0]) is not null || !IsNumber(row[0])) && (Whole(row[needed]) is not null || !IsNumber(row[needed])))
            && rows.Any(row => IsNumber(row[needed + 1]) && Whole(row[needed + 1]) is null);
        return counts || isShifted ? this with { Columns = ["", .. Columns], HasUnnamedIndex = true } : this;
    }

    private static List<byte> Candidates(byte[] line)
    {
        List<byte> found = [];
        foreach (byte separator in Separators)
        {
            if (separator == CellScanner.Spaces || line.AsSpan().Contains(separator))
                found.Add(separator);
        }

        // Only ROOT's header has colons between its names.
        if (found.Count == 1 && line.AsSpan().Contains((byte)':') && Words.Count(line) == 1)
            found.Insert(0, (byte)':');

        return found;
    }

    private static string[] Split(byte[] line, byte separator) =>
        (separator == CellScanner.Spaces ? Words.Count(line) : line.AsSpan().Count(separator)) > MostCells
            ? throw new DamagedInputException("a line has over 100,000 cells. Check that the file holds one event a line.")
            : HeaderRows.WithoutTypes(CellScanner.Split(line, separator), separator);

    private static byte[] Uncomment(byte[] line) => IsSkipped(line) ? line.AsSpan().TrimStart(" #"u8).ToArray() : line;

    private static int Score(string[] cells, Func<string, bool> isWanted) =>
        cells.Count(cell => !IsNumber(cell) && isWanted(cell));

    private static bool IsNumeric(string[] cells) => 2 * cells.Count(IsNumber) > cells.Length;

    /// <summary>Whether a cell is what programs write in the place of a number that they lack.</summary>
    public static bool IsNoValue(string cell) =>
        cell.TrimStart('-', '+', '#').ToLowerInvariant() is "nan" or "inf" or "na" or "n/a" or "<na>" or "null" or "none";

    public static bool IsNumber(string cell) =>
        cell is [< 'A' or '\u2212', ..] && Encoding.UTF8.GetBytes(cell) is var text
        && (Numbers.TryParse(text, out _) || Numbers.TryParse(text, out _, Numbers.Comma));

    private sealed record Header(int Number, byte[] Text);
}
