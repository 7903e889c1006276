namespace Optimass.Dsl.Tests;

public sealed class TypedCollectionTests
{
    /// <summary>The names of the fields are those that the generated struct would like to use itself.</summary>
    private const string Card = """
        model Softest
        collection Jet
        select count(Jet) > 1
        output n = count(Jet), missed = pt(met)
        visible j from Jet
        variable V {
            choose j from Jet if j.offsets > 0 or j.Columns > 0
            minimize pt(j)
            best 3
        }
        """;

    [Fact]
    public void OneEventAndManyTakeCollectionsAndGiveIndicesOutputsAndTheNextMinima() => UserProgram.Run("""
        using Optimass;
        using Optimass.Cards;
        using Xunit;

        double[] pt = [30, 10, 20], zeros = [0, 0, 0], tags = [1, 0, 1];
        var card = new Softest();
        var jets = new Softest.JetColumns(pt, zeros, zeros, default, offsets: tags, Columns: zeros);
        var one = card.V(jets, met: new(3, 4));
        Assert.Equal((20.0, 2, Status.Global), (one.Value, one.j_index, one.Status));
        Assert.Equal((30.0, 0), (Assert.Single(one.Next).Value, one.Next[0].j_index));
        Assert.Equal((3.0, 5.0), (card.Outputs(jets, new(3, 4)).n, card.Outputs(jets, new(3, 4)).missed));

        // Enough events for several stretches. Every other one has a single jet.
        int count = 40_000;
        int[] offsets = [.. Enumerable.Range(0, count + 1).Select(i => i / 2 * 3 + i % 2)];
        double[] px = [.. Enumerable.Range(1, offsets[^1]).Select(i => (double)i)], none = new double[px.Length];
        var many = Softest.JetColumns.Cartesian(px, px, none, none, offsets: px, Columns: none, offsets_: offsets);
        var results = new Softest.VResult[count];
        card.V(many, new MissingPtColumns(none.AsSpan(0, count), none.AsSpan(0, count)), results);
        Assert.Equal((Status.Rejected, -1, 0), (results[^2].Status, results[^2].j_index, results[^2].Next.Count));
        Assert.Equal((px[^2], 0), (results[^1].Value, results[^1].j_index));
        Assert.Throws<ArgumentException>(() => card.V(many, new(3, 4)));
        Assert.Throws<ArgumentException>(() => card.V(many, default(MissingPtColumns), results.AsSpan(0, 0)));
        """, Compiler.Compile(Card).Require().Image);
}
