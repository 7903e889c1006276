namespace Optimass.Text;

/// <summary>Finds what a misspelt word was meant to be.</summary>
internal static class Spelling
{
    private const int LongestWord = 40;

    /// <summary>The first of the closest candidates, if it is close enough to be a slip of the hand.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        if (word.Length > LongestWord)
            return null;
        string? nearest = null;
        int least = word.Length == 1 ? 1 : Math.Max(1, word.Length / 3) + 1;
        string lower = word.ToLowerInvariant();
        foreach (string candidate in candidates)
        {
            if (candidate == word || Math.Abs(candidate.Length - word.Length) >= least)
                continue;
            int distance = Distance(lower, candidate.ToLowerInvariant());
            if (distance < least)
                (nearest, least) = (candidate, distance);
        }

        return nearest;
    }

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours that turn one word into the other.</summary>
    public static int Distance(string a, string b)
    {
        int width = b.Length + 1;
        int[] twoAbove = new int[width], above = new int[width], row = new int[width];
        for (int i = 0; i <= a.Length; i++)
        {
            (twoAbove, above, row) = (above, row, twoAbove);
            for (int j = 0; j < width; j++)
            {
                row[j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(row[j - 1], above[j]) + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    row[j] = Math.Min(row[j], twoAbove[j - 2] + 1);
            }
        }

        return row[^1];
    }
}
