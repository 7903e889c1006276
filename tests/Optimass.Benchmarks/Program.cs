using System.CommandLine;
using Optimass;
using Optimass.Benchmarks;
using Optimass.Cli.Plotting;
using Optimass.Newton;

const string Variable = "M2CC_ab";
Option<int> size = new("--events") { Description = "Events for the fastest contestants.", DefaultValueFactory = _ => 1_000_000 };
Option<string[]> m2Peers = new("--m2cc") { Description = "NAME=COMMAND: a further M2CC program that behaves like baseline.cpp." };
Option<string[]> mt2Peers = new("--mt2") { Description = "NAME=COMMAND: the same, for MT2 of the whole chains." };
Option<string?> installed = new("--optimass") { Description = "An installed optimass, in place of this checkout's build." };
Option<string?> picture = new("--plot") { Description = "A .svg or .png of accuracy against time." };
Option<string?> selection = new("--selection") { Description = "Time only dilepton.card in memory, on this event file." };
Option<bool> proofs = new("--proofs") { Description = "Time only the proofs and the merged invisibles." };
Option<string[]> judged = new("--judge")
{
    Description = "Only count the default search's misses, on these cards or CARD.VARIABLE; by default on the library.",
    Arity = ArgumentArity.ZeroOrMore,
    AllowMultipleArgumentsPerToken = true,
};
Option<double> patience = new("--seconds") { Description = "For each judged variable.", DefaultValueFactory = _ => 60 };
Option<string?> misses = new("--misses") { Description = "A folder for the events that --judge finds fault with." };
Option<bool> tune = new("--tune") { Description = "Only search for better rates of the solver, on a hundredth of the events." };
Option<string[]> fitPeers = new("--fit")
{
    Description = "[NAME=COMMAND]: time only semileptonic.card, beside any programs that do its fit.",
    Arity = ArgumentArity.ZeroOrMore,
};
Option<string?> asPeer = new("--as-peer") { Hidden = true };
var command = new RootCommand("Times optimass beside other calculators, in one run.")
{
    size, m2Peers, mt2Peers, installed, picture, selection, proofs, judged, patience, misses, tune, fitPeers, asPeer,
};
command.SetAction(given =>
{
    if (given.GetValue(selection) is { } detectorFile)
    {
        SelectionCost.Run(detectorFile);
        return;
    }

    if (given.GetResult(fitPeers) is not null)
    {
        FitCost.Run(given.GetValue(fitPeers) ?? []);
        return;
    }

    if (given.GetResult(judged) is not null)
    {
        MissRates.Run(given.GetValue(judged) ?? [], given.GetValue(size), given.GetValue(patience), given.GetValue(misses));
        return;
    }

    if (given.GetValue(tune))
    {
        Tuning.Run(given.GetValue(size) / 100);
        return;
    }

    Workload tops = Workload.TopPairs("cards/ttbar.card");
    if (given.GetValue(asPeer) is { } file)
    {
        Measurement measurement = tops.InMemory(Variable)(NumberTable.Read(file));
        Console.Write(string.Concat(measurement.Values.Select(value => $"{value:R}\n")));
        Console.Error.Write(measurement.Microseconds);
        return;
    }

    using var programs = new Programs();
    string[] baseline = [programs.BuildBaseline()];
    NumberTable all = tops.Events(given.GetValue(size)), some = all.First(all.Rows / 10), few = all.First(all.Rows / 200);
    Race WithPeers(Race race, Option<string[]> peers, NumberTable events) => (given.GetValue(peers) ?? [])
        .Select(peer => peer.Split('=', 2))
        .Aggregate(race, (so, peer) => so.Add(peer[0], programs.Peer(peer[1].Split(' ')), events));
    Console.WriteLine($"{Environment.ProcessorCount} cores, {LaneWidth.Best / 64} lanes, .NET {Environment.Version}");
    ProofCost.Run(tops, programs.Peer(baseline), some.First(some.Rows / 5));
    if (given.GetValue(proofs))
        return;

    Race inMemory = new Race($"{Variable} in memory", "detector", Variable)
        .Add("optimass", tops.InMemory(Variable), some)
        .Add("NLopt baseline", programs.Peer(baseline), some.First(some.Rows / 5))
        .Add("optimass --method paper", tops.InMemory(Variable, method: Method.Paper), few);
    Result[] results = WithPeers(inMemory, m2Peers, few).Run(3);
    if (given.GetValue(picture) is { } path)
        Figure.Save(path, plot => AccuracyPlot.Draw(plot, results));

    new Race($"{Variable} by threads and lanes", "detector", Variable)
        .Add("one thread", tops.InMemory(Variable), all)
        .Add("two threads", tops.InMemory(Variable, threads: 2), all)
        .Add($"one thread, {LaneWidth.Best / 128} lanes", programs.AtHalfWidth(), some).Run(5);

    Contestant mt2 = Workload.TopPairs("cards/mt2.card").InMemory("MT2");
    Race stransverse = new Race("MT2 in memory", "detector", "M2XX_ab")
        .Add("optimass", events => mt2(Workload.WholeChains(events)), some);
    WithPeers(stransverse, mt2Peers, some).Run(5);

    string[] optimass = given.GetValue(installed) is { } tool ? [tool] : ["dotnet", typeof(Figure).Assembly.Location];
    new Race($"{Variable}, CSV to CSV, whole process", "detector", Variable)
        .Add("optimass", programs.CommandLine(optimass, Variable, 1), all)
        .Add("optimass, two threads", programs.CommandLine(optimass, Variable, 2), all)
        .Add("NLopt baseline", programs.Peer(baseline, wholeProcess: true), all).Run(2);

    new Race("M2CW, CSV to CSV, whole process", "known_w", "M2CW")
        .Add("optimass", programs.CommandLine(optimass, "M2CW", 1, Repository.PathOf("tests/reference/known_w.card")), all)
        .Run(3, results[1] with { Name = "an M2CC event of the NLopt baseline" });

    Console.WriteLine("\n| chains with tied parents | unknowns | µs an event | proved | at most the true mass |");
    Console.WriteLine("|--:|--:|--:|--:|--:|");
    foreach (int invisibles in (int[])[2, 3, 4, 6])
    {
        Workload chains = Workload.Chains(invisibles);
        Measurement measurement = chains.InMemory("M")(chains.Events(some.Rows));
        double bounded = measurement.Values.Count(value => value <= Workload.ParentMass + 1e-3) / (double)some.Rows;
        Console.WriteLine($"| {invisibles} | {3 * invisibles - 2} | {measurement.Microseconds:0.00} | "
            + $"{Race.Proved(measurement)} | {bounded:0.00%} |");
    }
});
return command.Parse(args).Invoke();
