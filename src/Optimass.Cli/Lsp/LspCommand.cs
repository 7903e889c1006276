using System.CommandLine;

namespace Optimass.Cli.Lsp;

/// <summary><c>optimass lsp</c>. Nothing else in this folder, nor its library, is loaded by another command.</summary>
internal static class LspCommand
{
    public static Command Create()
    {
        // Many editors add this flag by themselves.
        Option<bool> stdio = new("--stdio") { Hidden = true };
        var command =
            new Command("lsp", "Serve an editor by the Language Server Protocol, on standard input and output.") { stdio };
        command.SetAction(_ => Console.IsInputRedirected
            ? LanguageServer.Serve(Console.OpenStandardInput(), Console.OpenStandardOutput())
            : throw new UsageException("An editor starts the language server by itself; docs/editors.md shows how."));
        return command;
    }
}
