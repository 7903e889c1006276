using System.Text;
using Optimass.Events.Input;

namespace Optimass.Events.Tables;

/// <summary>
/// Decides once for a table whether its numbers have decimal points or commas, so that 1,234 is never guessed at.
/// </summary>
internal static class DecimalMark
{
    public static byte Detect(TableLayout layout, IEnumerable<int> columns, string file)
    {
        int points = 0, commas = 0;
        string? ambiguous = null;
        int[] used = [.. columns.Where(column => column >= 0)];
        foreach (string[] row in layout.Sample.Where(row => row.Length >= layout.Columns.Length))
        {
            foreach (int column in used)
            {
                string cell = row[column];
                byte[] text = Encoding.UTF8.GetBytes(cell);
                if (!cell.Contains(','))
                    points += cell.Contains('.') && Numbers.TryParse(text, out _) ? 1 : 0;
                else if (!Numbers.TryParse(text, out _, Numbers.Comma))
                    points += Numbers.TryParse(text, out _) ? 1 : 0;
                else if (layout.Separator != ';' && MayBeThousands(cell))
                    ambiguous ??= cell;
                else
                    commas++;
            }
        }

        if (points + commas == 0 && ambiguous is not null)
        {
            throw new OptimassException(
                $"{file}: the comma in '{ambiguous}' may mark decimals or thousands, and the first rows do not tell which. "
                + "Save the table with decimal points, or with semicolons between its cells.");
        }

        return commas > points ? Numbers.Comma : Numbers.Point;
    }

    private static bool MayBeThousands(string cell) =>
        cell.TrimStart('-', '+', '\u2212') is [not '0', .., ',', _, _, _] and { Length: <= 7 } digits
        && digits.All(letter => letter == ',' || char.IsAsciiDigit(letter));
}
