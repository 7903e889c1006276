using Optimass.Dsl.Explaining;
using Optimass.Dsl.Selecting;
using Optimass.Dsl.Semantics;
using Optimass.Dsl.Tests.Language;

namespace Optimass.Dsl.Tests.Selecting;

public sealed class ChoiceTests
{
    private const string Pair = """
        collection Jet
        visible a b c d from Jet
        chain u -> a b
        chain v -> c d

        """;

    [Theory]
    [InlineData("choose a b from Jet\nminimize mass(u)", "a<b")]
    [InlineData("choose a b c d from Jet\nminimize mass(u) + 2 * mass(v)", "a<b c<d")]
    [InlineData("choose a b c d from Jet\nminimize abs(mass(u) - mass(v))", "a<b a<c a<d c<d")]
    [InlineData("choose a b from Jet\nchoose c d from Jet\nparents u v", "a<b a<c a<d c<d")]
    [InlineData("choose a b from Jet\nchoose c d from Jet[:5]\nparents u v", "a<b c<d")]
    [InlineData("choose a b from Jet if a.tag > 0 and b.tag > 0\nminimize mass(u)", "a<b")]
    [InlineData("choose a b from Jet if a.tag > 0\nminimize mass(u)", "")]
    [InlineData("choose a b from Jet\nminimize mass(u) * a.tag", "")]
    [InlineData("choose a b from Jet\nminimize mass(u)\nrequire pt(a) >= pt(b)", "")]
    [InlineData("choose a b from Jet\nminimize delta_phi(a, b)", "")]
    [InlineData("choose a b from Jet\nminimize abs(delta_phi(a, b))", "a<b")]
    [InlineData("choose a b from Jet\nminimize (pt(a) - pt(b))^3", "")]
    [InlineData("choose a b from Jet\nminimize mass(u)\noutput x = pt(a)", "a<b")]
    [InlineData("choose a b from Jet\nminimize mass(u)\noutput x = pt(a)\nbest 2", "")]
    [InlineData("choose a b from Jet\nfit pt(j) +/- 0.1 * pt(j) for j in a b\nminimize chi2\nrequire mass(u) == 80", "a<b")]
    [InlineData("choose a b from Jet\nfit pt(a) +/- 5, pt(b) +/- 6\nminimize chi2\nrequire mass(u) == 80", "")]
    public void OnlyExchangesThatChangeNothingAreSkipped(string clauses, string expected)
    {
        BoundCard card = Frontend.Analyze($"{Pair}variable V {{\n{clauses}\n}}", "card").Card!;
        var pairs = Exchanges.OrderedPairs(card, card.Variables[0]).Select(pair => $"{pair.First}<{pair.Second}");
        Assert.Equal(expected, string.Join(' ', pairs.Order(StringComparer.Ordinal)));
    }

    [Theory]
    [InlineData(Method.Newton)]
    [InlineData(Method.Paper)]
    public void BestGivesEachPairingOnceAndInOrder(Method method)
    {
        Model model = ToyRun.Compile(Pair + """
            variable V {
                choose a b c d from Jet
                maximize mass(u) + mass(v)
                output product = mass(u) * mass(v)
                best 5
            }
            """, scalar: true);
        ToyEvent[] events = [.. Enumerable.Range(0, 40).Select(seed => ToyEvent.Draw(new(seed))).Where(e => e.Jet.Length >= 4)];
        var run = new ToyRun(model, events, new() { Method = method });

        Assert.Contains(events, each => each.Jet.Length == 4);
        foreach (var (row, each) in events.Index())
        {
            Toy[] jets = each["Jet"];
            Toy[][] pairs = [.. from a in jets from b in jets where a.Index < b.Index select new[] { a, b }];
            double[] expected =
            [
                .. (from u in pairs
                    from v in pairs
                    where u[0].Index < v[0].Index && !u.Intersect(v).Any()
                    select Toy.MassOf(u) + Toy.MassOf(v)).OrderDescending().Take(5),
            ];
            Assert.Equal(expected.Length, run["V_count"][row]);
            for (int k = 0; k < 5; k++)
            {
                string stem = k == 0 ? "V" : $"V_{k + 1}";
                Toy Jet(string label) => jets.FirstOrDefault(jet => jet.Index == run[$"{stem}_{label}_index"][row], Toy.Absent);
                Assert.Equal(k < expected.Length ? expected[k] : double.NaN, run[stem][row], 1e-7);
                Assert.Equal(Toy.MassOf(Jet("a"), Jet("b")) * Toy.MassOf(Jet("c"), Jet("d")), run[$"{stem}_product"][row], 1e-5);
            }
        }
    }

    /// <summary>The first variable that chooses does so while events are selected, and the others on a second visit.</summary>
    [Fact]
    public void ManyBlocksOfAssignmentsGiveThePlainLoopsValuesWhicheverVariableIsFirst()
    {
        Model model = ToyRun.Compile("""
            collection Jet
            let jets = [j for j in Jet if pt(j) > 15 GeV]
            visible a b from jets
            let pair = mass(a + b)
            select count(jets) != 3
            output hardest = pair
            variable Plain { minimize pair }
            variable Least {
                choose a b from jets if a.tag > 0
                minimize pair
            }
            variable Most {
                choose b from jets
                maximize pair
            }
            """);
        ToyEvent[] events = [.. Enumerable.Range(0, 6000).Select(seed => ToyEvent.Draw(new(seed)))];
        ToyRun all = new(model, events, new() { Threads = 2 }), alone = new(model, events, new() { Variables = ["Most"] });

        int assignments = 0;
        foreach (var (row, each) in events.Index())
        {
            Toy[] jets = [.. each["Jet"].Where(jet => jet.Pt > 15).OrderByDescending(jet => jet.Pt)];
            double hardest = jets.Length < 2 ? double.NaN : Toy.MassOf(jets[0], jets[1]);
            jets = jets.Length is < 2 or 3 ? [] : jets;
            double[] tagged = [.. from a in jets from b in jets where a.Tag > 0 && !a.Is(b) select Toy.MassOf(a, b)];
            double most = jets.Skip(1).Select(b => Toy.MassOf(jets[0], b)).DefaultIfEmpty(double.NaN).Max();
            assignments += tagged.Length;
            Assert.Equal(
                [hardest, jets is [] ? double.NaN : hardest, tagged.DefaultIfEmpty(double.NaN).Min(), most, most],
                [all["hardest"][row], all["Plain"][row], all["Least"][row], all["Most"][row], alone["Most"][row]],
                (x, y) => ToyRun.Agree(x, y, 1e-6));
            Assert.Equal(jets is [] ? all.StatusOf("Plain", row) : tagged is [] ? Status.Unmatched : Status.Global,
                all.StatusOf("Least", row));
        }

        Assert.True(assignments > 3 * Solving.EventBlock.Capacity);
    }

    [Fact]
    public void AnEventPastTheLimitIsInvalidAndTheOthersAreSolved()
    {
        Model model = ToyRun.Compile(Pair + """
            variable V {
                choose a b c d from Jet
                minimize pt(a) + 2 * pt(b) + 3 * pt(c) + 4 * pt(d)
            }
            """);
        static ToyEvent With(int jets) => new([.. Enumerable.Range(1, jets).Select(pt => new Toy(pt, 0, pt, 0))], []);

        // 23 jets have 212,520 assignments, and 24 have 255,024.
        var run = new ToyRun(model, [With(12), With(24), With(5000), With(23), With(4)]);

        Assert.Equal([20, double.NaN, double.NaN, 20, 20], run["V"], (x, y) => ToyRun.Agree(x, y));
        Assert.Equal([3, double.NaN, double.NaN, 3, 3], run["V_a_index"]);
        Assert.Equal(Status.Invalid, run.StatusOf("V", 2));
        Assert.Contains("more than 250000 ways", run.Notes.Causes[1]);
    }

    [Fact]
    public void ExplainShowsTheSelectionTheExchangeAndTheDegreesOfFreedom()
    {
        BoundCard card = Cards.Bind(File.ReadAllText(Repository.PathOf("tests/reference/semileptonic.card")));
        string text = Explanation.Of(card, card.Variables);

        Assert.Matches(@"Jet_pt Jet_eta Jet_phi Jet_mass Jet_btag +lists", text);
        Assert.Matches(@"select +1: count\(leptons\) == 1\n +2: count\(jets\) >= 4\n", text);
        Assert.Contains("so q1 takes an earlier object than q2", text);
        Assert.Contains("degrees of freedom: 2 ", text);
        Assert.Contains("Fit_m_top_error Fit_b_had_index", text);
    }
}
