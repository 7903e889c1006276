using Optimass.Dsl.Diagnostics;
using Optimass.Dsl.Syntax;

namespace Optimass.Dsl.Semantics;

/// <summary>Which particles one variable solves for, given its effective invisibles, and what those hide.</summary>
internal sealed class UnknownParticles(TopologyBinder forest, DiagnosticBag report)
{
    private readonly Dictionary<Particle, (TextSpan Span, BoundExpression? Mass)> effective = [];
    private readonly Dictionary<Particle, Particle> enclosing = [];

    public void Add(NameSyntax name, Particle node, BoundExpression? mass)
    {
        if (node.Kind == ParticleKind.Visible || (forest.IsComplete && forest.InvisiblesBelow(node) == 0))
            report.NothingInvisible(name);
        else if (!effective.TryAdd(node, (name.Span, mass)))
            report.DeclaredTwice(name.Span, effective[node].Span);
    }

    /// <summary>In the order in which the card declares the invisibles that they stand for.</summary>
    public List<UnknownParticle> List(Topology topology)
    {
        Dictionary<Particle, int> systems = [];
        for (int system = 0; system < topology.Systems.Count; system++)
        {
            foreach (Particle root in topology.Systems[system].Roots)
                systems[root] = system;
        }

        foreach (Particle particle in topology.Particles.Reverse())
        {
            if (particle.Mother is not { } mother || forest.InvisiblesBelow(particle) == 0)
                continue;
            systems[particle] = systems.GetValueOrDefault(mother);
            if ((enclosing.GetValueOrDefault(mother) ?? (effective.ContainsKey(mother) ? mother : null)) is not { } outer)
                continue;
            enclosing[particle] = outer;
            if (effective.TryGetValue(particle, out var inner))
                report.NestedInvisibles(inner.Span, outer.Name);
        }

        BoundExpression? MassOf(Particle node) => effective.TryGetValue(node, out var own) ? own.Mass : node.Mass;
        IEnumerable<Particle> nodes = forest.Invisibles.Select(leaf => enclosing.GetValueOrDefault(leaf, leaf)).Distinct();
        return [.. nodes.Select(node => new UnknownParticle(node, MassOf(node), systems.GetValueOrDefault(node)))];
    }

    /// <summary>
    /// Below an effective invisible, a particle is known only if it holds none of that node's invisibles, or all.
    /// </summary>
    public void CheckUses(IEnumerable<BoundExpression> nodes)
    {
        foreach (BoundName use in nodes.OfType<BoundName>().DistinctBy(name => name.Symbol))
        {
            if (use.Symbol is Particle particle && enclosing.TryGetValue(particle, out Particle? outer)
                && forest.InvisiblesBelow(particle) < forest.InvisiblesBelow(outer) && !effective.ContainsKey(particle))
            {
                report.Hidden(use.Span, outer.Name, effective[outer].Span);
            }
        }
    }

    /// <summary>
    /// The invisibles outside any chain that a variable does not use, although it uses others of their system. Each takes
    /// whatever those leave of the missing pT, which then constrains nothing.
    /// </summary>
    public static IEnumerable<Particle> IdleDummies(List<UnknownParticle> unknowns, IEnumerable<Particle> named)
    {
        HashSet<Particle> used = [.. named];
        bool IsAtOrBelowUsed(Particle particle) => used.Contains(particle) || (particle.Mother is { } up && IsAtOrBelowUsed(up));
        bool IsAboveUsed(Particle particle) => particle.Daughters.Any(daughter =>
            (used.Contains(daughter) && daughter.Kind != ParticleKind.Visible) || IsAboveUsed(daughter));
        bool IsUsed(UnknownParticle unknown) => IsAtOrBelowUsed(unknown.Node) || IsAboveUsed(unknown.Node);
        return from idle in unknowns
               where idle.Node is { Kind: ParticleKind.Invisible, Mother: null } && !used.Contains(idle.Node)
               where unknowns.Exists(other => other.System == idle.System && IsUsed(other))
               select idle.Node;
    }
}
