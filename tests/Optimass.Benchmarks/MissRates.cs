using System.Diagnostics;
using Optimass.Dsl;
using Optimass.Dsl.Generation;

namespace Optimass.Benchmarks;

/// <summary>Judges the default search by branch and bound, on toy events for each flat card of the library.</summary>
internal static class MissRates
{
    /// <summary>Blocks start small, so that a slow variable ends near its time.</summary>
    private const int FirstBlock = 16, LargestBlock = 50_000;

    private static readonly GeneratorSettings LostW = Toys(new(380, 800), 120, 0.1, ("t1 t2", 173), ("w1 w2", 80.4));
    private static readonly GeneratorSettings Higgs = Toys(null, 60, 0.02, ("h", 125), ("w1", 80.4), ("w2", 35));
    private static readonly GeneratorSettings Taus = Toys(null, 0, 0, ("total", 10.58), ("y1 y2", 1.777), ("a1 a2", 0.775));

    private static readonly Dictionary<string, GeneratorSettings> Samples = new()
    {
        ["ttbar"] = Workload.Detector,
        ["m2cr"] = Workload.Detector,
        ["mt2"] = Toys(new(170, 500), 60, 0.02, ("y1 y2", 80.4)),
        ["mct2"] = Toys(new(1050, 1500), 150, 0.1, ("y1 y2", 500), ("x1 x2", 100)),
        ["m2c"] = Toys(new(320, 600), 80, 0.02, ("y1 y2", 150), ("x1 x2", 100), ("a1 a2", 25)),
        ["smin"] = Toys(null, 150, 0.1, ("system", 500), ("vis", 250)),
        ["mt2w"] = LostW,
        ["amt2"] = Toys(new(380, 800), 120, 0.1, ("t1 t2", 173), ("w2", 80.4)),
        ["topness"] = LostW,
        ["mtstar"] = Higgs,
        ["higgsness"] = Higgs,
        ["m2cons"] = Toys(null, 60, 0, ("total", 125), ("y1 y2", 1.777), ("a1 a2", 0.775)),
        ["m2cons_ee"] = Taus with { Boost = 0 },
        ["m2vertex"] = Taus,
        ["belle"] = Toys(null, 0, 0, ("total", 10.58), ("tau1 tau2", 1.777), ("alpha", 0.5), ("h", 1.2)) with { Boost = 0 },
        ["collinear"] = Toys(null, 200, 0.02, ("h", 125), ("tau1 tau2", 1.777), ("a1 a2", 0.775)),
        ["wnu"] = Toys(null, 100, 0.05, ("w", 80.4)),
        ["top_solutions"] = Toys(null, 120, 0.05, ("pair", 500), ("t1 t2", 172.5), ("w1 w2", 80.4), ("b1 b2", 4.7)),
        ["multibody"] = Toys(new(2000, 3000), 300, 0, ("a1 a2", 1000), ("b1 b2", 600), ("c1 c2", 300), ("x1 x2", 100)),
    };

    /// <param name="chosen">Cards, or CARD.VARIABLE; none for all.</param>
    /// <param name="events">How many for each variable.</param>
    /// <param name="seconds">A variable that takes longer gets fewer.</param>
    /// <param name="folder">Where to keep the events that the default search misses, if anywhere.</param>
    public static void Run(string[] chosen, int events, double seconds, string? folder)
    {
        Console.WriteLine("| card | variable | events | `local` | missed | by over 1 | wrongly `infeasible` | `failed` "
            + "| no proof with `--prove` | µs an event | with `--prove` |\n|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach (string[] name in (chosen.Length > 0 ? chosen : [.. Samples.Keys]).Select(each => each.Split('.')))
        {
            if (CardLibrary.Find(name[0]) is not { } card || !Samples.TryGetValue(name[0], out GeneratorSettings? toys))
                throw new OptimassException($"There are no toys for '{name[0]}'. Choose from {string.Join(' ', Samples.Keys)}.");
            var workload = new Workload(card, toys);
            foreach (string variable in name.Length > 1 ? name[1..] : workload.Model.Variables)
            {
                string? misses = folder is null ? null : Path.Combine(folder, $"{name[0]}.{variable}.csv");
                if (Judge(workload, variable, events, seconds, misses) is { } figures)
                    Console.WriteLine($"| `{name[0]}` | `{variable}` | {figures} |");
            }
        }
    }

    /// <summary>Null if branch and bound does not apply.</summary>
    private static string? Judge(Workload workload, string variable, int most, double seconds, string? misses)
    {
        Calculator plain = workload.Model.CreateCalculator(new() { Variables = [variable] });
        Calculator proving = workload.Model.CreateCalculator(new() { Variables = [variable], Prove = true });
        if (proving.Notices.Count > 0)
            return null;

        // This lets the JIT finish.
        workload.Events(FirstBlock).Through(proving);
        bool isMaximum = Array.Find(workload.Model.Layout.Variables, each => each.Name == variable)!.IsMaximum;
        double unreachable = isMaximum ? double.NegativeInfinity : double.PositiveInfinity;
        var (counts, cpu, done) = (new long[6], new TimeSpan[2], 0);
        List<string> missed = [string.Join(',', workload.Model.InputColumns)];
        for (int size = FirstBlock; done < most && cpu[1].TotalSeconds < seconds; size = Math.Min(done, LargestBlock))
        {
            NumberTable events = workload.Events(Math.Min(size, most - done), first: done);
            NumberTable Timed(int clock, Calculator calculator)
            {
                TimeSpan start = Process.GetCurrentProcess().TotalProcessorTime;
                NumberTable results = events.Through(calculator);
                cpu[clock] += Process.GetCurrentProcess().TotalProcessorTime - start;
                return results;
            }

            var (before, after) = (Timed(0, plain), Timed(1, proving));
            for (int row = 0; row < events.Rows; row++, done++)
            {
                var (was, now) = ((Status)before[variable + "_status"][row], (Status)after[variable + "_status"][row]);
                double gain = Math.Abs(before[variable][row] - after[variable][row]);
                bool isMiss = gain > 1e-3 + 1e-6 * Math.Abs(after[variable][row]);
                bool wasFeasible = was == Status.Infeasible && now != Status.Infeasible;
                bool isOpen = now != Status.Global && after[variable + "_bound"][row] != unreachable;
                bool[] kinds = [was == Status.Local, isMiss, gain > 1, wasFeasible, was == Status.Failed, isOpen];
                for (int kind = 0; kind < kinds.Length; kind++)
                    counts[kind] += kinds[kind] ? 1 : 0;
                if (misses is not null && kinds.AsSpan(1).Contains(true))
                    missed.Add(string.Join(',', workload.Model.InputColumns.Select(column => $"{events[column][row]:R}")));
            }
        }

        if (misses is not null && missed.Count > 1)
            File.WriteAllLines(misses, missed);
        return string.Join(" | ", [
            $"{done:N0}", $"{counts[0] / (double)done:0.##%}", .. counts[1..].Select(count => $"{count:N0}"),
            .. cpu.Select(time => $"{time.TotalMicroseconds / done:#,0.0}")]);
    }

    /// <summary>Every visible is smeared alike.</summary>
    private static GeneratorSettings Toys(Interval? sqrtS, double recoil, double smear, params (string, double)[] masses) => new()
    {
        Masses = Workload.ByLabel(masses),
        Resolutions = new Dictionary<string, double> { [Workload.EveryVisible] = smear },
        SqrtS = sqrtS,
        Recoil = new(0, recoil),
        Boost = new(-1.5, 1.5),
    };
}
