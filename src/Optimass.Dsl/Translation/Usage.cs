namespace Optimass.Dsl.Translation;

/// <summary>
/// Which momenta a variable multiplies with each other. That shows in which frame each unknown particle is slow.
/// </summary>
internal sealed class Usage
{
    private readonly Partition<int> groups = new();
    private readonly HashSet<(int Unknown, int Visible)> partners = [];

    /// <summary>Whether an unknown particle's energy or pz is used by itself, so that a boost along the beam matters.</summary>
    public bool NeedsLaboratory { get; set; }

    public void Meet(Basis a, Basis b)
    {
        if (a.Unknown is { } first && b.Unknown is { } second)
            groups.Join(first.Index, second.Index);
        else if ((a.Unknown ?? b.Unknown) is { } unknown)
            partners.UnionWith(a.Visibles.Concat(b.Visibles).Select(visible => (unknown.Index, visible)));
    }

    /// <summary>The visibles that an unknown particle meets, itself or through other unknown particles.</summary>
    public int[] PartnersOf(int unknown) =>
        [.. partners.Where(pair => groups.Find(pair.Unknown) == groups.Find(unknown))
            .Select(pair => pair.Visible).Distinct().Order()];
}
