using Optimass.Dsl.Syntax;

namespace Optimass.Dsl.Diagnostics;

/// <summary>OM6xx: more than the compiler takes.</summary>
internal static class LimitErrors
{
    public static void TooLarge(this DiagnosticBag report) => report.Error(
        Code.TooLarge, default, $"the card is larger than the limit of {Limits.Bytes >> 20} MB",
        "check that this file is a card, or share its variables among several cards");

    public static void TooDeep(this DiagnosticBag report, TextSpan span) => report.Error(
        Code.TooDeep, span, $"nested deeper than the limit of {Limits.Nesting}",
        "name an inner part with 'let', or give an inner decay a 'chain' line of its own");

    public static void NameTooLong(this DiagnosticBag report, TextSpan span) => report.Error(
        Code.NameTooLong, span, $"this name is longer than the limit of {Limits.NameLength} characters", "shorten it");

    public static void TooManyInvisibles(this DiagnosticBag report, TextSpan variable, int count) => report.Error(
        Code.TooManyInvisibles, variable,
        $"{report.Quote(variable)} has {count} invisibles, and the limit is {Limits.Invisibles}",
        "merge those below one node into an effective invisible: invisible NODE mass M");

    public static void TooManyUnknowns(this DiagnosticBag report, TextSpan variable, int count) => report.Error(
        Code.TooManyUnknowns, variable,
        $"{report.Quote(variable)} has {count} unknown numbers, and the limit is {Limits.UnknownNumbers}",
        "each 'unknown' and fitted component counts one and each invisible three, less two for each missing pT; use fewer");

    public static void TooManyPermutations(this DiagnosticBag report, TextSpan span) => report.Error(
        Code.TooManyPermutations, span, $"this makes more permutations than the limit of {Limits.Permutations}",
        "n groups make n! permutations, and clauses multiply; permute fewer, or bracket those that move together");
}
