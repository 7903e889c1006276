using Optimass.Cli.Tests.Toys;

namespace Optimass.Cli.Tests;

/// <summary>Kinematic fits from the command line and the host.</summary>
public sealed class FitCommandTests : IDisposable
{
    private const string Events = "tests/reference/semileptonic.root";

    private readonly TempFolder folder = new();

    public FitCommandTests() => folder.Write("w.card", """
        input sigma rho
        visible a b
        chain w -> a b
        variable Fit {
            fit px(a) +/- sigma, py(a) +/- sigma correlation rho
            minimize chi2
            require mass(w) == 80 GeV
        }
        variable Plain { minimize mass(w) }
        """);

    private Tool InFolder => Tool.Cli with { Folder = folder.Root };

    public void Dispose() => folder.Dispose();

    /// <summary>The reference minima are the best of ten starts of SLSQP for each assignment, and so upper bounds.</summary>
    [Fact]
    public void ADelphesFileGivesTheReferenceMinimaAssignmentsMassesAndUncertainties()
    {
        var expected = NumberTable.Read(Repository.PathOf("tests/reference/semileptonic.expected.csv"));
        Tool.Cli.Run("run", "semileptonic", Events, "-o", folder.PathOf("fits.csv")).Succeeded();
        var found = NumberTable.Read(folder.PathOf("fits.csv"));
        int[] lower = [.. Enumerable.Range(0, expected.Rows).Where(row => found["Fit"][row] < expected["Fit"][row] - 5e-3)];

        Assert.Equal(expected.Rows, found.Rows);
        Assert.InRange(lower.Length, 0, 2);
        foreach (int row in Enumerable.Range(0, expected.Rows).Except(lower))
        {
            Assert.Equal(expected["Fit"][row], found["Fit"][row], 5e-3);
            if (!(expected["margin"][row] > 0.02))
                continue;
            Assert.Equal(expected["Fit_b_had_index"][row], found["Fit_b_had_index"][row]);
            Assert.Equal(expected["Fit_b_lep_index"][row], found["Fit_b_lep_index"][row]);
            Assert.Equal(expected["Fit_m_top"][row], found["Fit_m_top"][row], 0.05);
            Assert.Equal(1, found["Fit_m_top_error"][row] / expected["Fit_m_top_error"][row], 0.01);
        }
    }

    [Fact]
    public void TheHostAndTwoThreadsGiveTheSameFits()
    {
        string assembly = folder.PathOf("fit.dll");
        Tool.Cli.Run("compile", "semileptonic", "-o", assembly).Succeeded();

        Assert.Equal(
            Tool.Cli.Run("run", "semileptonic", Events, "--momenta", "--threads", "1").Succeeded().Output,
            Tool.Host.Run(assembly, Events, "--momenta", "--threads", "2").Succeeded().Output);
    }

    [Theory]
    [InlineData("-1,0", "In Fit, the sigma of px(a) is negative")]
    [InlineData("2,1.5", "In Fit, the correlation of px(a) and py(a) is not from -1 to 1")]
    public void AFaultyResolutionIsNamed(string inputs, string cause)
    {
        folder.Write("w.csv", $"a_e,a_px,a_py,a_pz,b_e,b_px,b_py,b_pz,sigma,rho\n40,40,0,0,42,-42,0,0,{inputs}\n");

        ToolResult result = InFolder.Run("run", "w.card", "w.csv");

        Assert.Contains("0,nan,invalid,81.97", result.Output);
        Assert.Contains(cause, result.Error);
    }

    [Fact]
    public void GenerateSmearsOnlyWhatTheFitMovesAndKeepsTheTruth()
    {
        var events = Csv.Parse(Generate("--smear-as Fit --input sigma=2 rho=1").Succeeded().Output);
        double[] Errors(string part) => [.. events["a_" + part].Zip(events["true_a_" + part], (read, truth) => read - truth)];

        Assert.Equal(2, Math.Sqrt(Errors("px").Average(error => error * error)), 0.15);
        Assert.Equal(Errors("px"), Errors("py"), (x, y) => Math.Abs(x - y) < 1e-9);
        Assert.All(Errors("pz"), error => Assert.Equal(0, error));
        Assert.All(events["b_e"], energy => Assert.Equal(40, energy, 1e-9));
    }

    [Theory]
    [InlineData("--smear-as Plain", "no variable 'Plain' with a 'fit' clause. Choose from Fit")]
    [InlineData("--smear-as Fit --input rho=0", "Give it, as in --input sigma=1")]
    [InlineData("--smear-as Fit --input sigma=-2 rho=0", "the sigma of px(a) is negative")]
    public void GenerateNamesWhatKeepsItFromSmearing(string options, string message)
    {
        ToolResult result = Generate(options);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains(message, result.Error);
    }

    private ToolResult Generate(string options) => InFolder.Run(["generate", "w.card", "--mass", "w=80", .. options.Split(' ')]);
}
