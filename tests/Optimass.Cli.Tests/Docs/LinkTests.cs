using System.Text.RegularExpressions;

namespace Optimass.Cli.Tests.Docs;

public partial class LinkTests
{
    private static readonly string Readme = Repository.PathOf("README.md");
    private static readonly string[] Pages = Directory.GetFiles(Repository.PathOf("docs"), "*.md");

    [Fact]
    public void EveryLinkLeadsToAFileOrAHeading() => Assert.Empty(
        from page in Pages.Append(Readme)
        from link in LinksOf(page)
        where !Path.Exists(link.Path) || (link.Anchor != "" && !AnchorsOf(link.Path).Contains(link.Anchor))
        select $"{Path.GetFileName(page)}: {Path.GetFileName(link.Path)}#{link.Anchor}");

    [Fact]
    public void TheReadmeListsEveryPage() => Assert.Empty(Pages.Except(LinksOf(Readme).Select(link => link.Path)));

    [Fact]
    public void EveryPictureIsShown() => Assert.Empty(Directory.GetFiles(Repository.PathOf("docs/pictures"))
        .Except(Pages.Append(Readme).SelectMany(LinksOf).Select(link => link.Path)));

    [Fact]
    public void ThePageOnCommandsNamesEveryCommandAndEveryOptionOfARun()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/commands.md"));
        string[] commands = [.. Listed().Matches(Tool.Cli.Run("--help").Output).Select(name => "`optimass " + name.Value)];
        string[] options = [.. Option().Matches(Tool.Cli.Run("run", "--help").Output).Select(name => "`" + name.Value)];
        Assert.Contains("`optimass run", commands);
        Assert.Contains("`--scan", options);
        Assert.DoesNotContain(commands.Concat(options), name => !page.Contains(name, StringComparison.Ordinal));
    }

    private static string Prose(string page) => Fenced().Replace(File.ReadAllText(page), "");

    private static IEnumerable<(string Path, string Anchor)> LinksOf(string page) => Link().Matches(Prose(page)).Select(link => (
        link.Groups[1].Value is "" ? page : Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)!),
        link.Groups[2].Value));

    /// <summary>As GitHub names headings.</summary>
    private static IEnumerable<string> AnchorsOf(string page) => Prose(page).Split('\n').Where(line => line.StartsWith('#'))
        .Select(line => string.Concat(line.TrimStart('#', ' ').Replace(' ', '-')
            .Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_').Select(char.ToLowerInvariant)));

    [GeneratedRegex("```.*?```", RegexOptions.Singleline)]
    private static partial Regex Fenced();

    [GeneratedRegex(@"\]\(([^:#)\s]*)(?:#([^)\s]*))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"(?<=^  )[a-z]+(?= +[<A-Z])", RegexOptions.Multiline)]
    private static partial Regex Listed();

    [GeneratedRegex(@"(?<=^  )--[a-z-]+", RegexOptions.Multiline)]
    private static partial Regex Option();
}
