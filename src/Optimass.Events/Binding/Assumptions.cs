namespace Optimass.Events.Binding;

/// <summary>What is taken on trust when columns become a model's inputs, in the words that the user is told.</summary>
internal static class Assumptions
{
    /// <summary>Those that the names of the columns show.</summary>
    public static List<Note> Of(Momentum[] momenta, string[] columns, string file, Wording wording)
    {
        List<Note> notes = [];
        if (Array.FindAll(momenta, momentum => momentum.Form.IsMassless) is [_, ..] massless)
            notes.Add(Note.Remark($"With no mass or energy column, these are taken as massless: {Names(massless)}."));
        foreach (Momentum momentum in momenta)
        {
            if (Array.FindAll(momenta, other => other.Columns.SequenceEqual(momentum.Columns)) is [var first, _, ..] twins
                && ReferenceEquals(first, momentum))
            {
                notes.Add(Note.Warning($"These are read from the same columns: {Names(twins)}. "
                    + $"If they are not one object, correct {wording.MapName}."));
            }
        }

        // What ak.to_dataframe and TTree::Scan call the place in a list.
        if (columns.Contains("subentry") || (columns.Contains("Row") && columns.Contains("Instance")))
        {
            notes.Add(Note.Warning($"{file} has a row for each entry of a list, and each row is taken for an event. "
                + "To choose among the entries, save the lists themselves, and declare a collection in the card."));
        }

        return notes;
    }

    public static Caveat AllZeros(string label) => new(
        false,
        $"the momentum of {label} is all zeros, and is solved as it stands. If that marks an absent object, "
        + $"add to the card: select pt({label}) > 0");

    public static Caveat Placeholder(string input) => new(
        false,
        $"the input {input} is a placeholder such as -999, and is used as it stands. If that marks a missing value, "
        + "leave such events out with a select.");

    private static string Names(Momentum[] momenta) =>
        string.Join(", ", Array.ConvertAll(momenta, momentum => momentum.Label.Name));
}
