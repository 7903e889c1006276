using Optimass.Dsl.Caching;

namespace Optimass.Dsl.Tests.Selecting;

/// <summary>Variables and outputs that use the results of others.</summary>
public sealed class OtherResultTests
{
    private const string Card = """
        input a
        output twice = 2 * First.x

        variable Third {
            unknown z = 0 GeV
            minimize abs(z - 1 GeV) + Second
        }

        variable Second {
            unknown y = 0 GeV
            maximize y
            require y <= First + First.x
        }

        variable First {
            unknown x = 0 GeV
            minimize x + 5 GeV
            require a <= x <= 10 GeV
            output x = x
        }

        variable Apart { minimize a }
        """;

    [Theory]
    [InlineData(EnergyUnit.GeV, 1)]
    [InlineData(EnergyUnit.MeV, 1000)]
    public void WhatAVariableUsesIsSolvedFirstEvenIfNotAskedFor(EnergyUnit unit, double perGeV)
    {
        var options = new RunOptions { Variables = ["Third"], Unit = unit };
        Model model = CardCache.Open(Card, "card", options, cache: null).Model;
        Calculator calculator = model.CreateCalculator(options);

        Assert.DoesNotContain("Apart", model.Variables);
        Assert.Equal(["twice", "Third", "Third_status"], calculator.ResultColumns.Select(column => column.Name));
        Assert.Equal([6 * perGeV, 11 * perGeV, 0], calculator.Run([3 * perGeV]), (x, y) => ToyRun.Agree(x, y, 1e-4));
        Assert.Equal([double.NaN, double.NaN, (int)Status.Infeasible], calculator.Run([11 * perGeV]));
    }

    [Fact]
    public void EachEventKeepsItsOwnOutputsBesideThoseThatUseResults()
    {
        Model model = ToyRun.Compile("""
            collection Jet
            let gap = pt(Jet[0]) - Softest
            select count(Jet) != 2
            visible j from Jet
            output n = count(Jet), gap = gap, hardest = pt(j), same = Softest == pt(j)
            variable Softest {
                choose j from Jet
                minimize pt(j)
            }
            """);
        static ToyEvent Of(params double[] pts) => new([.. pts.Select(pt => new Toy(pt, 0, 0, 0))], []);

        var run = new ToyRun(model, [Of(50, 30, 20), Of(70, 60), Of(), Of(90, 80, 70, 10), Of(32)]);

        Assert.Equal([3, 2, 0, 4, 1], run["n"]);
        Assert.Equal([50, 70, double.NaN, 90, 32], run["hardest"]);
        Assert.Equal([30, double.NaN, double.NaN, 80, 0], run["gap"], (x, y) => ToyRun.Agree(x, y));
        Assert.Equal([0, 0, double.NaN, 0, 1], run["same"]);
    }

    [Fact]
    public void AProblemIsGivenTheResultsThatItUses()
    {
        Model model = Compiler.Compile(Card).Model!;

        Assert.Equal(2 + 11, model.CreateProblem("Third", [3]).Objective.Value([3]), 1e-3);
        Assert.Throws<OptimassException>(() => model.CreateProblem("Third", [11]));
    }
}
