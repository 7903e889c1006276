using Optimass.Loading;

namespace Optimass.Dsl;

/// <summary>What became of a card.</summary>
public sealed class CompileResult
{
    private readonly EmittedCard? emitted;
    private readonly Lazy<Model?> model;

    internal CompileResult(IReadOnlyList<Diagnostic> diagnostics, EmittedCard? emitted)
    {
        (Diagnostics, this.emitted) = (diagnostics, emitted);
        model = new(() => emitted is null ? null : CardContext.Load(emitted.Image));
    }

    /// <summary>The card's errors and warnings.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The runnable model, or null if the card has errors. Its code stays loaded for the life of the process.</summary>
    public Model? Model => model.Value;

    /// <summary>The bytes that <c>optimass compile</c> would write; empty if the card has errors.</summary>
    public ReadOnlyMemory<byte> Image => emitted?.Image;

    /// <summary>The diagnostics as a user reads them; empty if there are none.</summary>
    internal string Report => string.Join('\n', Diagnostics);

    /// <summary>The compiler's output.</summary>
    /// <exception cref="OptimassException">The card has errors, which are the message.</exception>
    internal EmittedCard Require() => emitted ?? throw new OptimassException(Report);
}

/// <summary>A card as C#, as the assembly of that name, and as the XML that documents its typed class.</summary>
internal sealed record EmittedCard(string AssemblyName, string Source, byte[] Image, byte[] Documentation);
