using System.Text.RegularExpressions;

namespace Optimass.Cli.Native;

/// <summary>What follows from a library's path: out/libtoppair.so has out/toppair.h, which declares toppair_run.</summary>
internal sealed partial record LibraryName(string Library, string Header, string Prefix)
{
    private const string Banner = "written by optimass";

    /// <summary>These characters need no quoting in C, in a project file or on a linker's command line.</summary>
    [GeneratedRegex(@"^(lib)?(?<stem>[A-Za-z][A-Za-z0-9_.-]*)\.so(\.[0-9]+)*\z")]
    private static partial Regex Form { get; }

    public string CppHeader => Header + "pp";

    /// <exception cref="UsageException">No C name can be made from the file's.</exception>
    public static LibraryName Of(string path)
    {
        Match match = Form.Match(Path.GetFileName(path));
        if (!match.Success)
        {
            throw new UsageException(
                $"'{path}' cannot name a native library, whose C functions are named after it. " +
                "Write -o libNAME.so, where NAME is an ASCII letter followed by letters, digits, '_' or '-'.");
        }

        string stem = match.Groups["stem"].Value;
        return new(path, Path.Combine(Path.GetDirectoryName(path)!, stem + ".h"), stem.Replace('-', '_').Replace('.', '_'));
    }

    /// <summary>The library for a model when no path is given.</summary>
    public static LibraryName For(string modelName)
    {
        string stem = new([.. modelName.ToLowerInvariant().Where(c => char.IsAsciiLetterOrDigit(c) || c == '_')]);
        return Of($"lib{(stem is [>= 'a' and <= 'z', ..] ? "" : "card")}{stem}.so");
    }

    /// <summary>Finds before the long build what would stop it afterwards, and spares a header that the user wrote.</summary>
    public void CheckWritable()
    {
        if (Path.GetDirectoryName(Library) is [_, ..] folder && !Directory.Exists(folder))
            throw new OptimassException($"There is no folder '{folder}' for {Library}. Make it first.");
        if (Array.Find([Library, Header, CppHeader], Directory.Exists) is { } taken)
            throw new OptimassException($"{taken} is a folder. Choose another name with -o.");
        if (IsUsersOwn(Header))
            throw new OptimassException($"{Header} exists, and optimass did not write it. Move it, or change -o.");
    }

    public static bool IsUsersOwn(string header) =>
        File.Exists(header) && File.ReadLines(header).FirstOrDefault()?.Contains(Banner, StringComparison.Ordinal) == false;
}
