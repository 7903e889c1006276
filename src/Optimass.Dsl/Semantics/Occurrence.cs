using Optimass.Dsl.Syntax;

namespace Optimass.Dsl.Semantics;

/// <summary>What the place of a name calls for.</summary>
internal enum NameRole
{
    /// <summary>A new name.</summary>
    Declaration,
    Value,
    Particle,
    Function,

    /// <summary>The <c>pt</c> of <c>fit pt(j)</c>.</summary>
    Component,

    /// <summary>The <c>j</c> of <c>fit pt(j)</c>.</summary>
    Measurement,
    Field,

    /// <summary>An output of a variable, after a dot.</summary>
    Output,
    Setting,

    /// <summary>One of the words that a setting takes.</summary>
    SettingWord,
}

/// <summary>A name in the card's text, and what the binder made of it. This is how an editor's cursor finds a symbol.</summary>
/// <param name="Name">The name. It is empty where an unfinished statement lacks one.</param>
/// <param name="Role">What its place calls for.</param>
/// <param name="Scope">The names that hold there.</param>
/// <param name="Target">What it declares or refers to, if that is known.</param>
internal sealed record Occurrence(NameSyntax Name, NameRole Role, Scope Scope, Declaration? Target = null)
{
    /// <summary>The object of a field.</summary>
    public BoundExpression? Owner { get; init; }

    /// <summary>The variable of an output, or the key of a setting's word.</summary>
    public string? Qualifier { get; init; }
}
