namespace Optimass.Events.Input;

/// <summary>Names of files on other machines, which we do not fetch.</summary>
internal static class RemoteAddresses
{
    /// <summary>What to do instead; null if this is a path.</summary>
    public static string? Describe(string path)
    {
        string? remedy = File.Exists(path) || path.Split("://") is not [var scheme, _, ..] ? null : scheme switch
        {
            "root" or "roots" or "xroot" or "xroots" =>
                $"Copy it here first, with: xrdcp {path} .\nOr give its path on a mounted file system, such as /eos.",
            "http" or "https" => $"Download it first, with: curl -LO {path}",
            "s3" or "gs" or "dav" or "davs" or "gsiftp" or "dcap" => "Copy it here first.",
            _ => null,
        };
        return remedy is null ? null : $"{path} is on another machine, and only local files can be read. {remedy}";
    }
}
