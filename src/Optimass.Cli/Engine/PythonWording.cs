using Optimass.Events;

namespace Optimass.Cli.Engine;

/// <summary>The options of a run, as arguments of Python's <c>Model.run</c>.</summary>
internal sealed class PythonWording : Wording
{
    public override string MapName => "map";

    public override string MetBalance => "met='balance'";

    public override string AllowUnfinished => "allow_unfinished=True";

    public override string Entries => "entries";

    public override string Map(string label, string prefix) => $"map={{{Literal(label)}: {Literal(prefix)}}}";

    public override string Unit(EnergyUnit unit) => $"unit='{unit}'";

    public override string Tree(string name) => $"tree={Literal(name)}";

    public override string Keep(string column) => $"keep={Literal(column)}";

    private static string Literal(string text) => $"'{text.Replace(@"\", @"\\").Replace("'", @"\'")}'";
}
