using Optimass.Dsl.Syntax;

namespace Optimass.Dsl.Diagnostics;

/// <summary>OM3xx: decays and missing momenta.</summary>
internal static class TopologyErrors
{
    public static void UndeclaredLeaf(this DiagnosticBag report, NameSyntax name, string? meant) => report.Error(
        Code.UndeclaredLeaf, name.Span, $"{report.Quote(name.Span)} is neither visible nor invisible, and does not decay",
        (meant is null ? "" : $"did you mean '{meant}'? If not, ")
            + "add it to a 'visible' or 'invisible' line, or give it a decay",
        Fix.Of(name.Span, meant));

    public static void UnusedParticle(this DiagnosticBag report, TextSpan span) => report.Error(
        Code.UnusedParticle, span, $"the particle {report.Quote(span)} is never used",
        report.Text(span) == "from"
            ? "'from' takes objects from a list only in a card with a 'collection' line; add one, such as: collection Jet"
            : "put it into a chain, or remove it");

    public static void IdleInvisible(this DiagnosticBag report, NameSyntax variable, string invisible) => report.Warning(
        Code.IdleInvisible, variable.Span,
        $"{report.Quote(variable.Span)} does not use the invisible '{invisible}', which leaves its missing pT free",
        "an invisible takes a share of the missing pT in every variable; to let that move in one alone, remove "
            + $"'{invisible}' and write there: fit px(met) +/- SIGMA, py(met) +/- SIGMA");

    public static void TwoMothers(this DiagnosticBag report, NameSyntax name, string first, string second) => report.Error(
        Code.TwoMothers, name.Span,
        first == second
            ? $"{report.Quote(name.Span)} is a daughter of '{first}' twice"
            : $"{report.Quote(name.Span)} has two mothers, '{first}' and '{second}'",
        "a label stands for one particle; give each its own, such as b1 and b2");

    public static void TwoDecays(this DiagnosticBag report, NameSyntax name, TextSpan first) => report.Error(
        Code.TwoDecays, name.Span, $"{report.Quote(name.Span)} has two decays",
        $"it also decays on line {report.Line(first)}; give each particle its own label, such as w1 and w2");

    public static void Cycle(this DiagnosticBag report, NameSyntax name, IReadOnlyList<string> path) => report.Error(
        Code.Cycle, name.Span, $"{report.Quote(name.Span)} decays into itself: {NameErrors.Path(path)}",
        "decays form a tree; give the later particle a label of its own");

    public static void LeafDecays(this DiagnosticBag report, NameSyntax name, bool visible) => report.Error(
        Code.LeafDecays, name.Span, $"{report.Quote(name.Span)} is {(visible ? "visible" : "invisible")}, so it cannot decay",
        visible
            ? "take it off the 'visible' line: a mother's momentum is the sum of its daughters'"
            : "take it off the 'invisible' line; to make it the unknown, "
                + $"write 'invisible {report.Text(name.Span)} mass M' in a variable");

    public static void OneDaughter(this DiagnosticBag report, NameSyntax name) => report.Error(
        Code.OneDaughter, name.Span, $"{report.Quote(name.Span)} decays into only one particle",
        "a decay has two or more daughters; for a second name, use 'let'");

    public static void NotAParticle(this DiagnosticBag report, NameSyntax name, string kind, bool isList) => report.Error(
        Code.NotAParticle, name.Span, $"{report.Quote(name.Span)} is {kind}, but a particle is needed here",
        isList
            ? $"give its objects labels, as in 'visible a b from {name.Text}', and name those"
            : "use a label from a 'visible', 'invisible' or 'chain' line");

    public static void NotARoot(this DiagnosticBag report, NameSyntax name, string? root) => report.Error(
        Code.NotARoot, name.Span, $"{report.Quote(name.Span)} is not the root of a chain",
        root is null
            ? "remove it: the missing pT is that of the invisibles alone"
            : $"a system holds whole chains; write '{root}'");

    public static void RootInTwoSystems(this DiagnosticBag report, NameSyntax name, string system) => report.Error(
        Code.RootNotInOneSystem, name.Span, $"{report.Quote(name.Span)} is already in the system '{system}'",
        "list each root once");

    public static void RootInNoSystem(this DiagnosticBag report, TextSpan span) => report.Error(
        Code.RootNotInOneSystem, span, $"{report.Quote(span)} is in no 'missing' system",
        "once a card has a 'missing' line, each root with an invisible must be on one");

    public static void BadBalance(this DiagnosticBag report, NameSyntax name, bool twice) => report.Error(
        Code.BadBalance, name.Span, $"{report.Quote(name.Span)} is {(twice ? "listed twice" : "not a visible")}",
        "after 'balances', list once each visible whose pT the missing pT cancels");

    public static void SystemWithoutInvisibles(this DiagnosticBag report, NameSyntax name) => report.Error(
        Code.SystemWithoutInvisibles, name.Span, $"the system {report.Quote(name.Span)} holds no invisible",
        "remove the line, or add a root that has an invisible below it");
}
