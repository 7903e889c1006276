namespace Optimass.Events;

/// <summary>Something that was assumed of an event without proof. A run tells it once, with the number of such events.</summary>
/// <param name="IsWarning">Whether results are likely to be wrong.</param>
/// <param name="Text">What was found, starting in lower case, and then the remedy.</param>
internal sealed record Caveat(bool IsWarning, string Text)
{
    public Note Counted(long count, long events) =>
        new(IsWarning, $"In {count} of {events} event{(events == 1 ? "" : "s")}, {Text}");
}
