using Optimass.Dsl.Semantics;

namespace Optimass.Dsl.Explaining;

/// <summary>A particle, its number of ancestors, and whether it is the last of its sisters.</summary>
internal readonly record struct Branch(Particle Particle, int Depth, bool IsLast);

/// <summary>The decays, drawn with text.</summary>
internal static class DecayTree
{
    // Deeper particles are not indented further, or the drawing would grow with the square of a chain's length.
    private const int DeepestIndent = 30;

    /// <summary>Every particle, each before its daughters. Visibles that are in no chain come last.</summary>
    public static IEnumerable<Branch> Walk(Topology topology)
    {
        IEnumerable<Particle> tops = topology.Roots.Concat(topology.Visibles.Where(visible => visible.Mother is null));
        var pending = new Stack<Branch>(tops.Reverse().Select(top => new Branch(top, 0, IsLast: true)));
        while (pending.TryPop(out Branch branch))
        {
            yield return branch;
            IReadOnlyList<Particle> daughters = branch.Particle.Daughters;
            for (int i = daughters.Count - 1; i >= 0; i--)
                pending.Push(new Branch(daughters[i], branch.Depth + 1, i == daughters.Count - 1));
        }
    }

    public static IEnumerable<string> Draw(Topology topology)
    {
        List<(string Drawing, string Note)> rows = [];
        List<string> indents = [""];
        foreach (var (particle, depth, isLast) in Walk(topology))
        {
            string indent = indents[depth];
            string twig = depth == 0 ? "" : depth > DeepestIndent ? $"({depth}) " : isLast ? "└─ " : "├─ ";
            rows.Add((indent + twig + particle.Name, Note(particle)));
            indents.RemoveRange(depth + 1, indents.Count - depth - 1);
            indents.Add(indent + (depth is 0 or > DeepestIndent ? "" : isLast ? "   " : "│  "));
        }

        return Explanation.TwoColumns(rows);
    }

    /// <summary>What the card says of a leaf; empty for a particle that decays.</summary>
    public static string Note(Particle particle) => particle.Kind switch
    {
        ParticleKind.Visible => "visible",
        ParticleKind.Invisible => $"invisible, mass {Mass(particle.Mass)}",
        _ => "",
    } + (particle.Ids.Count == 0 ? "" : $", pdg {string.Join(' ', particle.Ids)}");

    public static string Mass(BoundExpression? mass) => mass is null ? "0" : CardText.Of(mass);
}
