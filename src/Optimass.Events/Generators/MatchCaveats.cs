using Optimass.Kernels;

namespace Optimass.Events.Generators;

/// <summary>Counts the events in which matching by id had to guess.</summary>
internal sealed class MatchCaveats
{
    private const int MostUnknownIds = 10;

    private static readonly Caveat NothingInvisible = new(
        true,
        "no final-state particle is known to be invisible, so the missing pT is 0. "
        + "If one is, give its id in the card, as in: invisible x pdg 1000023");

    private readonly VisibleLayout[] visibles;
    private readonly List<(int First, int Second, Caveat Caveat)> pairs = [];
    private readonly Caveat[] surplus;
    private readonly Dictionary<long, Caveat> unknown = [];

    /// <param name="card">Its visibles that have ids are matched.</param>
    /// <param name="variables">Those of the run; null for all.</param>
    public MatchCaveats(CardLayout card, IReadOnlyList<string>? variables)
    {
        visibles = card.Plain().Visibles;
        surplus = Array.ConvertAll(visibles, visible => new Caveat(
            false,
            $"more particles answer to {visible.Name} than the card takes, and it has the hardest. "
            + "To pick otherwise, take it from a collection."));
        for (int second = 1; second < visibles.Length; second++)
        {
            for (int first = 0; first < second; first++)
            {
                var (a, b) = (visibles[first], visibles[second]);
                if (card.Variables.Any(variable => (variables?.Contains(variable.Name) ?? true)
                    && !Exchanges(variable, Array.IndexOf(card.Visibles, a), Array.IndexOf(card.Visibles, b))))
                {
                    pairs.Add((first, second, new Caveat(
                        true,
                        $"{a.Name} and {b.Name} answer to the same objects, and {a.Name} simply has the harder. "
                        + $"If it matters which is which, add to each variable: permute {a.Name} {b.Name}")));
                }
            }
        }
    }

    public void OfVisibles(Particle[] taken, List<Particle> left, EventBatch batch)
    {
        foreach (var (first, second, caveat) in pairs)
        {
            if (taken[first].Answers(visibles[second].Ids) && taken[second].Answers(visibles[first].Ids))
                batch.AddCaveat(caveat);
        }

        for (int v = 0; v < visibles.Length; v++)
        {
            int spare = 0;
            while (spare < left.Count && !left[spare].Answers(visibles[v].Ids))
                spare++;
            batch.AddCaveat(surplus[v], spare < left.Count ? 1 : 0);
        }
    }

    public void OfMissing(List<int> unknownIds, bool hasInvisible, EventBatch batch)
    {
        if (!hasInvisible && unknownIds.Count == 0)
            batch.AddCaveat(NothingInvisible);
        foreach (int id in unknownIds)
        {
            long code = Math.Abs((long)id);
            if (!unknown.ContainsKey(code) && unknown.Count < MostUnknownIds)
            {
                unknown[code] = new Caveat(
                    true,
                    $"a final-state particle with the unknown id {code} is left out of the missing pT. "
                    + $"If it escapes the detector, add its id to the card's invisible line: pdg {code} -{code}");
            }

            // A particle and its antiparticle count once.
            if ((id >= 0 || !unknownIds.Contains(-id)) && unknown.TryGetValue(code, out Caveat? caveat))
                batch.AddCaveat(caveat);
        }
    }

    private static bool Exchanges(VariableLayout variable, int a, int b) => variable.Permutes.Any(groups =>
        Array.FindIndex(groups, group => group.Contains(a)) is >= 0 and int one
        && Array.FindIndex(groups, group => group.Contains(b)) is >= 0 and int other && one != other);
}
