using Parquet.Schema;
using static Optimass.Events.Tests.Samples;

namespace Optimass.Events.Tests;

public class ParquetTests
{
    private static readonly DataField Single = new DataField<float>("single"), Id = new DataField<long>("id"),
        Small = new DataField<short?>("small"), Label = new DataField<string>("label"),
        Jets = new DataField<IEnumerable<int>>("jets");

    private static byte[] Mixed => Samples.ParquetFile(extra: [Single, Id, Small, Label, Jets], more: async (group, range) =>
    {
        int[] rows = Enumerable.Range(0, Rows.Length).ToArray()[range];
        await group.WriteAsync<float>(Single, rows.Select(row => row + 0.5f).ToArray());
        await group.WriteAsync<long>(Id, rows.Select(row => long.MaxValue - row).ToArray());
        await group.WriteAsync<short>(Small, rows.Select(row => row == 1 ? (short?)null : (short)-row).ToArray());
        await group.WriteAsync(Label, [.. rows.Select(row => row == 0 ? null : $"τ{row}")]);
        await group.WriteAsync<int>(Jets, rows, new int[rows.Length]);
    });

    /// <summary>
    /// Written by Arrow's Rust library with version 2 pages, which Parquet.Net cannot write, and gzipped:
    /// the double x = 1.5, -2, 3; the float16 half = 0.5, null, -1024; and the boolean flag = true, false, true.
    /// </summary>
    private static byte[] FromArrow => Convert.FromBase64String("""
        H4sIAAAAAAACA3WSwW7TQBCGx667iqoqqlB35ZV86CW+IAqUIrWVKzpNWjdARBKpioJQiKlSu1JKwSmEI+pD9CF4Ao6c+iQ8BEIcmNld014YeX
        d+7377z6zsLvYfSyE35eYbSmBGIOEegPDAxK9nNsMPm2p7BG3IDeZ9GnXHLyx+9QIffGZYBfb81k9iVuRKZS/+2TO5sKgjVZNjRZpUIUdO3Xgy
        YSkD/fJoOSvLi/nb2UkxOc+kALnU8EPvC5jafhgU2fR0+odpoI3gdJrloISOdBJDJJd0A4QmXtKiGqtxXGtHphvqQF35chUYq+uGqGtrZsiRGs
        WFIeuGvK5I0JL8TBkDJiqJbzxDCkN+86UC9dtTIq5RWuUbhcvY778a7NhLhN/9hxz3kaOHNl4gzrGZ43Neooy473Z69I7YRrtUZYoOjeYdE55b
        Q7Y+NO9zZ3CQtrCKVof3zfn09Ww4OLEE4jGbtnLsOre2K3LM02F1vNfpufoHt627ftKieJcOK7/Bf/wMcHTrN3QqRcxxP+dsonnXemLk7i6E+k
        NWfvw0uXxQztY+T8rZ2cX7tafb60/WH+kkArAP7NCX6NLf/Re3e9uS4gIAAA==
        """);

    [Fact]
    public void HalfPrecisionIsRead()
    {
        Reading reading = Reading.Of(FromArrow, new() { Keep = ["half"] }, BareCard.Of([], systems: [], inputs: ["x", "half"]))
            .Gives([[1.5, 0.5], [], [3, -1024]], 0, 1);
        Assert.Equal(["0.5", "", "-1024"], reading.Kept.Select(row => row[0]));
    }

    [Fact]
    public void RunsOfBooleansAreRead() =>
        Reading.Of(FromArrow, model: BareCard.Of([], systems: [], inputs: ["flag"])).Gives([[1], [0], [1]]);

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(100)]
    public void RowGroupsOfAnySizeGiveTheSameBits(int size) => Reading.Of(Samples.ParquetFile(size)).Gives(Rows);

    [Fact]
    public void ARowGroupTooLargeForMemoryGivesTheSameBits()
    {
        double[][] rows = [.. Enumerable.Range(0, 230_000).Select(i => Rows[i % Rows.Length])];
        var options = new ReadOptions { Shard = new Shard(3, 997), Keep = ["met_py"] };
        Reading reading = Reading.Of(Samples.ParquetFile(225_000, rows), options).Gives([.. rows.Where((_, i) => i % 997 == 3)]);
        Assert.Equal(reading.Rows.Select(row => Digits(row[^1])), reading.Kept.Select(cells => cells[0]));
    }

    [Fact]
    public void FloatsAndIntegersAreNumbersAndANullIsInvalid()
    {
        Reading reading = Reading.Of(Mixed, model: BareCard.Of([], systems: [], inputs: ["single", "small"]));
        reading.Gives([.. Rows.Select((_, row) => new[] { row + 0.5, -row })], 0, 1);
        Assert.StartsWith("standard input: row 2, column small:", Assert.Single(reading.Faults), StringComparison.Ordinal);
    }

    [Fact]
    public void AStructsFieldsAndDecimalsAreColumns()
    {
        DataField x = new DataField<decimal>("px"), y = new DataField<int>("py");
        byte[] file = ParquetFile(rows: Rows[..1], extra: [new StructField("miss", x, y)], more: async (group, _) =>
        {
            await group.WriteAllPartsAsync<decimal>(x, new[] { -1.25m }, new[] { x.MaxDefinitionLevel }, null, default);
            await group.WriteAllPartsAsync<int>(y, new[] { 7 }, new[] { y.MaxDefinitionLevel }, null, default);
        });
        Reading.Of(file, model: BareCard.Of([], systems: ["miss"])).Gives([[-1.25, 7]]);
    }

    [Fact]
    public void KeptCellsAreExact()
    {
        Reading reading = Reading.Of(Mixed, new() { Keep = ["id", "small", "label", "single"] }).Gives(Rows);
        Assert.Equal(["9223372036854775807", "0", "", "0.5"], reading.Kept[0]);
        Assert.Equal(["9223372036854775806", "", "τ1", "1.5"], reading.Kept[1]);
    }

    [Fact]
    public void AColumnOfAnotherKindIsRefusedOnlyIfItIsNeeded()
    {
        Reading.Of(Mixed, model: BareCard.Of([], systems: [], inputs: ["jets"]))
            .Gives([.. Rows.Select((_, i) => new double[] { i })]);
        Reading.Of(Mixed, model: BareCard.Of([], inputs: ["label"])).Fails("'label' does not hold numbers");
    }

    [Fact]
    public void OnlyTheNeededColumnsAreRead()
    {
        // The first column's first page follows the four bytes of the signature.
        byte[] damaged = Samples.ParquetFile();
        damaged.AsSpan(4, 16).Fill(0xff);
        Reading.Of(damaged).Fails("row group 1 of 2");
        Reading.Of(damaged, model: BareCard.Of([])).Gives([.. Rows.Select(row => row[16..])]);
    }
}
