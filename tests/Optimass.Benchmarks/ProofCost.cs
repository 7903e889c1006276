namespace Optimass.Benchmarks;

/// <summary>What proofs cost, and the further starts of variables without one, beside M2CC.</summary>
internal static class ProofCost
{
    /// <param name="tops">The card of M2CC.</param>
    /// <param name="baseline">NLopt's M2CC.</param>
    /// <param name="events">Top pairs.</param>
    public static void Run(Workload tops, Contestant baseline, NumberTable events)
    {
        Workload knownW = Workload.TopPairs("tests/reference/known_w.card");
        Workload cascade = Workload.TopPairs("tests/reference/cascade.card");
        Workload higgs = Workload.TopPairs("tests/reference/higgs.card");
        NumberTable Repeated(string set) => NumberTable.Read(Repository.PathOf($"tests/reference/{set}.events.csv"))
            .Select((_, column) => Enumerable.Range(0, events.Rows).Select(row => column[row % column.Length]));
        NumberTable cascades = Repeated("cascade"), bosons = Repeated("higgs");
        (string Name, Func<Measurement> Run)[] entries =
        [
            ("M2CC", () => tops.InMemory("M2CC_ab")(events)),
            ("M2X of the cascade", () => cascade.InMemory("M2X")(cascades)),
            ("M2CW", () => knownW.InMemory("M2CW")(events)),
            ("M2CW with `--prove`", () => knownW.InMemory("M2CW", prove: true)(events)),
            ("MTStar of the Higgs boson", () => higgs.InMemory("MTStar")(bosons)),
            ("M2CCW of the cascade", () => cascade.InMemory("M2CCW")(cascades.First(events.Rows / 5))),
            ("M2CC, the NLopt baseline", () => baseline(events)),
        ];

        const int Rounds = 5;
        Measurement[][] turns = [.. Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(entries, entry => entry.Run()))];
        double Best(int i) => turns.Min(turn => turn[i].Microseconds);
        Console.WriteLine("\n| in memory | µs an event | times M2CC | times the baseline | `local` |\n|---|--:|--:|--:|--:|");
        foreach (var (i, entry) in entries.Index())
        {
            double? local = turns[0][i].Statuses?.Average(status => status == (int)Status.Local ? 1.0 : 0);
            Console.WriteLine($"| {entry.Name} | {Best(i):0.00} | {Best(i) / Best(0):0.0} | "
                + $"{Best(i) / Best(entries.Length - 1):0.00} | {local:0.###%} |");
        }
    }
}
