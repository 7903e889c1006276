using Optimass.Dsl.Diagnostics;
using Optimass.Dsl.Syntax;

namespace Optimass.Dsl.Semantics;

/// <summary>
/// Builds the forest of decays. A faulty edge is left out, so that the result is a forest whatever the card says.
/// </summary>
internal sealed class TopologyBinder(CardSyntax card, Scope scope, DiagnosticBag report)
{
    private readonly List<Particle> declared = [], ordered = [];
    private readonly Dictionary<Particle, DecaySyntax> decays = [];
    private readonly Dictionary<Particle, int> invisiblesBelow = [];

    /// <summary>False if a part of the forest may be missing because of an error.</summary>
    public bool IsComplete { get; private set; } = card.Doubtful.Count == 0;

    public IEnumerable<Particle> Invisibles => declared.Where(particle => particle.Kind == ParticleKind.Invisible);

    /// <summary>The number of invisible leaves at or below a particle.</summary>
    public int InvisiblesBelow(Particle particle) => invisiblesBelow[particle];

    public Particle Declare(NameSyntax name, ParticleKind kind, IReadOnlyList<int> ids, string? comment)
    {
        var particle = new Particle(name.Text, name.Span, kind) { Ids = ids, Comment = comment };
        Declaration declaration = scope.Declare(name, NameKind.Particle, comment);
        declaration.Meaning = new Value(new BoundName(name.Span, particle), Dimension.One, Uses.Event);
        if (scope.Find(name.Text) == declaration)
            declared.Add(particle);
        else
            IsComplete = false;
        return particle;
    }

    /// <summary>Links the particles, once all of the card's other names are declared.</summary>
    public Topology Bind()
    {
        List<(Particle? Mother, DecaySyntax Decay)> all = [];
        foreach (ChainSyntax chain in card.Statements.OfType<ChainSyntax>())
        {
            foreach (DecaySyntax decay in chain.Decays)
                all.Add((DeclareMother(decay, decay == chain.Decays[0] ? chain.Comment : null), decay));
        }

        // First, so that a misspelt leaf is matched with a particle that no chain has.
        foreach (NameSyntax daughter in all.SelectMany(pair => pair.Decay.Daughters))
            scope.Find(daughter.Text)?.IsUsed = true;
        foreach (var (mother, decay) in all)
            Link(mother, decay);
        BreakCycles();

        Particle[] tops = [.. declared.Where(particle => particle.Mother is null)];
        Array.ForEach(tops, Order);
        Particle[] roots = [.. tops.Where(particle => particle.Kind != ParticleKind.Visible)];
        Particle[] visibles = [.. declared.Where(particle => particle.Kind == ParticleKind.Visible)];
        return new Topology(ordered, visibles, roots, new SystemBinder(this, scope, report).Bind(card, roots));
    }

    private Particle? DeclareMother(DecaySyntax decay, string? comment)
    {
        NameSyntax name = decay.Mother;
        if (decay.Daughters.Count == 1)
            report.OneDaughter(name);
        Declaration? earlier = scope.Find(name.Text);
        if (earlier?.Symbol is Particle particle)
        {
            (earlier.IsUsed, IsComplete) = (true, false);
            scope.Note(name, NameRole.Particle, earlier);
            if (particle.Kind == ParticleKind.Decaying)
                report.TwoDecays(name, particle.Span);
            else
                report.LeafDecays(name, particle.Kind == ParticleKind.Visible);
            return null;
        }

        Particle mother = Declare(name, ParticleKind.Decaying, [], comment);
        scope.Find(name.Text)?.IsUsed = true;
        decays[mother] = decay;
        return mother;
    }

    private void Link(Particle? mother, DecaySyntax decay)
    {
        List<Particle> daughters = [];
        foreach (NameSyntax name in decay.Daughters)
        {
            if (Daughter(name) is not { } daughter || mother is null)
                continue;
            if (daughter.Mother is null)
            {
                daughter.Mother = mother;
                daughters.Add(daughter);
            }
            else if (IsAbove(daughter, mother))
            {
                ReportCycle(name, daughter, mother);
            }
            else if (!IsSecondDecay(name))
            {
                report.TwoMothers(name, daughter.Mother.Name, mother.Name);

                // The particle that was meant here must not be blamed for being unused.
                scope.Suggest(name.Text, other => !other.IsUsed);
            }
        }

        IsComplete &= daughters.Count == decay.Daughters.Count;
        mother?.Daughters = daughters;
    }

    /// <summary>Whether this is the mother of a nested decay that has been refused already.</summary>
    private bool IsSecondDecay(NameSyntax name) => report.Has(Code.TwoDecays, name.Span);

    private bool IsAbove(Particle upper, Particle lower)
    {
        HashSet<Particle> seen = [];
        for (Particle? step = lower; step is not null && !report.IsFull && seen.Add(step); step = step.Mother)
        {
            if (step == upper)
                return true;
        }

        return false;
    }

    private Particle? Daughter(NameSyntax name)
    {
        // A nested decay's mother stands in the text once, as a declaration and a daughter.
        if (scope.Find(name.Text) is { IsAmbiguous: false, Symbol: Particle nested } && nested.Span == name.Span)
            return nested;
        if (scope.Find(name.Text) is not null)
            return scope.UseParticle(name);
        scope.Note(name, NameRole.Particle);
        if (!scope.IsExcused(name.Text) && !report.IsFull)
        {
            bool Fits(Declaration other) => other.Symbol is Particle particle
                && (particle.Kind == ParticleKind.Decaying
                    ? particle.Mother is null && particle.Span.Start > name.Span.Start
                    : !other.IsUsed);
            report.UndeclaredLeaf(name, scope.Suggest(name.Text, Fits));
            scope.Excuse(name);
        }

        return null;
    }

    /// <summary>With one mother each, a cycle is a walk up the mothers that meets itself.</summary>
    private void BreakCycles()
    {
        Dictionary<Particle, Particle> reachedFrom = [];
        foreach (Particle start in declared)
        {
            Particle? step = start;
            while (step is not null && reachedFrom.TryAdd(step, start))
                step = step.Mother;
            if (step is not { Mother: { } mother } || reachedFrom[step] != start)
                continue;
            ReportCycle(decays[mother].Daughters.First(name => name.Text == step.Name), step, mother);
            mother.Daughters = [.. mother.Daughters.Where(daughter => daughter != step)];
            (step.Mother, IsComplete) = (null, false);
        }
    }

    private void ReportCycle(NameSyntax place, Particle top, Particle bottom)
    {
        List<string> path = [top.Name];
        for (Particle step = bottom; step != top; step = step.Mother!)
            path.Add(step.Name);
        path.Add(top.Name);
        path.Reverse();
        report.Cycle(place, path);
    }

    private void Order(Particle particle)
    {
        int count = particle.Kind == ParticleKind.Invisible ? 1 : 0;
        foreach (Particle daughter in particle.Daughters)
        {
            Order(daughter);
            count += invisiblesBelow[daughter];
        }

        invisiblesBelow[particle] = count;
        ordered.Add(particle);
        if (count > 0 && scope.Find(particle.Name) is { Meaning: { } meaning } declaration)
            declaration.Meaning = meaning with { Uses = Uses.Event | Uses.Invisible };
    }
}
