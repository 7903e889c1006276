using Optimass.Dsl.Diagnostics;
using Optimass.Dsl.Syntax;

namespace Optimass.Dsl.Semantics;

/// <summary>Shares the roots of the forest among the missing systems.</summary>
internal sealed class SystemBinder(TopologyBinder forest, Scope scope, DiagnosticBag report)
{
    public List<MissingSystem> Bind(CardSyntax card, Particle[] roots)
    {
        MissingSyntax[] lines = [.. card.Statements.OfType<MissingSyntax>()];
        PredefinedNames predefined = scope.Context.Predefined;
        if (lines.Length == 0 && forest.Invisibles.Any())
        {
            predefined.AddSystem(null, isOnly: true);
            return [new MissingSystem("met", roots)];
        }

        List<MissingSystem> systems = [];
        Dictionary<string, TextSpan> names = [];
        Dictionary<Particle, string> homes = [];
        HashSet<string> listed = [.. lines.SelectMany(line => line.Roots ?? []).Select(name => name.Text)];
        bool allPlaced = forest.IsComplete;
        foreach (MissingSyntax line in lines.TakeWhile(_ => !report.IsFull))
        {
            Particle[] members = line.Roots is null
                ? Array.FindAll(roots, root => !listed.Contains(root.Name) && homes.TryAdd(root, line.Name.Text))
                : [.. line.Roots.Select(name => Place(name, line.Name.Text, homes)).OfType<Particle>()];
            allPlaced &= line.Roots is null || members.Length == line.Roots.Count;
            if (allPlaced && Array.TrueForAll(members, root => forest.InvisiblesBelow(root) == 0))
                report.SystemWithoutInvisibles(line.Name);
            if (!names.TryAdd(line.Name.Text, line.Name.Span))
            {
                report.DeclaredTwice(line.Name.Span, names[line.Name.Text]);
                continue;
            }

            systems.Add(new MissingSystem(line.Name.Text, members, Balanced(line)));
            predefined.AddSystem(line, isOnly: lines.Length == 1);
            if (systems[^1].Balanced is [_, ..] balanced)
            {
                predefined.Missing[^1].Definition =
                    new BoundSum(line.Span, [.. balanced.Select(visible => (true, new BoundName(line.Span, visible)))]);
            }
        }

        bool IsLeftOut(Particle root) => allPlaced && forest.InvisiblesBelow(root) > 0 && !homes.ContainsKey(root);
        foreach (Particle root in roots.Where(IsLeftOut))
        {
            report.RootInNoSystem(root.Span);
            scope.Find(root.Name)?.IsUsed = true;
        }

        return systems;
    }

    private List<Particle>? Balanced(MissingSyntax line)
    {
        List<Particle> visibles = [];
        foreach (NameSyntax name in line.Balanced ?? [])
        {
            if (scope.UseParticle(name) is not { } particle)
                continue;
            if (particle.Kind != ParticleKind.Visible || visibles.Contains(particle))
                report.BadBalance(name, twice: particle.Kind == ParticleKind.Visible);
            visibles.Add(particle);
        }

        return line.Balanced is null ? null : visibles;
    }

    private Particle? Place(NameSyntax name, string system, Dictionary<Particle, string> homes)
    {
        if (scope.UseParticle(name) is not { } particle || report.IsFull)
            return null;
        Particle root = particle;
        while (root.Mother is not null)
            root = root.Mother;
        if (root != particle || root.Kind == ParticleKind.Visible)
            report.NotARoot(name, root == particle ? null : root.Name);
        else if (!homes.TryAdd(root, system))
            report.RootInTwoSystems(name, homes[root]);
        else
            return root;
        return null;
    }
}
