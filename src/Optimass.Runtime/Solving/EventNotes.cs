namespace Optimass.Solving;

/// <summary>What became of each event of a call, beyond its result columns.</summary>
internal sealed class EventNotes(int capacity)
{
    /// <summary>How many of the <c>select</c> statements the event passed before it failed one, or all of them.</summary>
    public int[] Passed { get; } = new int[capacity];

    /// <summary>Why the event's first invalid result is so, as a sentence for users; null if it has none.</summary>
    public string?[] Causes { get; } = new string?[capacity];
}

/// <summary>The causes of invalid results that are the same for every card.</summary>
internal static class Cause
{
    public const string Number = "A number that the card needs is empty or not finite, or a momentum is clearly space-like.";
    public const string TrialMass =
        "A trial mass is negative or not a number, or all momenta are below 1e-50 GeV. Check the parameters and inputs.";
}
