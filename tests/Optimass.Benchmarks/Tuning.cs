using System.Reflection;
using Optimass.Newton;

namespace Optimass.Benchmarks;

/// <summary>
/// Tunes <see cref="Rates"/> by a compass search on their logarithms, for the fewest iterations over several kinds of problem.
/// A change that loses a minimum or a proof is refused.
/// Time a result before taking it, since bolder rates also reject more steps.
/// </summary>
internal static class Tuning
{
    /// <summary>Smaller gains are the noise of the sample.</summary>
    private const double LeastGain = 1e-3;

    /// <summary>A value that rises by this many GeV has lost its minimum.</summary>
    private const double Lost = 1e-3;

    /// <summary>These must stay below 1.</summary>
    private static readonly string[] Shares = ["Fall", "Blend", "Share"];

    public static void Run(int events)
    {
        Sample[] samples =
        [
            Sample.Of("cards/ttbar.card", "M2CC_ab", events, weight: 3),
            Sample.Of("cards/ttbar.card", "M2XX_ab", events, weight: 2),
            Sample.Of("cards/ttbar.card", "M2XC_a", events, weight: 1),
            Sample.Of("cards/ttbar.card", "M2CC_b", events, weight: 1),
            Sample.Of("tests/reference/known_w.card", "M2CW", events / 4, weight: 1),
            Sample.Of("tests/reference/known_w.card", "M2Window", events / 4, weight: 1),
        ];
        Effort[] atStart = [.. samples.Select(sample => sample.Run(Rates.Tuned))];
        double Cost(Rates rates) =>
            samples.Zip(atStart).Sum(pair => pair.First.Weight * Excess(pair.First.Run(rates), pair.Second))
            / samples.Sum(sample => sample.Weight);

        var (best, least) = (Rates.Tuned, 0.0);
        PropertyInfo[] properties = typeof(Rates).GetProperties(BindingFlags.Public | BindingFlags.Instance);
        foreach (double stride in (double[])[2, 2, 1.4, 1.4])
        {
            foreach (var (property, factor) in from p in properties from f in (double[])[stride, 1 / stride] select (p, f))
            {
                double value = factor * (double)property.GetValue(best)!;
                if (value >= 1 && Shares.Any(share => property.Name.EndsWith(share, StringComparison.Ordinal)))
                    continue;
                Rates trial = best with { };
                property.SetValue(trial, value);
                if (Cost(trial) is var cost && cost < least - LeastGain)
                    (best, least) = (trial, cost);
            }

            Console.WriteLine($"{1 - Math.Exp(least):0.0%} fewer iterations: {best}");
        }
    }

    /// <summary>The logarithm of the ratio of iterations, or infinity if an event is worse off.</summary>
    private static double Excess(Effort now, Effort before) =>
        now.Values.Zip(before.Values).Any(pair => !double.IsNaN(pair.Second) && !(pair.First < pair.Second + Lost))
        || now.Statuses.Count(status => status == Status.Global) < before.Statuses.Count(status => status == Status.Global)
            ? double.PositiveInfinity
            : Math.Log(now.IterationsPerEvent / before.IterationsPerEvent);

    private sealed record Sample(Model Model, string Variable, NumberTable Events, double Weight)
    {
        public static Sample Of(string card, string variable, int events, double weight)
        {
            Workload workload = Workload.TopPairs(card);
            return new(workload.Model, variable, workload.Events(events), weight);
        }

        public Effort Run(Rates rates) => CountedSolver.Run(Model, new() { Variables = [Variable] }, Events, rates);
    }
}
