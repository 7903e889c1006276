using System.Runtime.InteropServices;

namespace Optimass.Root.Storage;

/// <summary>The decoders that the operating system brings. They are faster than the managed ones that serve elsewhere.</summary>
internal static class SystemLibrary
{
    /// <summary>The address of a function in a major version of a library, or 0 if the system lacks it.</summary>
    public static nint Find(string name, int version, string function)
    {
        string file = OperatingSystem.IsMacOS() ? $"/usr/lib/lib{name}.{version}.dylib" : $"lib{name}.so.{version}";
        return !OperatingSystem.IsWindows() && NativeLibrary.TryLoad(file, out nint library)
            && NativeLibrary.TryGetExport(library, function, out nint address) ? address : 0;
    }
}
