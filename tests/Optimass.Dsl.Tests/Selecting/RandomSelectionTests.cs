namespace Optimass.Dsl.Tests.Selecting;

/// <summary>Random cards against a plain loop.</summary>
public sealed class RandomSelectionTests
{
    /// <summary>More than a block, so that the events span two.</summary>
    private const int Events = 4200;

    private static readonly int Cards = int.TryParse(Environment.GetEnvironmentVariable("OPTIMASS_CARDS"), out int n) ? n : 12;

    [Fact]
    public void CutsOutputsLabelsAndChoicesAgreeWithAPlainLoop()
    {
        Dictionary<Status, int> seen = [];
        for (int seed = 0; seed < Cards; seed++)
        {
            foreach (Status status in Check(new Random(seed), seed % 2 == 0 ? EnergyUnit.GeV : EnergyUnit.MeV, seed))
                seen[status] = seen.GetValueOrDefault(status) + 1;
        }

        Assert.All([Status.Global, Status.Rejected, Status.Unmatched], status => Assert.True(seen[status] > 200));
    }

    private static IEnumerable<Status> Check(Random random, EnergyUnit unit, int seed)
    {
        var draw = new RandomSelection(random);
        string[] lets = [.. Enumerable.Range(0, 3).Select(_ => draw.Let(draw.List(random.Next(1, 3))))];
        Piece<bool>[] selects = [draw.Condition(1), draw.Condition(2)];
        Piece<double>[] outputs = [.. Enumerable.Range(0, 8).Select(i => draw.Number(1 + i % 3))];
        var (first, second, offered) = (draw.List(1), draw.List(0), draw.List(random.Next(2)));
        var (allowed, reported) = (draw.Condition(1, "a", "b", "c"), draw.Number(2, "a", "b", "c"));
        string card = $$"""
            collection Jet Lepton
            {{string.Join('\n', lets)}}
            select {{selects[0]}} or count(Jet) > 4
            select {{selects[1]}} or count(Lepton) > 1
            output {{string.Join(", ", outputs.Select((output, i) => $"out{i} = {output}"))}}
            visible a from {{first}}
            visible b c from {{second}}
            output held = b.index
            variable V {
                choose b c from {{offered}} if {{allowed}}
                minimize abs(mass(a + b) - 80 GeV) + 0.7 * mass(b + c) + pt(c) * (1 + c.tag)
                output extra = {{reported}}
            }
            """;
        ToyEvent[] events = [.. Enumerable.Range(0, seed == 0 ? Events : Events / 10).Select(_ => ToyEvent.Draw(random))];
        var run = new ToyRun(ToyRun.Compile(card), events, new() { Unit = unit });

        foreach (var (row, each) in events.Index())
        {
            void Expect(double expected, string column) => Assert.True(
                ToyRun.Agree(expected, run[column][row]),
                $"{column} of event {row} is {run[column][row]}, not {expected}:\n{card}");
            var at = new Where(each, []);
            foreach (var (i, output) in outputs.Index())
                Expect(output.Value(at), $"out{i}");
            Toy a = first.Value(at).FirstOrDefault(Toy.Absent);
            Toy[] matched = [.. second.Value(at).Where(toy => !toy.Is(a))];
            Toy[] free = [.. offered.Value(at).Where(toy => !toy.Is(a))];
            Expect(matched.FirstOrDefault(Toy.Absent).Index, "held");

            int passed = !(selects[0].Value(at) || each.Jet.Length > 4) ? 0
                : selects[1].Value(at) || each.Lepton.Length > 1 ? 2 : 1;
            var best = (
                from b in free
                from c in free
                let way = at.With("a", a).With("b", b).With("c", c)
                where passed == 2 && a != Toy.Absent && matched.Length >= 2 && !b.Is(c) && allowed.Value(way)
                let value = Math.Abs(Toy.MassOf(a, b) - 80) + 0.7 * Toy.MassOf(b, c) + c.Pt * (1 + c.Tag)
                select new { value, b, c, way }).MinBy(way => way.value);
            Status status = passed < 2 ? Status.Rejected : best is null ? Status.Unmatched : Status.Global;
            Assert.Equal(passed, run.Notes.Passed[row]);
            Expect((int)status, "V_status");
            Expect((unit == EnergyUnit.MeV ? 1000 : 1) * best?.value ?? double.NaN, "V");
            Expect(best?.b.Index ?? double.NaN, "V_b_index");
            Expect(best?.c.Index ?? double.NaN, "V_c_index");
            Expect(best is null ? double.NaN : reported.Value(best.way), "V_extra");
            yield return status;
        }
    }
}
