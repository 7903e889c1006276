using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Lowering;

/// <summary>A minimum that needs no descent.</summary>
/// <param name="Applies">1 for an event whose minimum is at the point, and 0 for the others.</param>
/// <param name="Point">Each unknown in GeV.</param>
internal sealed record ClosedForm(Expr Applies, Dictionary<Atom, Expr> Point);
