using System.Runtime;
using Optimass.Dsl;
using Optimass.Dsl.Caching;

namespace Optimass.Cli;

/// <summary>
/// Most of a start is the JIT. .NET can list the methods that one run needs, and in later runs compile them ahead of need on a
/// spare core. The cache keeps a list for each kind of run.
/// </summary>
internal static class JitProfile
{
    private const string FileName = "profile";

    /// <summary>Does a run, and returns its exit code.</summary>
    public static int Around(string[] args, Func<int> run)
    {
        // .NET reads the file at the start and writes it at the end, with no care for other processes. So each has a copy.
        string folder = "";
        if (Environment.ProcessorCount == 1 || FileCache.OfUser() is not { } cache
            || !FileCache.Try(() => folder = Directory.CreateTempSubdirectory("optimass-").FullName))
        {
            return run();
        }

        string key = KindOf(args), path = Path.Combine(folder, FileName);
        bool isKnown = cache.Find(key) is { } known && FileCache.Try(() => File.WriteAllBytes(path, known));
        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(FileName);
        void Remove() => FileCache.Try(() => Directory.Delete(folder, recursive: true));
        if (isKnown)
        {
            Remove();
            return run();
        }

        int code = run();
        ProfileOptimization.StartProfile(null);

        // A run that failed needed too little, and one that compiled its card too much.
        if (code == 0 && !Compiler.HasRun)
            FileCache.Try(() => cache.Store(key, File.ReadAllBytes(path)));
        Remove();
        return code;
    }

    /// <summary>The program, the card, the options' names and the files' extensions.</summary>
    private static string KindOf(string[] args)
    {
        string kind = $"JIT profile {Environment.Version} {string.Join(' ', args[..Math.Min(args.Length, 2)])}";
        foreach (Type type in new[] { typeof(JitProfile), typeof(Compiler), typeof(Events.Note), typeof(Model) })
            kind += " " + Convert.ToBase64String(type.Module.ModuleVersionId.ToByteArray());
        HashSet<string> seen = [];
        foreach (string word in args)
        {
            string trait = word.StartsWith('-') ? word.Split('=')[0] : Path.GetExtension(word);
            kind += trait is [_, var second, ..] && !char.IsDigit(second) && seen.Add(trait) ? " " + trait : "";
        }

        return kind;
    }
}
