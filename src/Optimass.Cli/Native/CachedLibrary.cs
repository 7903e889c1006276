using System.Security.Cryptography;
using System.Text;
using Optimass.Dsl;
using Optimass.Dsl.Caching;

namespace Optimass.Cli.Native;

/// <summary>Where the cache keeps a native library for PyROOT: in a folder named after all that it depends on.</summary>
internal static class CachedLibrary
{
    private const int HashDigits = 24;

    /// <summary>Makes the folder, which may not hold the library yet.</summary>
    public static LibraryName Locate(string cardText, LibraryName name, CpuLevel cpu)
    {
        string cache = FileCache.OfUser()?.Folder
            ?? throw new OptimassException("There is no home folder for the cache. Set OPTIMASS_CACHE to a folder of your own.");
        Type[] builders = [typeof(CachedLibrary), typeof(Compiler), typeof(Model)];
        string key = string.Join('\n', [.. builders.Select(type => type.Module.ModuleVersionId), cpu, name.Prefix, cardText]);
        string hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)))[..HashDigits];
        DirectoryInfo folder = OperatingSystem.IsLinux()
            ? Directory.CreateDirectory(
                Path.Combine(cache, $"native-{hash}"), UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute)
            : throw new OptimassException(Toolchain.LinuxOnly);
        return LibraryName.Of(Path.Combine(folder.FullName, name.Library));
    }
}
