using Optimass.Events.Columns;
using Optimass.Events.Input;

namespace Optimass.Events.Binding;

/// <summary>Explains which columns a label lacks, and what in the file might stand for them.</summary>
/// <param name="file">The file's name.</param>
/// <param name="label">The label that no form fits.</param>
/// <param name="spare">The columns that no label has.</param>
/// <param name="wording">How options are spelt.</param>
internal sealed class MissingColumns(string file, Label label, Column[] spare, Wording wording)
{
    /// <param name="found">The columns that it does have.</param>
    /// <param name="isNamed">Whether any column bears its name, suitable or not.</param>
    public string Describe(List<Candidate> found, bool isNamed)
    {
        List<FoundMomentum> others = Prefixes.Find(spare, label.Kind);
        string[] lists = Nearest(others.Where(other => other.IsList)), plain = Nearest(others.Where(other => !other.IsList));
        if (label.Kind == LabelKind.Collection && found.Count == 0)
            return DescribeCollection(lists, isNamed);

        Form nearest = Form.Of(label).MinBy(form => form.Lacks(found).Count - form.Parts.Count(part => part is not null))!;
        string[] lacking = [.. nearest.Lacks(found).Order().Select(NameOf)];
        string message = $"{file} has no column{(lacking.Length > 1 ? "s" : "")} {string.Join(", ", lacking)}";
        if (found.Count == 0)
            message += $" (nor {NameOf(Part.Pt)}, {(label.IsMissing ? "" : NameOf(Part.Eta) + ", ")}{NameOf(Part.Phi)})";

        string[] prefixes = label.Kind switch
        {
            LabelKind.Visible => plain,
            LabelKind.Missing => Nearest(others),
            _ => lists,
        };
        if (prefixes is [var first, ..])
        {
            string listed = string.Join(", ", prefixes.Select(prefix => prefix == "" ? "no prefix" : prefix));
            return $"{message}. It has momenta for {listed}: choose one, as in {wording.Map(label.Name, first)}{Ending}";
        }

        return label.Kind == LabelKind.Visible && lists.Length > 0
            ? $"{message}. It has the collections {string.Join(", ", lists)}. To take an object from one, write in the card: "
                + $"collection {lists[0]}, and visible {label.Name} from {lists[0]}."
            : $"{message}. {ColumnNames.Nearest(lacking[0], Names)} "
                + $"Rename a column, or use {wording.Map(label.Name, "PREFIX")}{Ending}";
    }

    private IEnumerable<string> Names => spare.Select(column => column.Name);

    private string Ending => label.IsMissing ? $", or balance the visibles with {wording.MetBalance}." : ".";

    private string DescribeCollection(string[] lists, bool isNamed)
    {
        string message = $"{file} has no collection '{label.Prefix}'";
        if (lists is ["Particle"] && Names.Contains("Particle_pdg"))
        {
            return $"{message}. It has only Particle, from which a card picks by id, as in: "
                + "let muons = [p for p in Particle if p.status == 1 and abs(p.pdg) == 13]";
        }

        if (lists is [var first, ..])
            return $"{message}. The nearest are: {string.Join(", ", lists)}. Choose one, as in {wording.Map(label.Name, first)}.";
        return isNamed || !spare.Any(column => column.IsList)
            ? $"{message}: that needs lists, and these columns hold one number for each event. "
                + "Give a ROOT or Parquet file with lists, or a card whose visibles have columns of their own."
            : $"{message}, with lists such as {NameOf(Part.Pt)}, {NameOf(Part.Eta)} and {NameOf(Part.Phi)}. "
                + ColumnNames.Nearest(NameOf(Part.Pt), Names);
    }

    private string NameOf(Part part) => $"{label.Prefix}{(label.Prefix == "" ? "" : "_")}{Spellings.NameOf(part)}";

    private string[] Nearest(IEnumerable<FoundMomentum> momenta) =>
        [.. ColumnNames.ByLikeness(label.Prefix, momenta.Select(other => other.Prefix)).Take(4).Select(TextEncodings.Printable)];
}
