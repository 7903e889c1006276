using System.Text.RegularExpressions;

namespace Optimass.Cli.Lsp;

/// <summary>Links into the page on diagnostics, which is installed beside the program.</summary>
internal static partial class Manual
{
    private static readonly Dictionary<string, string> Links =
        Read(Path.Combine(AppContext.BaseDirectory, "manual", "diagnostics.md"));

    /// <summary>The address of a code's entry; null if the page is not there.</summary>
    public static string? LinkTo(string code) => Links.GetValueOrDefault(code);

    private static Dictionary<string, string> Read(string page)
    {
        Dictionary<string, string> links = [];
        string address = new UriBuilder(Uri.UriSchemeFile, "") { Path = page }.Uri.AbsoluteUri, anchor = "";
        foreach (string line in File.Exists(page) ? File.ReadLines(page) : [])
        {
            // As Markdown viewers name a heading. A code in a table goes by the heading above it.
            if (line.StartsWith("##", StringComparison.Ordinal))
                anchor = Punctuation().Replace(line, "").Trim().Replace(' ', '-').ToLowerInvariant();
            if (Entry().Match(line) is { Success: true } entry)
                links[entry.Groups[1].Value] = $"{address}#{anchor}";
        }

        return links;
    }

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"^(?:###|\|) (OM\d+)")]
    private static partial Regex Entry();
}
