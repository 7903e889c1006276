using System.CommandLine;
using Optimass.Dsl.Semantics;

namespace Optimass.Cli;

/// <summary><c>optimass check</c>: the diagnostics of any number of cards.</summary>
internal static class CheckCommand
{
    public static Command Create()
    {
        Argument<string[]> cards =
            new("CARD") { Description = CommonOptions.Model().Description, Arity = ArgumentArity.OneOrMore };
        var command = new Command("check", "Report the mistakes in cards.") { cards };
        command.SetAction(line => line.GetRequiredValue(cards).Max(card => Shell.Attempt(() => Check(card))));
        return command;
    }

    private static int Check(string path)
    {
        static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
        BoundCard card = ModelSource.Bind(path);
        string outputs = card.Outputs.Count == 0 ? "" : $", {Count(card.Outputs.Count, "output")}";
        Shell.Note($"{path}: ok, {Count(card.Variables.Count, "variable")}{outputs}");
        return 0;
    }
}
