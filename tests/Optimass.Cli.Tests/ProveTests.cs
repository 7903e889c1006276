namespace Optimass.Cli.Tests;

public sealed class ProveTests : IDisposable
{
    /// <summary>Neither variable has a feasible point, and branch and bound applies to the first alone.</summary>
    private const string Card = """
        input side
        variable Corner {
            unknown u = 0.3, v = 0.2
            maximize u
            require abs(u) <= side, abs(v) <= side, u * v >= 3 * side^2
        }
        variable Wave {
            unknown u = 0.3
            minimize u^2
            require sin(u) == 2 * side
        }
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ARunTellsProvedFromUnprovedAndWarnsOnce()
    {
        string card = folder.Write("empty.card", Card);
        string events = folder.Write("sides.csv", "side\n" + string.Concat(Enumerable.Repeat("1\n", 300)));
        ToolResult run = Tool.Cli.Run("run", card, events, "--prove", "--threads", "2").Succeeded();
        Assert.Equal(
            ["event,Corner,Corner_status,Corner_bound,Wave,Wave_status,Wave_bound", "0,nan,infeasible,-inf,nan,infeasible,-inf"],
            run.Output.Split('\n')[..2]);
        Assert.Matches(@"variable +infeasible +unproved infeasible +time\nCorner +300 +0 .*\nWave +0 +300 ", run.Error);
        Assert.Contains(
            "Wave", Assert.Single(run.Error.Split('\n'), line => line.Contains("does not apply", StringComparison.Ordinal)),
            StringComparison.Ordinal);
    }

    [Fact]
    public void ACompiledCardProvesInTheHost()
    {
        const string Events = "tests/reference/known_w.events.csv";
        string compiled = folder.PathOf("KnownRelatives.dll");
        Tool.Cli.Run("compile", "m2cr", "-o", compiled).Succeeded();
        string results = Tool.Host.Run(compiled, Events, "--prove").Succeeded().Output;
        Assert.StartsWith("event,M2CR,M2CR_status,M2CR_bound\n", results, StringComparison.Ordinal);
        Assert.DoesNotContain("local", results, StringComparison.Ordinal);
    }
}
