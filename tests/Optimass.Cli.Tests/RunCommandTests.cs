using System.Globalization;
using Optimass.Events;
using Optimass.Events.Tests;

namespace Optimass.Cli.Tests;

public sealed class RunCommandTests : IDisposable
{
    /// <summary>The least mass of a visible and one invisible is their transverse mass.</summary>
    private const string Pair = """
        param m = 10 GeV
        visible l pdg 13
        invisible v mass m
        chain w -> l v
        variable M {
            minimize mass(w)
        }
        """;

    private const string Detector = "tests/reference/detector.events.csv";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void EveryFormatGivesTheSameResults()
    {
        string[] formats = ["csv", "spaces", "quoted", "lhe.gz", "hepmc2", "hepmc3", "parquet"];
        string[] rows = Lines(TopPair([.. formats.Select(format => folder.Write(format, Samples.Of(format))), "--momenta"]));
        string[][] byFormat = [.. rows.Skip(1).Select(row => row[row.IndexOf(',')..]).Chunk(Samples.Rows.Length)];
        Assert.Equal(formats.Length, byFormat.Length);
        Assert.Contains(byFormat[0], row => row.Contains(",global,", StringComparison.Ordinal));
        Assert.All(byFormat, results => Assert.Equal(byFormat[0], results));
    }

    [Fact]
    public void ThreadsShardsAndTheHostChangeNoBit()
    {
        string[] single = Lines(TopPair(Detector, "--threads", "1", "--momenta"));
        Assert.Equal(File.ReadLines(Repository.PathOf(Detector)).Count(), single.Length);
        Assert.Equal(single, Lines(TopPair(Detector, "--threads", "5", "--momenta")));
        Assert.Equal(single.Skip(1).Where((_, i) => i % 3 == 2), Lines(TopPair(Detector, "--shard", "2/3", "--momenta")).Skip(1));

        string compiled = folder.PathOf("TopPair.dll");
        Tool.Cli.Run("compile", "cards/ttbar.card", "-o", compiled).Succeeded();
        Assert.Equal(single, Lines(Tool.Host.Run(compiled, Detector, "--variables", "M2CC_ab", "--momenta")));
    }

    [Fact]
    public void TheHostCarriesNoCompilerAndSaysSo()
    {
        string configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;
        string dependencies =
            File.ReadAllText(Repository.PathOf($"artifacts/bin/Optimass.Host/{configuration}/optimass-host.deps.json"));
        Assert.Contains("Optimass.Runtime", dependencies, StringComparison.Ordinal);
        Assert.DoesNotMatch("Antlr|CodeAnalysis|ScottPlot|Spectre|Optimass.Dsl", dependencies);

        ToolResult result = Tool.Host.Run("cards/ttbar.card", Detector);
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("optimass compile", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void BadEventsKeepTheirRowsAndHarmNoNeighbour()
    {
        string[] clean = Lines(TopPair(folder.Write("clean.csv", Samples.Csv)));
        string[] lines = Samples.Csv.Split('\n');
        (lines[2], lines[4]) = (lines[2][lines[2].IndexOf(',')..], "NaN" + lines[4][lines[4].IndexOf(',')..]);
        string lhe = folder.Write("taus.lhe", Samples.LheText().Replace("\n 13 1", "\n 15 1", StringComparison.Ordinal));
        ToolResult result = TopPair(folder.Write("bad.csv", string.Join('\n', lines)), lhe);

        (clean[2], clean[4]) = ("1,nan,invalid", "3,nan,invalid");
        Assert.Equal([.. clean, .. Enumerable.Range(6, 6).Select(i => $"{i},nan,unmatched")], Lines(result));
        Assert.Contains("bad.csv:3: column 1 (b1_e): the cell is empty.", result.Error, StringComparison.Ordinal);
        Assert.Matches(
            @"variable +global .*invalid +unmatched +time\nM2CC_ab +\d.* 2 +6 +[\d.]+ m?s\n12 events in", result.Error);
    }

    [Fact]
    public void ARunToAFileEndsWithItsFirstMinima()
    {
        string card = folder.Write("root.card", "input a\nselect a > 0\nvariable V {\nunknown x = 0\nminimize x^2 + sqrt(a)\n}");
        string events = folder.Write("a.csv", "a\n-1\n2\n-3\n4\n9\n16\n25\n36\n");
        string[] shown = Tool.Cli.Run("run", card, events, "-o", folder.PathOf("v.csv")).Succeeded().Error.TrimEnd().Split('\n');
        Assert.Equal(
            ["event V V_status", "1 1.41421 global", "3 2 global", "4 3 global", "5 4 global", "6 5 global"],
            shown[^6..].Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries))));
        Assert.DoesNotContain("V_status", Tool.Cli.Run("run", card, events).Succeeded().Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("GeV", 1)]
    [InlineData("MeV", 1000)]
    public void AScanGivesTheTransverseMassAtEachValue(string unit, double scale)
    {
        string events = $"l_pt,l_eta,l_phi,MET,MET_phi\n{30 * scale},1,0,{40 * scale},2\n{50 * scale},0,1,{20 * scale},-1\n";
        string output = folder.PathOf("scan.parquet");
        (Tool.Cli with { Input = Samples.Bytes(events) })
            .Run("run", folder.Write("pair.card", Pair), "-", "--scan", "m=1:40:1", "--unit", unit, "-o", output).Succeeded();

        using var table = ResultTable.Open(output);
        double[][] columns = table.Read("event", "m", "M", "M_status");
        Assert.Equal(80, columns[0].Length);
        for (int row = 0; row < 80; row++)
        {
            var (pt, met, m) = row < 40 ? (30.0, 40.0, row + 1.0) : (50, 20, row - 39.0);
            double transverse = Math.Sqrt(m * m + 2 * pt * (double.Hypot(m, met) - met * Math.Cos(2)));
            Assert.Equal((row / 40, m, (int)Status.Global), (columns[0][row], columns[1][row], columns[3][row]));
            Assert.Equal(transverse, columns[2][row] / scale, 1e-4);
        }
    }

    [Fact]
    public void ACardWithoutEventsGivesOneRowInAnyLocale()
    {
        Tool german = Tool.Cli with { Environment = new() { ["LC_ALL"] = "de_DE.UTF-8" } };
        string[] rows = Lines(german.Run("run", "tests/reference/circle.card", "--variables", "Smooth"));
        Assert.Equal(2, rows.Length);
        Assert.Equal(-Math.Sqrt(2), double.Parse(rows[1].Split(',')[1], CultureInfo.InvariantCulture), 1e-6);
    }

    [Theory]
    [InlineData(2, "needs events")]
    [InlineData(2, "the last shard is 2/3", Detector, "--shard", "3/3")]
    [InlineData(2, "--threads", Detector, "--threads", "0")]
    [InlineData(2, "--scan", Detector, "--scan", "m_nu=0:10")]
    [InlineData(2, "both --set and --scan", Detector, "--scan", "m_nu=0:10:1", "--set", "m_nu=1")]
    [InlineData(2, "no option '--stict'", Detector, "--stict")]
    [InlineData(1, "m_nu, m_w", Detector, "--scan", "mass=0:10:1")]
    [InlineData(1, "no file 'absent.csv'", "absent.csv")]
    [InlineData(1, "no columns b1_e", "tests/reference/ditau.events.csv")]
    public void FaultsHaveTheirExitCodeAndLeaveNoOutput(int code, string message, params string[] arguments)
    {
        ToolResult result = TopPair(arguments);
        Assert.Equal((code, ""), (result.ExitCode, result.Output));
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("./a.csv")]
    [InlineData("here/a.csv")]
    [InlineData("link.csv")]
    [InlineData("pair.card")]
    public void AnInputIsNeverTheOutput(string output)
    {
        string card = folder.Write("pair.card", Pair), input = folder.Write("a.csv", Samples.Csv);
        Directory.CreateSymbolicLink(folder.PathOf("here"), folder.Root);
        File.CreateSymbolicLink(folder.PathOf("link.csv"), "a.csv");
        ToolResult result = Tool.Cli.Run("run", card, input, "-o", folder.PathOf(output));
        Assert.Contains("both an input and the output", result.Error, StringComparison.Ordinal);
        Assert.Equal((2, Pair, Samples.Csv), (result.ExitCode, File.ReadAllText(card), File.ReadAllText(input)));
    }

    private static ToolResult TopPair(params string[] arguments) =>
        Tool.Cli.Run(["run", "cards/ttbar.card", "--variables", "M2CC_ab", .. arguments]);

    private static string[] Lines(ToolResult result) => result.Succeeded().Output.TrimEnd().Split('\n');
}
