using Optimass.Newton;

namespace Optimass.Benchmarks;

/// <summary>The tables of mass variables. Slower contestants get fewer of the same events.</summary>
internal sealed class Comparison
{
    public const string Variable = "M2CC_ab";

    private readonly Programs programs;
    private readonly Workload tops;
    private readonly string[] baseline;
    private readonly NumberTable all, some, few;

    public Comparison(Programs programs, Workload tops, int events)
    {
        (this.programs, this.tops, baseline, all) = (programs, tops, [programs.BuildBaseline()], tops.Events(events));
        (some, few) = (all.First(events / 10), all.First(events / 50));
        Console.WriteLine($"{Environment.ProcessorCount} cores, {LaneWidth.Best / 64} lanes, .NET {Environment.Version}");
    }

    public void Proofs() => ProofCost.Run(tops, programs.Peer(baseline), few);

    /// <param name="peers">Each is NAME=COMMAND.</param>
    public Result[] M2cc(string[] peers)
    {
        NumberTable fewest = few.First(few.Rows / 4);
        Race race = new Race($"{Variable} in memory", "detector", Variable)
            .Add("optimass", tops.InMemory(Variable), some)
            .Add("NLopt baseline", programs.Peer(baseline), few)
            .Add("optimass --method paper", tops.InMemory(Variable, method: Method.Paper), fewest);
        return WithPeers(race, peers, fewest).Run(3);
    }

    public void ThreadsAndLanes() => new Race($"{Variable} by threads and lanes", "detector", Variable)
        .Add("one thread", tops.InMemory(Variable), all)
        .Add("two threads", tops.InMemory(Variable, threads: 2), all)
        .Add($"one thread, {LaneWidth.Best / 128} lanes", programs.AtHalfWidth(), some).Run(5);

    public void Mt2(string[] peers)
    {
        Contestant mt2 = Workload.TopPairs("cards/mt2.card").InMemory("MT2");
        Race race = new Race("MT2 in memory", "detector", "M2XX_ab")
            .Add("optimass", events => mt2(Workload.WholeChains(events)), some);
        WithPeers(race, peers, some).Run(5);
    }

    /// <param name="optimass">The command that starts it.</param>
    public void WholeProcess(string[] optimass)
    {
        Result[] results = new Race($"{Variable}, CSV to CSV, whole process", "detector", Variable)
            .Add("optimass", programs.CommandLine(optimass, Variable, 1), all)
            .Add("optimass, two threads", programs.CommandLine(optimass, Variable, 2), all)
            .Add("NLopt baseline", programs.Peer(baseline, wholeProcess: true), some).Run(3);
        new Race("M2CW, CSV to CSV, whole process", "known_w", "M2CW")
            .Add("optimass", programs.CommandLine(optimass, "M2CW", 1, Repository.PathOf("tests/reference/known_w.card")), all)
            .Run(3, results[^1] with { Name = "an M2CC event of the NLopt baseline" });
    }

    public void Chains()
    {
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
    }

    private Race WithPeers(Race race, string[] peers, NumberTable events) => peers.Select(peer => peer.Split('=', 2))
        .Aggregate(race, (so, peer) => so.Add(peer[0], programs.Peer(peer[1].Split(' ')), events));
}
