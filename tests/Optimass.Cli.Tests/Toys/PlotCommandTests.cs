using System.Xml.Linq;
using SkiaSharp;

namespace Optimass.Cli.Tests.Toys;

public sealed class PlotCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public PlotCommandTests() => folder.Write("r.csv", """
        event,w,A,A_status,A_distance,B,B_status
        0,2,10,global,0,10,local
        1,0.5,15,local,0,14,local
        2,-1,20,global,0,17,local
        3,4,30,global,0,30,local
        4,8,12,infeasible,7,12,local
        5,16,nan,invalid,nan,nan,invalid
        """);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("--variables A --bins 2", "2 2")]
    [InlineData("--bins 2", "2 2 4 1")]
    [InlineData("--variables A --bins 2 --weight w", "2.5 3")]
    [InlineData("--variables A --range 0:20 --bins 4", "0 0 1 2")]
    [InlineData("--variables A_distance --bins 2", "4 1")]
    [InlineData("--variables A,B --difference --bins 3", "2 1 1")]
    [InlineData("--variables A,B --difference --range 12:20 --bins 2", "1 1")]
    public void TheBinsHoldTheMinimaAlone(string options, string contents)
    {
        IEnumerable<string> bars = Plot("r.csv " + options).Succeeded().Output.Split('\n').Where(line => line.Contains('|'));
        Assert.Equal(contents, string.Join(' ', bars.Select(line => line.Split('|')[0].Trim().Split(' ')[^1])));
    }

    [Fact]
    public void WhatIsLeftOutIsCounted()
    {
        ToolResult result = Plot("r.csv --variables A --range 0:20 --endpoint 17").Succeeded();
        Assert.Contains("1 infeasible, 1 invalid", result.Error);
        Assert.Contains("outside the range: 1 of A", result.Error);
        Assert.Contains("<- endpoint 17", result.Output);
    }

    [Fact]
    public void AStatusCountsHoweverItsHeaderIsSpelt()
    {
        folder.Write("typed.csv", "Event,A,A Status\n0,1,global\n1,2,infeasible\n");
        Assert.Contains("left out: 1 infeasible", Plot("typed.csv").Succeeded().Error);
    }

    [Fact]
    public void AnEndpointLiesOnABinsEdge() =>
        Assert.Contains("29.3 to 30.3 1 |", Plot("r.csv --variables A --endpoint 30.3").Succeeded().Output);

    [Fact]
    public void APngShowsEachSeriesInItsColour()
    {
        Plot("r.csv -o r.png").Succeeded();
        using SKBitmap picture = SKBitmap.Decode(folder.PathOf("r.png"));
        Assert.All(["#0072B2", "#D55E00"], (string ink) => Assert.True(picture.Pixels.Count(p => p == SKColor.Parse(ink)) > 200));
    }

    [Theory]
    [InlineData("r.csv --endpoint 25 --weight w", "A, B [GeV]|endpoint 25 GeV|Sum of weights / 0.25 GeV")]
    [InlineData("r.csv --difference --unit MeV", "B [MeV]|A - B [MeV]")]
    public void AxesCarryNamesAndUnits(string arguments, string labels)
    {
        Assert.DoesNotContain("Unsupported", Plot(arguments + " -o r.svg").Succeeded().Error);
        Assert.All(labels.Split('|'), label => Assert.Single(Texts("r.svg"), label));
    }

    [Theory]
    [InlineData("</text><script>alert(1)</script>&amp;")]
    [InlineData("ν1_τ]]><!--")]
    [InlineData("質量", "<U+8CEA><U+91CF>")]
    public void ANameStaysTextInSvg(string name, string? shown = null)
    {
        folder.Write("odd.csv", $"event,\"{name}\"\n0,1\n1,2\n");
        Plot($"odd.csv --variables {name} --unit <b>\u0001 -o odd.svg").Succeeded();
        Assert.Contains(shown ?? name, Texts("odd.svg"));
        Assert.DoesNotContain(XDocument.Load(folder.PathOf("odd.svg")).Descendants(), e => e.Name.LocalName is "script" or "b");
    }

    [Theory]
    [InlineData("r.csv --variables C", 1, "has no column 'C'")]
    [InlineData("short.csv --variables A --weight name", 1, "Row 1 of short.csv has no finite number")]
    [InlineData("r.csv short.csv --variables A --difference", 1, "not of the same events")]
    [InlineData("short.csv", 1, "Choose with --variables")]
    [InlineData("short.csv --variables name", 1, "nothing to plot")]
    [InlineData("r.csv --variables A --difference", 2, "needs two series")]
    [InlineData("r.csv --range 5:1", 2, "the lower first")]
    [InlineData("r.csv -o r.pdf", 2, "neither .png nor .svg")]
    public void AMistakeIsNamed(string arguments, int exitCode, string message)
    {
        folder.Write("short.csv", "event,A,name\n0,1,top\n");
        ToolResult result = Plot(arguments);
        Assert.Contains(message, result.Error);
        Assert.Equal(exitCode, result.ExitCode);
    }

    private ToolResult Plot(string arguments) => (Tool.Cli with { Folder = folder.Root }).Run(["plot", .. arguments.Split(' ')]);

    private string[] Texts(string file) =>
        [.. XDocument.Load(folder.PathOf(file)).Descendants().Where(e => e.Name.LocalName == "text").Select(e => e.Value.Trim())];
}
