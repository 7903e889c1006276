namespace Optimass.Events;

/// <summary>What the user should know, though it is no fault. A warning means that results may be wrong.</summary>
internal sealed record Note(bool IsWarning, string Text)
{
    public static Note Remark(string text) => new(false, text);

    public static Note Warning(string text) => new(true, text);

    public override string ToString() => $"{(IsWarning ? "warning" : "note")}: {Text}";
}
