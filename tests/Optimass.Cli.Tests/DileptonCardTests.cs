using System.Globalization;

namespace Optimass.Cli.Tests;

/// <summary>The library's detector-level card, against cuts and minima that a plain loop and SciPy have found.</summary>
public sealed class DileptonCardTests
{
    private const string Events = "tests/reference/dilepton.root";

    private static readonly Dictionary<string, string>[] Expected =
        Rows(File.ReadAllText(Repository.PathOf("tests/reference/dilepton.expected.csv")));

    [Fact]
    public void ADelphesFileGivesTheReferenceCutsMinimaAndPairings()
    {
        Dictionary<string, string>[] results = Run(Events);

        Assert.Equal(Expected.Length, results.Length);
        foreach (var (expected, result) in Expected.Zip(results))
        {
            Assert.Equal(Number(expected["ht"]), Number(result["ht"]), 1e-3);
            Assert.Equal(expected["fate"], result["M2CC_status"] is "global" or "local" ? "solved" : result["M2CC_status"]);
            if (expected["fate"] != "solved")
                continue;
            Assert.Equal(Number(expected["MT2"]), Number(result["MT2"]), 5e-3);
            Assert.Equal(Number(expected["M2CC"]), Number(result["M2CC"]), 5e-3);
            foreach (string index in Number(expected["margin"]) > 0.02 ? new[] { "M2CC_b1_index", "M2CC_b2_index" } : [])
                Assert.Equal(expected[index], result[index]);
        }
    }

    /// <summary>The sample holds these events of the Delphes file, to the few digits of its format.</summary>
    [Fact]
    public void AnLhcoFileGivesTheSameMasses()
    {
        IEnumerable<int> solved = Enumerable.Range(0, Expected.Length).Where(row => Expected[row]["fate"] == "solved").Take(7);
        Dictionary<string, string>[] results = Run("cards/events/dilepton.lhco", "--selected");

        Assert.Equal(
            solved.Select(row => Number(Expected[row]["M2CC"])), results.Select(result => Number(result["M2CC"])),
            (expected, actual) => Math.Abs(expected - actual) < 0.5);
    }

    [Fact]
    public void AScanOfTheJetScaleRepeatsTheCutsAtEachValue()
    {
        Dictionary<string, string>[] results = Run(Events, "--scan", "jet_scale=1:2:1", "--set", "jet_pt=60");
        Dictionary<string, string>[] doubled = [.. results.Where(result => result["jet_scale"] == "2")];

        Assert.Equal(
            Expected.Select(row => 2 * Number(row["ht"])), doubled.Select(row => Number(row["ht"])),
            (expected, actual) => Math.Abs(expected - actual) < 1e-3);
        Assert.Equal(Expected.Select(row => row["fate"] == "rejected"), doubled.Select(row => row["MT2_status"] == "rejected"));
        Assert.True(results.Except(doubled).Count(row => row["MT2_status"] == "global") < 0.8 * doubled.Count(
            row => row["MT2_status"] == "global"));
    }

    private static Dictionary<string, string>[] Run(params string[] arguments) =>
        Rows(Tool.Cli.Run(["run", "dilepton", .. arguments]).Succeeded().Output);

    private static double Number(string cell) =>
        cell == "inf" ? double.PositiveInfinity : double.Parse(cell, CultureInfo.InvariantCulture);

    private static Dictionary<string, string>[] Rows(string csv)
    {
        string[][] lines = [.. csv.TrimEnd().ReplaceLineEndings("\n").Split('\n').Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }
}
