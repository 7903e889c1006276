using System.Text;
using System.Text.RegularExpressions;

namespace Optimass.Cli.Native;

/// <summary>
/// Links a library for an older glibc than this machine's. glibc keeps every version of a function, but a linker takes
/// the newest. So it is given empty libraries of the same names, which offer each function in its old version and its old home.
/// </summary>
internal sealed partial class OldGlibc(Toolchain tools, string folder, CancellationToken cancel)
{
    /// <summary>That of Enterprise Linux 7, and the oldest that conda-forge's compilers link against.</summary>
    private static readonly Version Target = new(2, 17);

    /// <summary>From here on, glibc moved the functions of its small libraries into libc, with a new version each.</summary>
    private static readonly Version FirstMove = new(2, 32);

    private static readonly (string Library, string[] Prefixes)[] Homes =
    [
        ("libc.so.6", []),
        ("libm.so.6", []),
        ("libpthread.so.0", ["pthread_", "__pthread_", "sem_"]),
        ("libdl.so.2", ["dl"]),
        ("librt.so.1", ["shm_", "timer_", "aio_", "lio_", "mq_"]),
    ];

    [GeneratedRegex(@" (?<kind>\w+) +\w+ +DEFAULT +(?<section>\w+) (?<name>\w+)@@?GLIBC_(?<version>[0-9.]+)")]
    private static partial Regex SymbolLine { get; }

    /// <summary>Writes the empty libraries, and returns their file names. Without readelf or glibc there are none.</summary>
    public string[] WriteStubs()
    {
        Symbol[] offered =
        [
            .. Homes.SelectMany(home => Read(Ask($"-print-file-name={home.Library}"), home.Library))
                .Where(symbol => symbol.IsDefined)
                .GroupBy(symbol => symbol.Name, (_, versions) => Oldest([.. versions])),
        ];
        IGrouping<string, Symbol>[] libraries = [.. offered.GroupBy(symbol => symbol.Library)];
        return libraries.All(Write) ? [.. libraries.Select(library => library.Key)] : [];
    }

    /// <summary>The oldest glibc that a library runs on; null if that cannot be told.</summary>
    public Version? NeededBy(string library) => Read(library, library).Max(symbol => symbol.Version);

    private static Symbol Oldest(Symbol[] versions)
    {
        Symbol chosen = versions.Where(symbol => symbol.Version <= Target).MaxBy(symbol => symbol.Version)
            ?? versions.MinBy(symbol => symbol.Version)!;
        bool moved = chosen.Version < FirstMove && versions.Any(symbol => symbol.Version >= FirstMove);
        string? home = Array.Find(Homes, entry => entry.Prefixes.Any(chosen.StartsWith)).Library;
        return moved && home is not null ? chosen with { Library = home } : chosen;
    }

    private Symbol[] Read(string path, string library)
    {
        string readelf = Ask("-print-prog-name=readelf");
        if (!File.Exists(Path.Combine(folder, path)) || Toolchain.Locate(readelf) is not { } program)
            return [];
        return
        [
            .. SymbolLine.Matches(Toolchain.Run(program, folder, ["--wide", "--dyn-syms", path], cancel).Output)
                .Select(line => line.Groups)
                .Where(line => line["kind"].Value != "TLS")
                .Select(line => new Symbol(
                    line["name"].Value, Version.Parse(line["version"].Value), library,
                    IsData: line["kind"].Value == "OBJECT", IsDefined: line["section"].Value != "UND")),
        ];
    }

    private bool Write(IGrouping<string, Symbol> library)
    {
        var source = new StringBuilder();
        foreach (Symbol symbol in library)
            source.Append(symbol.IsData ? $"char {symbol.Name};\n" : $"void {symbol.Name}(void) {{}}\n");
        File.WriteAllText(Path.Combine(folder, "stub.c"), source.ToString());
        File.WriteAllLines(Path.Combine(folder, "stub.map"), library.GroupBy(symbol => symbol.Version).Select(
            version => $"GLIBC_{version.Key} {{ {string.Concat(version.Select(symbol => symbol.Name + "; "))}}};"));

        string[] arguments =
        [
            "-w", "-fno-builtin", "-fPIC", "-shared", "-nostdlib", "stub.c", "-Wl,--version-script=stub.map",
            $"-Wl,-soname,{library.Key}", "-o", library.Key,
        ];
        return Toolchain.Run(tools.Compiler, folder, arguments, cancel).Succeeded;
    }

    private string Ask(string question) => Toolchain.Run(tools.Compiler, folder, [question], cancel).Output.Trim();

    private sealed record Symbol(string Name, Version Version, string Library, bool IsData, bool IsDefined)
    {
        public bool StartsWith(string prefix) => Name.StartsWith(prefix, StringComparison.Ordinal);
    }
}
