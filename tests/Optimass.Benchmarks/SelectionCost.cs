using Optimass.Dsl;
using Optimass.Dsl.Emit;
using Optimass.Events;
using Optimass.Newton;
using Optimass.Solving;

namespace Optimass.Benchmarks;

/// <summary>What dilepton.card costs in memory: its selection, and its choice beside the same assignments as flat rows.</summary>
internal static class SelectionCost
{
    private const string Flat = """
        visible l1 l2 b1 b2
        invisible v1 v2
        chain t1 -> b1 (w1 -> l1 v1)
        chain t2 -> b2 (w2 -> l2 v2)
        variable M2CC {
            parents t1 t2
            require mass(t1) == mass(t2), mass(w1) == mass(w2)
        }
        """;

    /// <summary>Few enough that the assignments of one batch fit into one block.</summary>
    private const int BatchSize = 2048;

    /// <param name="file">Events such as those of nanoaod.py. The first batches only let the JIT finish.</param>
    public static void Run(string file)
    {
        const int Unmeasured = 5, Measured = 100;
        Model model = Compile(File.ReadAllText(Repository.PathOf("tests/reference/dilepton.card")));
        Calculator whole = model.CreateCalculator(), flat = Compile(Flat).CreateCalculator();
        var (plan, rows) = (new RunPlan(model, new() { Variables = ["M2CC"] }), new Candidates());
        var stage = new SelectionStage(plan, model.Card.CreateSelectionKernel()!, rows);
        Memory<double>[] results = [.. whole.ResultColumns.Select(_ => new double[8 * BatchSize].AsMemory())];
        List<double[]> times = [];

        using var source = new EventSource(model, [file], new());
        for (var batch = new EventBatch(BatchSize); times.Count < Unmeasured + Measured && source.Fill(batch, BatchSize);)
        {
            EventSource.Complete(batch);
            var call = new Call([.. batch.Inputs.Columns], batch.Inputs.Collections, results, null);
            TimeSpan[] Clocks() => [whole.SelectionTime, .. whole.Times.Select(each => each.Time), flat.Times.Single().Time];
            TimeSpan[] before = Clocks();
            whole.Run(call.Inputs, call.Collections, results, batch.Count);
            stage.Load(call, 0, batch.Count);
            for (int next = 0; next < stage.Count;)
            {
                next = stage.Fill(plan.Reported[0], next);
                flat.Run([.. rows.Columns], results[..2], rows.Rows);
            }

            times.Add([.. Clocks().Zip(before, (after, start) => (after - start).TotalMicroseconds / batch.Count)]);
        }

        Console.WriteLine("\n| dilepton.card in memory | µs an event, rejected or not |\n|---|--:|");
        string[] names = ["the selection", "MT2", "M2CC with choose", "its assignments as flat rows"];
        foreach (var (i, name) in names.Index())
        {
            double[] sorted = [.. times.Skip(Unmeasured).Select(row => row[i]).Order()];
            Console.WriteLine($"| {name} | {sorted[sorted.Length / 2]:0.000} |");
        }
    }

    private static Model Compile(string card) =>
        Compiler.Compile(card, "benchmark", new EmitOptions(null, [LaneWidth.Best], Scalar: false)).Model!;
}
