namespace Optimass.Root;

/// <summary>A file that is damaged, or laid out in a way that we do not know.</summary>
/// <param name="message">The cause, as a sentence that starts in lower case.</param>
/// <param name="cause">What a library threw, if anything.</param>
internal sealed class RootFormatException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The first entry that cannot be read, if the fault lies in a column's data.</summary>
    public long? Entry { get; init; }
}
