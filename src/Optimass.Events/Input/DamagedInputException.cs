namespace Optimass.Events.Input;

/// <summary>A file that cannot be read any further. Whoever catches this adds the file's name and the last good event.</summary>
/// <param name="message">The cause, as a sentence that starts in lower case.</param>
/// <param name="line">The line, from 1; 0 if there is none to name.</param>
internal sealed class DamagedInputException(string message, long line = 0) : Exception(message)
{
    public long Line => line;

    public string Describe(string file) => line > 0 ? $"{file}:{line}: {Message}" : $"{file}: {Message}";
}
