using System.Text.RegularExpressions;

namespace Optimass.Dsl.Tests;

/// <summary>Runs each program of docs/csharp.md, and compares its output with the block after it.</summary>
public sealed partial class CSharpPageTests
{
    [Fact]
    public void EveryProgramPrintsWhatThePageShows()
    {
        using var folder = new TempFolder();
        byte[] card = Compiler.Compile(File.ReadAllText(Repository.PathOf("cards/ttbar.card"))).Require().Image;
        byte[] dilepton = Compiler.Compile(CardLibrary.Find("dilepton")!).Require().Image;
        string path = folder.Write("TopPair.dll", card), page = File.ReadAllText(Repository.PathOf("docs/csharp.md"));

        MatchCollection programs = ProgramAndOutput().Matches(page);

        Assert.NotEmpty(programs);
        Assert.Equal(page.Split("```csharp").Length - 1, programs.Count);
        Assert.All(programs, (Match program) => Assert.Equal(
            program.Groups["output"].Value,
            UserProgram.Run(program.Groups["code"].Value.Replace("\"TopPair.dll\"", $"@\"{path}\""), card, dilepton)));
    }

    [GeneratedRegex("```csharp\n(?<code>[^`]*)```\n\n```text\n(?<output>[^`]*)```")]
    private static partial Regex ProgramAndOutput();
}
