using Optimass.Dsl.Semantics;
using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Translation;

/// <summary>A number to be found.</summary>
/// <param name="Atom">What stands for it in forms.</param>
/// <param name="Name">Such as <c>v1_px</c>.</param>
/// <param name="Dimension">Its mass dimension.</param>
/// <param name="Particle">The place of the unknown particle whose momentum it is part of; null for a free unknown.</param>
/// <param name="Component">1, 2 or 3 for px, py or pz.</param>
internal sealed record Unknown(Atom Atom, string Name, double Dimension, int? Particle, int Component);

/// <summary>
/// Every momentum and number of a variable in terms of its unknowns. The last unknown particle of each system takes
/// what the others leave of the missing pT, which so never becomes a constraint.
/// </summary>
internal sealed class Parameterisation
{
    private readonly BoundCard card;
    private readonly Kinematics kinematics;
    private readonly Dictionary<Symbol, object> meanings = [], readings = [];
    private readonly List<int[]> summed;
    private readonly Basis[] solved;

    /// <param name="card">The card.</param>
    /// <param name="variable">One of its variables.</param>
    /// <param name="usage">
    /// From an earlier translation. It says which unknown particles are merged, and in which frame each pz is measured.
    /// With null all are separate, and in the laboratory.
    /// </param>
    /// <param name="makeKinematics">For another way to write masses.</param>
    public Parameterisation(
        BoundCard card, BoundVariable variable, Usage? usage, Func<Algebra, Usage, Kinematics>? makeKinematics = null)
    {
        (this.card, Variable) = (card, variable);
        summed = usage?.SummedOnly(i => variable.Particles[i].System) ?? [];
        Algebra = new(Graph);
        Data = new(Graph, card, variable);
        kinematics = makeKinematics?.Invoke(Algebra, Usage) ?? new(Algebra, Usage);
        AsMeasured = new(Algebra, kinematics, Reading);
        Translator = variable.Fits.Count == 0 ? new(Algebra, kinematics, Meaning) : new(Algebra, kinematics, Meaning, AsMeasured);

        Form[][] momenta = [.. variable.Particles.Select(DeclareMomentum)];
        foreach (UnknownSymbol symbol in variable.Unknowns)
            meanings[symbol] = Declare(symbol.Name, symbol.Dimension, null, 0);
        foreach (var (symbol, value) in Data.Numbers)
            meanings[symbol] = readings[symbol] = new Form(value);
        Fitted = new(card.Topology, variable.Fits, this);
        foreach (var (visible, index) in Data.Places)
            meanings[visible] = kinematics.Of(Fitted.Visible(index));

        (Particles, solved) = (new Basis[momenta.Length], new Basis[momenta.Length]);
        foreach (var (i, particle) in variable.Particles.Index().Where(pair => IsSolvedFor(pair.Index)))
        {
            if (IsLastOfSystem(i))
            {
                int[] others = Siblings(i)[..^1];
                Form[] shared = FittedMissingPt(particle.System, Absorbed(particle.System));
                for (int k = 0; k < 2; k++)
                    momenta[i][k] = shared[k] - Algebra.Sum(others.Select(j => momenta[j][k]));
            }

            Boost boost = usage is { NeedsLaboratory: false } ? Data.RestFrame(usage.PartnersOf(i)) : Laboratory;
            solved[i] = SetOf(i) is [_] ? Place(i, momenta[i], boost) : Merge(SetOf(i), momenta[i], boost);
        }
    }

    public Graph Graph { get; } = new();

    public Algebra Algebra { get; }

    public BoundVariable Variable { get; }

    public EventData Data { get; }

    public Usage Usage { get; } = new();

    public Translator Translator { get; }

    /// <summary>Translates on the event as it was read.</summary>
    public Translator AsMeasured { get; }

    public FittedEvent Fitted { get; }

    public List<Unknown> Unknowns { get; } = [];

    /// <summary>The unknown particles.</summary>
    public Basis[] Particles { get; }

    /// <summary>Those that are solved for as one. The last of each set holds its unknowns.</summary>
    public IReadOnlyList<InvisibleSum> Sums => kinematics.Sums;

    private Boost Laboratory => new(Graph.One, Graph.Zero);

    /// <summary>The particles with unknowns that share a missing pT with this one, itself included.</summary>
    public int[] Siblings(int particle) =>
    [
        .. Enumerable.Range(0, Variable.Particles.Count)
            .Where(i => IsSolvedFor(i) && Variable.Particles[i].System == Variable.Particles[particle].System),
    ];

    /// <summary>An unknown's value in the laboratory.</summary>
    public Form InLaboratory(Unknown unknown) =>
        unknown.Particle is { } i ? solved[i].Components[unknown.Component] : new(Graph.One, unknown.Atom);

    /// <summary>A particle's label, or for a merged one that of its sum, such as <c>v1+v2</c>.</summary>
    public string NameOf(int particle) => string.Join('+', SetOf(particle).Select(i => Variable.Particles[i].Node.Name));

    /// <summary>
    /// What a system's unknown particles share as measured: the missing pT, and that of visibles inside effective invisibles.
    /// </summary>
    public Expr[] MissingPt(int system) => MissingPt(system, Absorbed(system));

    public Form DeclarePull(string name) => Declare(name, 0, null, 0);

    /// <summary>The visibles of a system that lie outside its unknown particles.</summary>
    public int[] VisiblesOf(int system) =>
        [.. card.Topology.Systems[system].Roots.SelectMany(VisiblesBelow)
            .Except(Variable.Particles.SelectMany(p => VisiblesBelow(p.Node)))];

    private int[] Absorbed(int system) =>
        [.. Variable.Particles.Where(p => p.System == system).SelectMany(p => VisiblesBelow(p.Node))];

    private Expr[] MissingPt(int system, int[] visibles) => [.. Data.Missing[system].Zip(Data.Total(visibles)[1..], Graph.Add)];

    private Form[] FittedMissingPt(int system, int[] visibles) =>
    [
        .. MissingPt(system, visibles).Zip(Fitted.MissingGain(system), Fitted.Gain(visibles))
            .Select(parts => new Form(parts.First) + parts.Second + parts.Third),
    ];

    private int[] SetOf(int particle) => summed.Find(set => set.Contains(particle)) ?? [particle];

    private bool IsSolvedFor(int particle) => SetOf(particle)[^1] == particle;

    private bool IsLastOfSystem(int particle) => Siblings(particle)[^1] == particle;

    private Form[] DeclareMomentum(UnknownParticle particle, int index) =>
    [
        .. Enumerable.Range(1, 3).Select(k => !IsSolvedFor(index) || (k < 3 && IsLastOfSystem(index))
            ? Algebra.Number(0)
            : Declare($"{NameOf(index)}_p{"xyz"[k - 1]}", 1, index, k)),
    ];

    private Form Declare(string name, double dimension, int? particle, int component)
    {
        Unknowns.Add(new(Algebra.Unknown(), name, dimension, particle, component));
        return new(Graph.One, Unknowns[^1].Atom);
    }

    private Basis Place(int index, Form[] q, Boost boost)
    {
        Form mass = Variable.Particles[index].Mass is { } given ? Translator.Number(given) : Algebra.Number(0);
        Particles[index] = OnShell(index, q, mass, boost);
        meanings[Variable.Particles[index].Node] = kinematics.Of(Particles[index]);
        return Particles[index];
    }

    private Basis Merge(int[] set, Form[] q, Boost boost)
    {
        Atom[][] placeholders = [.. set.Select(_ => new[] { Algebra.Unknown(), Algebra.Unknown(), Algebra.Unknown() })];
        Basis[] members =
            [.. set.Zip(placeholders, (i, atoms) => Place(i, [.. atoms.Select(atom => new Form(Graph.One, atom))], Laboratory))];
        Form excess = Declare($"{NameOf(set[0])}_excess", 1, null, 0);
        Basis total = OnShell(set[^1], q, Algebra.Norm(Algebra.Sum(members.Select(p => p.Unknown!.Mass)), excess), boost);
        kinematics.Sums.Add(new(members, [.. placeholders.SelectMany(atoms => atoms)], total, excess));
        return total;
    }

    private Basis OnShell(int index, Form[] q, Form mass, Boost boost)
    {
        Form energy = kinematics.Energy(q, mass);
        Form[] laboratory = [boost.Cosh * energy + boost.Sinh * q[2], q[0], q[1], boost.Sinh * energy + boost.Cosh * q[2]];
        return new(laboratory, Algebra.Square(mass)) { IsPhysical = true, Unknown = new(index, mass, boost, [energy, .. q]) };
    }

    private object Meaning(Symbol symbol) => meanings.GetValueOrDefault(symbol) ?? (meanings[symbol] = symbol switch
    {
        ChiSquareSymbol => Fitted.Chi2,
        MissingSymbol { System: int system } => kinematics.Transverse(FittedMissingPt(system, [])),
        _ => Momentum((Particle)symbol),
    });

    private object Reading(Symbol symbol) => readings.GetValueOrDefault(symbol) ?? (readings[symbol] = symbol switch
    {
        MissingSymbol { System: int system } => kinematics.Transverse([.. Data.Missing[system].Select(part => new Form(part))]),
        Particle { Kind: ParticleKind.Visible } visible => kinematics.Of(Data.Measured(Data.Places[visible])),
        _ => kinematics.Sum(((Particle)symbol).Daughters.Select(daughter => (FourVector)Reading(daughter))),
    });

    /// <summary>
    /// The sum of the daughters; or, for the invisible part of an effective invisible, what the visibles leave of it.
    /// </summary>
    private FourVector Momentum(Particle node)
    {
        Particle? holder = Variable.Particles.Select(particle => particle.Node)
            .FirstOrDefault(other => Below(other).Contains(node));
        if (holder is null || !Below(node).Any(below => below.Kind == ParticleKind.Invisible))
            return kinematics.Sum(node.Daughters.Select(daughter => (FourVector)Meaning(daughter)));
        IEnumerable<FourVector> others = VisiblesBelow(holder).Except(VisiblesBelow(node))
            .Select(i => (FourVector)meanings[card.Topology.Visibles[i]]);
        return kinematics.Sum([(FourVector)meanings[holder], kinematics.Scale(Algebra.Number(-1), kinematics.Sum(others))]);
    }

    private IEnumerable<int> VisiblesBelow(Particle node) =>
        Below(node).Where(Data.Places.ContainsKey).Select(leaf => Data.Places[leaf]);

    private static List<Particle> Below(Particle node)
    {
        List<Particle> found = [node];
        for (int i = 0; i < found.Count; i++)
            found.AddRange(found[i].Daughters);
        return found;
    }
}
