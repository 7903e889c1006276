using Optimass.Dsl.Syntax;

namespace Optimass.Dsl.Semantics;

/// <summary>What the front end made of a text. All but <see cref="Card"/> is there whatever its mistakes.</summary>
internal sealed record CardAnalysis(
    SourceText Source, BindingContext Context, Topology Topology, IReadOnlyList<VariableBinder> Variables)
{
    /// <summary>Null if the text has errors.</summary>
    public BoundCard? Card { get; init; }

    /// <summary>In the order of their places.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => Context.Report.ToList();

    /// <summary>The name that a cursor at this offset is in or beside.</summary>
    public Occurrence? OccurrenceAt(int offset) =>
        Context.Occurrences.Where(occurrence => occurrence.Name.Span.Touches(offset))
            .MaxBy(occurrence => (occurrence.Name.Span.Length > 0, occurrence.Target is not null));
}
