using Optimass.Dsl.Semantics;

namespace Optimass.Dsl.Selecting;

/// <summary>What the symbols of event expressions stand for, and what each depends on.</summary>
internal sealed class Definitions(BoundCard card)
{
    private readonly Dictionary<Symbol, BoundExpression?> values = [];
    private readonly Dictionary<Symbol, HashSet<Particle>> labels = [];

    /// <summary>The symbols that an expression names itself, and not through a definition.</summary>
    public static IEnumerable<Symbol> NamedIn(BoundExpression? expression) => expression switch
    {
        null => [],
        BoundName name => [name.Symbol],
        _ => [.. expression.Parts.SelectMany(NamedIn).Distinct()],
    };

    /// <summary>The sum of some particles.</summary>
    public static BoundSum Sum(IEnumerable<Particle> particles, bool subtracted = false) =>
        new(default, [.. particles.Select(particle => (subtracted, (BoundExpression)new BoundName(default, particle)))]);

    /// <summary>
    /// The value of a <c>let</c>, of a mother, or of a missing pT that has no columns, of which only px and py count.
    /// Null for any other symbol.
    /// </summary>
    public BoundExpression? Of(Symbol symbol) => values.TryGetValue(symbol, out BoundExpression? known) ? known
        : values[symbol] = symbol switch
        {
            LetSymbol let => let.Value,
            Particle { Kind: ParticleKind.Decaying } mother => Sum(mother.Daughters),
            MissingSymbol { System: { } system } => card.Topology.Systems[system] is { Balanced: { } balanced }
                ? Sum(balanced, subtracted: true)
                : card.Topology.Systems[system].Computed,
            _ => null,
        };

    /// <summary>The visibles that an expression depends on.</summary>
    public HashSet<Particle> LabelsOf(BoundExpression? expression) => [.. NamedIn(expression).SelectMany(LabelsOf)];

    public HashSet<Particle> LabelsOf(Symbol symbol) => labels.TryGetValue(symbol, out HashSet<Particle>? known) ? known
        : labels[symbol] = symbol is Particle { Kind: ParticleKind.Visible } visible ? [visible] : LabelsOf(Of(symbol));
}
