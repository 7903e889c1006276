using Optimass.Dsl.Selecting;
using Optimass.Dsl.Semantics;

namespace Optimass.Dsl.Emit;

/// <summary>
/// The statements of one method of a selection. Each list, <c>let</c> and label is computed just before its first use,
/// so an event that fails a cut does not pay for what comes after.
/// </summary>
internal sealed class SelectionSteps(BoundCard card, Definitions definitions, EventCode code)
{
    private readonly HashSet<Symbol> known = [];
    private int matches;

    public List<string> Lines { get; } = [];

    /// <summary>The steps of a method that runs after this one, and after some labels have changed.</summary>
    public SelectionSteps After(IReadOnlySet<Particle> changed)
    {
        var next = new SelectionSteps(card, definitions, code) { matches = matches };
        next.known.UnionWith(known.Where(symbol => !definitions.LabelsOf(symbol).Overlaps(changed)));
        return next;
    }

    /// <summary>Begins an event: only the visibles with columns of their own have an object.</summary>
    public SelectionSteps ResetLabels()
    {
        int read = 0;
        foreach (var (i, visible) in card.Topology.Visibles.Index())
            Lines.Add($"Labels[{i}] = {(visible.Source == VisibleSource.Columns ? $"Objects.ReadVisible({read++})" : "0")};");
        return this;
    }

    /// <summary>Gives objects to the labels of the first so many <c>visible ... from</c> lines.</summary>
    public void Match(int count)
    {
        while (matches < count)
        {
            var (line, list) = (card.Matches[matches], $"list{matches++}");
            Prepare(line.List);
            Lines.Add($"ObjectList {list} = {code.Of(line.List)};");
            Lines.AddRange(line.Labels.Select(label => $"Take({code.LabelOf(label)}, {list});"));
        }
    }

    /// <summary>Computes what an expression uses, but for what depends on labels that are yet to be chosen.</summary>
    public void Prepare(BoundExpression? expression, IReadOnlySet<Particle>? open = null)
    {
        HashSet<Symbol> deferred = [];
        void Visit(Symbol symbol)
        {
            if (symbol is Particle { Source: VisibleSource.List } label)
                Match(1 + card.Matches.TakeWhile(line => !line.Labels.Contains(label)).Count());
            bool waits = open is not null && definitions.LabelsOf(symbol).Overlaps(open);
            if (!code.IsKept(symbol) || known.Contains(symbol) || (waits && !deferred.Add(symbol)))
                return;
            foreach (Symbol used in Definitions.NamedIn(definitions.Of(symbol)))
                Visit(used);
            if (!waits && known.Add(symbol))
                Lines.Add(code.Assign(symbol));
        }

        foreach (Symbol symbol in Definitions.NamedIn(expression))
            Visit(symbol);
    }

    public void Set(string target, BoundExpression value)
    {
        Prepare(value);
        Lines.Add($"{target} = {code.Number(value)};");
    }
}
