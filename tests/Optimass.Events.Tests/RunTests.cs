using System.Text;
using Optimass.Events.Output;
using Optimass.Events.Running;
using Optimass.Events.Tables;
using Parquet;
using static Optimass.Events.Tests.Samples;

namespace Optimass.Events.Tests;

/// <summary>Whole runs of a card without variables, whose results are the event numbers and the kept columns.</summary>
public sealed class RunTests : IDisposable
{
    private static readonly double[][] Many = [.. Draw(3000).Select(RowOf)];

    private readonly TempFolder folder = new();
    private readonly List<string> notes = [];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void SeveralFilesComeOutInOrderOnAnyThreads(int threads)
    {
        string[] inputs =
            [folder.Write("a.csv", Table(rows: Many)), folder.Write("b", Of("lhe.gz")), folder.Write("c", Of("parquet"))];
        Assert.Equal(
            "event,met_py\n" + string.Concat(Many.Concat(Rows).Concat(Rows).Select((row, i) => $"{i},{row[^1]}\n")),
            Run(new() { Inputs = inputs, Options = new() { Threads = threads }, Reading = new() { Keep = ["met_py"] } }));
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("lhe")]
    [InlineData("parquet")]
    public void EveryEventFallsInOneShardAndKeepsItsNumber(string format)
    {
        string input = folder.Write("events", Of(format));
        string[] Lines(Shard shard) =>
            Run(new() { Inputs = [input, input], Reading = new() { Shard = shard, Keep = ["b1_e"] } }).Split('\n')[1..^1];
        string[] all = Lines(Shard.Whole);
        Assert.All(Enumerable.Range(0, 5), i => Assert.Equal(all.Where((_, n) => n % 5 == i), Lines(new Shard(i, 5))));
        Assert.Empty(Lines(new Shard(12, 13)));
    }

    [Fact]
    public void AScanGivesARowForEachEventAndValue()
    {
        string results =
            Run(new() { Inputs = [folder.Write("a.csv", Table(rows: Rows[..2]))], Scan = Scan.Parse("m", "0.1:0.35:0.1") });
        Assert.Equal("event,m\n0,0.1\n0,0.2\n0,0.3\n1,0.1\n1,0.2\n1,0.3\n", results);
        Assert.Equal([2, 1, 0], Scan.Parse("m", "2:0:-1").Values);
        Assert.All(["0:1", "0:1:0", "1:0:1", "0:1:1e-9", "a:1:1", "0:1e25:1e24"], range =>
            Assert.Throws<FormatException>(() => Scan.Parse("m", range)));
    }

    [Fact]
    public void KeptTextIsQuotedAndNeverAFormula()
    {
        string[] cells = ["=1+1", "-2+3", "-2.5", "\"a,\"\"b\"\"\nc\"", "@x", "x;=1"];
        string input = folder.Write("a.csv", Csv.EachLine((line, i) => line + "," + (i == 0 ? "event" : cells[i - 1])));
        Assert.Equal(
            "event,input_event\n0,\"'=1+1\"\n1,\"'-2+3\"\n2,-2.5\n3,\"a,\"\"b\"\"\nc\"\n4,\"'@x\"\n5,\"x;=1\"\n",
            Run(new() { Inputs = [input], Reading = new() { Keep = ["event"] } }));
    }

    [Theory]
    [InlineData("out.csv", "event,")]
    [InlineData("out.tsv", "event\t")]
    [InlineData("out.csv.gz", "\x1f")]
    [InlineData("out.parquet", "PAR1")]
    [InlineData("out.parquet.gz", "\x1f")]
    public void TheNamePicksTheFormatAndResultsReadBack(string name, string start)
    {
        Run(new()
        {
            Inputs = [folder.Write("a.csv", Table(rows: Many))],
            Output = folder.PathOf(name),
            Reading = new() { Keep = ["l1_pz"] }
        });
        Assert.StartsWith(start, File.ReadAllText(folder.PathOf(name)), StringComparison.Ordinal);
        using var table = ResultTable.Open(folder.PathOf(name));
        Assert.Equal(["event", "l1_pz"], table.Columns);
        Assert.Equal([[.. Many.Select(row => row[11])], [.. Many.Select((_, i) => (double)i)]], table.Read("l1_pz", "event"));
        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
    }

    [Fact]
    public async Task ParquetGivesKeptColumnsTheNarrowestSafeType()
    {
        string Cells(int i) => $",{i},{i / 2.0},00{i},{(i == 1 ? "0.5" : long.MaxValue - 1)}";
        string input = folder.Write("a.csv", Csv.EachLine((line, i) => line + (i == 0 ? ",n,x,zip,big" : Cells(i))));
        Run(new()
        {
            Inputs = [input],
            Output = folder.PathOf("out.parquet"),
            Reading = new() { Keep = ["n", "x", "zip", "big"] }
        });
        Type text = typeof(ReadOnlyMemory<char>);
        Assert.Equal(
            [typeof(long), typeof(long), typeof(double), text, text],
            (await ParquetReader.ReadSchemaAsync(folder.PathOf("out.parquet"))).DataFields.Select(field => field.ClrType));
    }

    [Fact]
    public void ParquetRefusesACellThatItsTypeWouldGarble()
    {
        string input =
            folder.Write("a.csv", "met_x,met_y,n\n" + string.Concat(Enumerable.Repeat("1,2,3\n", 140_000)) + "1,2,3.5\n");
        var request =
            new RunRequest { Inputs = [input], Output = folder.PathOf("out.parquet"), Reading = new() { Keep = ["n"] } };
        Assert.Contains(
            "'3.5'", Assert.Throws<OptimassException>(() => Run(request, BareCard.Of([]))).Message, StringComparison.Ordinal);
        using var partial = ResultTable.Open(Directory.GetFiles(folder.Root, "*.partial")[0]);
        Assert.Equal(140_000, partial.Read("n")[0].Count(n => n == 3));
    }

    [Fact]
    public void TheFirstFewInvalidEventsAreListedAndAllAreCounted()
    {
        string input = folder.Write(
            "a.csv", Table(rows: Many).EachLine((line, i) => i % 50 == 7 ? "x" + line : i % 50 == 3 ? "-" + line : line));
        using var run = EventRun.Start(BareCard.TopPair, new() { Inputs = [input], Options = new() { Threads = 3 } });
        RunSummary summary = run.Finish()!;
        Assert.Equal((3000, 120), (summary.Events, summary.Invalid));
        Assert.Equal(["4", "8", "54", "58", "104"], run.TakeNotes().SkipLast(1).Select(note => note.Text.Split(':')[1]));
    }

    [Fact]
    public void AFailedRunLeavesAnEarlierFileAndSavesWhatItHas()
    {
        string output = folder.Write("out.csv", "earlier");
        string input = folder.Write("a.csv", Table(rows: Many).WithCell(2002, 3, "x"));
        string message = Failure(new() { Inputs = [input], Output = output, Strict = true, Options = new() { Threads = 3 } });
        string partial = Assert.Single(Directory.GetFiles(folder.Root, "out.csv.*.partial"));
        Assert.StartsWith($"{input}:2002: column 3 (b1_py)", message, StringComparison.Ordinal);
        Assert.EndsWith(
            $"{output} is as it was. The results of the first 2000 events are in {partial}", message, StringComparison.Ordinal);
        Assert.Equal(("earlier", "1999"), (File.ReadAllText(output), File.ReadLines(partial).Last()));
    }

    [Theory]
    [InlineData("header", "There are no events in")]
    [InlineData("invalid", "6 of 6 are invalid. The first: ")]
    [InlineData("unmatched", "no final-state particle is left for l2 (pdg 11 13)")]
    public void ARunWithoutAUsableEventFailsAndSaysWhy(string kind, string reason)
    {
        string text = kind switch
        {
            "header" => Table(rows: []),
            "invalid" => Table(number: _ => "-999"),
            _ => LheText().Swap("\n 13 1", "\n 15 1"),
        };
        string message = Failure(new() { Inputs = [folder.Write("events", text)], Output = folder.PathOf("out.csv") });
        Assert.Contains(reason, message, StringComparison.Ordinal);
        Assert.Single(Directory.GetFiles(folder.Root));
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("quoted")]
    [InlineData("lhe")]
    [InlineData("hepmc2")]
    [InlineData("hepmc3")]
    [InlineData("lhco")]
    public void ReadingAndFormattingAllocateNothingPerEvent(string format)
    {
        const int Size = 1000;
        var layout = new ResultLayout(["met_px"], null, []);
        var options = new ReadOptions { Keep = layout.Kept };
        byte[] many = [.. Enumerable.Repeat(Of(format), Size).SelectMany(bytes => bytes)];
        using var source = new EventSource(BareCard.TopPair, [folder.Write("many", many)], options);
        var (batch, writer) = (new ResultBatch(Size, layout), new TableWriter(Stream.Null, layout, (byte)','));
        long least = long.MaxValue;
        for (int round = 0; round < 5; round++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.True(source.Fill(batch.Events, Size));
            EventSource.Complete(batch.Events);
            writer.Prepare(batch);
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        // The smallest object takes 24 bytes.
        Assert.Equal(Size, batch.Count);
        Assert.InRange(least, 0, 8 * Size);
    }

    [Fact]
    public void AnOutputThatIsALinkStaysOne()
    {
        string target = folder.Write("target.csv", "earlier");
        File.CreateSymbolicLink(folder.PathOf("link.csv"), target);
        Run(new() { Inputs = [folder.Write("a.csv", Table(rows: Rows[..1]))], Output = folder.PathOf("link.csv") });
        Assert.Equal("event\n0\n", File.ReadAllText(target));
    }

    [Fact]
    public void WrongNamesAreRefusedBeforeAnyWork()
    {
        string input = folder.Write("a.csv", Csv);
        Assert.Contains("no file 'b.csv'", Failure(new() { Inputs = [input, "b.csv"] }), StringComparison.Ordinal);
        Assert.Contains("is a folder", Failure(new() { Inputs = [folder.Root] }), StringComparison.Ordinal);
        Assert.Contains(
            "no folder", Failure(new() { Inputs = [input], Output = folder.PathOf("no/out.csv") }), StringComparison.Ordinal);
        Assert.Contains(
            "as .h5", Failure(new() { Inputs = [input], Output = folder.PathOf("out.h5") }), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, EnergyUnit.GeV, false)]
    [InlineData(40, EnergyUnit.GeV, false)]
    [InlineData(1000, EnergyUnit.GeV, true)]
    [InlineData(1000, EnergyUnit.MeV, false)]
    public void MomentaThatLookLikeMeVGetAWarning(double scale, EnergyUnit unit, bool warned)
    {
        Run(new()
        {
            Inputs = [folder.Write("a.csv", Table(number: value => Digits(scale * value)))],
            Options = new() { Unit = unit }
        });
        Assert.Equal(warned, notes.Exists(note => note.Contains("--unit MeV", StringComparison.Ordinal)));
    }

    [Fact]
    public void OneEventCanBePickedOut()
    {
        string[] inputs = [folder.Write("a.csv", Csv.WithCell(2, 1, "x")), folder.Write("b.lhe", LheText())];
        double[] Pick(int number) =>
            [.. EventSource.ReadOne(BareCard.TopPair, inputs, new(), number, _ => { }).Columns.Select(column => column[0])];
        Assert.Equal(Rows[4], Pick(10));
        Assert.Contains("'x' is not a number", Assert.Throws<OptimassException>(() => Pick(0)).Message, StringComparison.Ordinal);
        Assert.Contains("the input has 12", Assert.Throws<OptimassException>(() => Pick(12)).Message, StringComparison.Ordinal);
    }

    private string Run(RunRequest request, Model? model = null)
    {
        var output = new MemoryStream();
        using var run = EventRun.Start(model ?? BareCard.TopPair, request with { StandardOutput = output });
        run.Finish();
        notes.AddRange(run.TakeNotes().Select(note => note.ToString()));
        return Encoding.UTF8.GetString(output.ToArray());
    }

    private string Failure(RunRequest request) => Assert.Throws<OptimassException>(() => Run(request)).Message;
}
