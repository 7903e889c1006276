using System.Diagnostics;

namespace Optimass.Cli.Native;

/// <summary>The programs that build a native library.</summary>
/// <param name="Dotnet">The path of a dotnet command that has an SDK.</param>
/// <param name="Compiler">The name of a C compiler on the PATH, which also links.</param>
internal sealed record Toolchain(string Dotnet, string Compiler)
{
    public const string LinuxOnly = "Native libraries are built on Linux and for Linux. Compile the card there.";

    private const int OldestSdk = 10;

    private static string[] SearchPath =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(':', StringSplitOptions.RemoveEmptyEntries);

    /// <exception cref="OptimassException">A program is missing.</exception>
    public static Toolchain Find()
    {
        if (!OperatingSystem.IsLinux())
            throw new OptimassException(LinuxOnly);

        string[] root = Environment.GetEnvironmentVariable("DOTNET_ROOT") is [_, ..] folder ? [folder] : [];
        string? dotnet = Programs("dotnet", [.. SearchPath, .. root]).FirstOrDefault(HasSdk);
        string? compiler = Array.Find(["gcc", "clang"], name => Locate(name) is not null);

        var missing = new List<string>();
        if (dotnet is null)
        {
            missing.Add($"--native needs the .NET SDK, version {OldestSdk} or later, and none is on the PATH " +
                "or in DOTNET_ROOT. Install it with 'conda install -c conda-forge dotnet-sdk' or from " +
                "https://dot.net/download; the library itself will run without .NET.");
        }

        if (compiler is null)
        {
            missing.Add("--native needs gcc or clang as its linker, and neither is on the PATH. " +
                "Install one: 'apt install gcc' or 'dnf install gcc'.");
        }

        return missing.Count == 0 ? new(dotnet!, compiler!) : throw new OptimassException(string.Join('\n', missing));
    }

    /// <summary>The path of a program that is on the PATH, or is given by its path.</summary>
    public static string? Locate(string program) => Programs(program, SearchPath).FirstOrDefault();

    /// <summary>Runs a program to its end, or kills it with its children when cancelled.</summary>
    public static (bool Succeeded, string Output) Run(
        string program, string folder, string[] arguments, CancellationToken cancel)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DOTNET_NOLOGO"] = "1", ["DOTNET_CLI_TELEMETRY_OPTOUT"] = "1", ["DOTNET_CLI_UI_LANGUAGE"] = "en" },
        };
        using Process process = Process.Start(start)!;
        using CancellationTokenRegistration killer = cancel.Register(() => process.Kill(entireProcessTree: true));
        Task<string> errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        string output = process.StandardOutput.ReadToEnd() + errors.Result;
        process.WaitForExit();
        return cancel.IsCancellationRequested
            ? throw new OptimassException("The build was interrupted, and wrote nothing.")
            : (process.ExitCode == 0, output);
    }

    private static IEnumerable<string> Programs(string name, string[] folders) =>
        folders.Select(folder => Path.GetFullPath(Path.Combine(folder, name))).Where(File.Exists);

    private static bool HasSdk(string dotnet) =>
        Run(dotnet, "/", ["--list-sdks"], CancellationToken.None).Output.Split('\n')
            .Any(line => int.TryParse(line.Split('.')[0], out int major) && major >= OldestSdk);
}
