namespace Optimass.Events;

/// <summary>How messages spell the options of a run. These are the command line's; another interface overrides them.</summary>
internal class Wording
{
    public static Wording CommandLine { get; } = new();

    public virtual string MapName => "--map";

    public virtual string MetBalance => "--met balance";

    public virtual string AllowUnfinished => "--allow-unfinished";

    public virtual string Strict => "--strict";

    public virtual string Entries => "--entries";

    public virtual string Map(string label, string prefix) => $"--map {label}={prefix}";

    public virtual string Unit(EnergyUnit unit) => $"--unit {unit}";

    public virtual string Tree(string name) => $"--tree {name}";

    public virtual string Keep(string column) => $"--keep {column}";
}
