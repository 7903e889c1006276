using Optimass.Dsl.Semantics;

namespace Optimass.Dsl.Tests.Language;

/// <summary>What the binder hands on of collections and fits.</summary>
public class BindingTests
{
    private const string Lists = "collection Jet Muon\nparam k = 1\noutput used = k * count(Jet + Muon)\n";

    [Theory]
    [InlineData("1 < k < 3", "1 < k and k < 3")]
    [InlineData("not k > 1 and k ≠ 2 or\n k < 0", "(not k > 1 and k != 2) or k < 0")]
    [InlineData("not (k > 1 and Jet[0].tight)", "not (k > 1 and Jet[0].tight != 0)")]
    [InlineData("Jet[-1].PT + pt(sum(Jet[1:]))", "pt(Jet[-1]) + pt(sum(x for x in Jet[1:]))")]
    [InlineData("count([j * k / 2 for j in Jet by j.btag][:2])", "count([1 * k / 2 * j for j in Jet by j.btag][:2])")]
    [InlineData("max([k.score for k in Jet])", "max(k.score for k in Jet)")]
    [InlineData("count(j for j in Jet + Muon if j.index < 2)", "count([j for j in Jet + Muon if j.index < 2])")]
    public void AnExpressionIsReadAsPythonReadsIt(string written, string meant) =>
        Assert.Equal(meant, CardText.Of(Cards.Bind($"{Lists}output x = {written}").Outputs[1].Value));

    [Fact]
    public void ACollectionIsAskedOnlyForTheFieldsThatCanReachIt()
    {
        BoundCard card = Cards.Bind("""
            collection Jet Muon Tau
            let unused = Jet[0].area
            let tagged = b.btag
            visible b from Jet
            visible l from [m for m in Muon if m.iso < 5 GeV]
            variable V {
                choose b from Tau
                minimize tagged + l.charge + l.index
            }
            """);
        Assert.Equal(
            ["Jet: ", "Muon: iso 1, charge 0", "Tau: btag 0"],
            card.Collections.Select(list => $"{list}: {string.Join(", ", list.Fields.Select(f => $"{f.Name} {f.Dimension}"))}"));
        Assert.Equal(["b.btag", "l.charge", "l.index"], card.Variables[0].Derived.Select(number => number.Name));
    }

    [Fact]
    public void AFieldOfAPermutedLabelNeedsAColumnOfEachPartner() => Assert.Equal(
        ["a_sigma 1", "c_sigma 1"],
        Cards.Bind("visible a b c d\nvariable V { permute (a b) (c d)\nminimize pt(a) + a.sigma }")
            .Inputs.Select(input => $"{input.Name} {input.Dimension}"));

    [Fact]
    public void NumbersThatPrintAlikeStayApart() => Assert.Equal(2, Cards.Bind(
        "input id\nvariable V { minimize (id == 12345678901234) + (id == 12345678901235) + (id == 12345678901234) }")
        .Variables[0].Derived.DistinctBy(number => number.Name).Count());

    [Theory]
    [InlineData("", false)]
    [InlineData("missing ptmiss of w", false)]
    [InlineData("missing met of w balances l", false)]
    [InlineData("missing met = met + l", true)]
    [InlineData("missing lost = 0 * l", true)]
    public void MetHasColumnsOfItsOwnOnlyIfNoSystemGivesIt(string line, bool reads) => Assert.Equal(
        reads,
        Cards.Bind($"visible l\ninvisible v\nchain w -> l v\n{line}\nvariable V {{ minimize mass(w) + pt(met) }}").ReadsMet);

    [Fact]
    public void AResultHasItsVariablesDimensionWhereverItStands()
    {
        const string Card = "visible a\noutput ratio = B.p4_px / A^2\nvariable A { minimize B }\n"
            + "variable B { maximize pt(a)\noutput p4 = a }\n";
        BoundCard card = Cards.Bind(Card);
        Assert.Equal((-1, 1), (card.Outputs[0].Dimension, card.Variables[0].Dimension));
        Assert.Equal(["B"], card.Variables[0].Prerequisites);
        Assert.Equal("OM405", Cards.Codes(Card + "output wrong = log(A)"));
    }

    [Fact]
    public void AVariableMayBeCalledChi2() => Assert.Empty(
        Cards.Bind("visible a\nvariable chi2 { fit pt(j) ± 1 for j in a\nminimize chi2 }\noutput x = chi2")
            .Variables[0].Prerequisites);

    [Theory]
    [InlineData("visible a b,\nvariable V { minimize a }", "OM101 OM402")]
    [InlineData("visible a\nvariable V { minimize mass(A) + pt(a }", "OM201 OM106")]
    [InlineData("visible a\nlet x = a $ 2\nvariable V { minimize x }", "OM102")]
    public void AFaultyStatementIsStillBoundButNothingIsGuessedFromIt(string card, string codes) =>
        Assert.Equal(codes, Cards.Codes(card));
}
