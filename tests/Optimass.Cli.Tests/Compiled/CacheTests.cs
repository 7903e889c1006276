using System.Globalization;

namespace Optimass.Cli.Tests;

public sealed class CacheTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Tool cli;

    public CacheTests()
    {
        cli = Tool.Cli with { Folder = folder.Root, Cache = folder.PathOf("cache") };
        folder.Write("bowl.card", "param c = 3\nvariable V {\n unknown x = 0\n minimize (x - 2)^2 + c\n}\n");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task RunsThatRaceOnAnEmptyCacheLeaveOneEntry()
    {
        // On one core, no run adds a profile for the JIT.
        Tool alone = cli with { Environment = new() { ["DOTNET_PROCESSOR_COUNT"] = "1" } };

        await Task.WhenAll(Enumerable.Range(0, 3).Select(c => Task.Run(() => Computes(c, alone, "--set", $"c={c}"))));

        Assert.Single(Directory.GetFiles(cli.Cache));
    }

    [Fact]
    public void TheCacheInTheUsersHomeGainsTheCardThenAProfileAndThenNothing()
    {
        Tool user = WithHome(folder.Root);
        string temporary = user.Environment["TMPDIR"] = Directory.CreateDirectory(folder.PathOf("tmp")).FullName;
        user.Environment["DOTNET_PROCESSOR_COUNT"] = "2";
        Computes(3, user);
        string cache = Path.GetDirectoryName(
            Assert.Single(Directory.GetFiles(folder.Root, "*.optimass-cache", SearchOption.AllDirectories)))!;
        Computes(4, user, "--set", "c=4");
        DateTime written = Directory.GetLastWriteTimeUtc(cache);

        Assert.DoesNotContain("cache", Computes(5, user, "--set", "c=5").Error);

        Assert.Equal(2, Directory.GetFiles(cache).Length);
        Assert.Equal(written, Directory.GetLastWriteTimeUtc(cache));
        Assert.Empty(Directory.GetFileSystemEntries(temporary));
    }

    // Permissions would not stop root, but nobody can make a folder where a file is.
    [Theory]
    [InlineData("")]
    [InlineData("absent")]
    public void AnUnwritableHomeCostsOnlyANote(string home)
    {
        folder.Write(".cache", "");
        folder.Write("Library", "");

        Assert.Contains("OPTIMASS_CACHE", Computes(3, WithHome(folder.PathOf(home))).Error);
    }

    private static ToolResult Computes(double expected, Tool tool, params string[] options)
    {
        ToolResult result = tool.Run(["run", "bowl.card", .. options]).Succeeded();
        Assert.Equal(expected, double.Parse(result.Output.Split('\n')[1].Split(',')[1], CultureInfo.InvariantCulture), 1e-9);
        return result;
    }

    private Tool WithHome(string home) =>
        cli with { Environment = new() { ["OPTIMASS_CACHE"] = null, ["XDG_CACHE_HOME"] = null, ["HOME"] = home } };
}
