using System.Reflection;
using System.Text;
using System.Xml;

namespace Optimass.Dsl.Emit;

/// <summary>The lines of a typed class, with their documentation.</summary>
internal sealed class ClassText
{
    public const string Runtime = "global::Optimass.";

    private readonly StringBuilder text = new();

    public static IEnumerable<string> MembersOf(Type type) => type
        .GetMethods(BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static
            | BindingFlags.FlattenHierarchy)
        .Where(method => method.IsPublic || method.IsFamily || method.IsFamilyOrAssembly)
        .Select(method => method.Name);

    public void Summary(int depth, string comment)
    {
        string[] lines = [.. comment.Split('\n').Select(Xml)];
        lines = lines is [string only] ? [$"<summary>{only}</summary>"] : ["<summary>", .. lines, "</summary>"];
        foreach (string line in lines)
            Line(depth, $"/// {line}".TrimEnd());
    }

    public void Line(int depth, string line) => text.Append(' ', line == "" ? 0 : 4 * (depth + 1)).Append(line).Append('\n');

    public void Parameter(int depth, string name, string comment) =>
        Line(depth, $"/// <param name=\"{name.TrimStart('@')}\">{Xml(comment)}</param>");

    public override string ToString() => text.ToString();

    /// <summary>A comment as one line of XML. Whatever could end a C# line, or is not allowed in XML, becomes a space.</summary>
    private static string Xml(string comment) => string.Concat(comment.EnumerateRunes().Select(rune => rune.Value switch
    {
        '<' => "&lt;",
        '>' => "&gt;",
        '&' => "&amp;",
        _ when Rune.IsControl(rune) || Rune.IsWhiteSpace(rune) || (rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value)) => " ",
        _ => rune.ToString(),
    }));
}
