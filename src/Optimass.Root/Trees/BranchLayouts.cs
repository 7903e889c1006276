using Optimass.Root.Layouts;
using Optimass.Root.Streamers;

namespace Optimass.Root.Trees;

/// <summary>What an entry of each kind of branch consists of.</summary>
internal sealed class BranchLayouts(StreamerCatalog streamers)
{
    private readonly ClassLayouts classes = new(streamers);

    /// <summary>TBranchElement::fType.</summary>
    private enum Role
    {
        CustomStreamer = -1,
        Clones = 3,
        Collection = 4,
        ClonesMember = 31,
        CollectionMember = 41,
    }

    public static string WithoutDimensions(string name) => name.IndexOf('[') is > 0 and int bracket ? name[..bracket] : name;

    public Layout Of(StreamedObject branch) => branch.ClassName switch
    {
        "TBranch" => LeafLayouts.Of(branch.Objects("fLeaves")),
        "TBranchElement" => OfElement(branch),
        "TBranchObject" => OfObject(branch),
        _ => new OpaqueLayout(branch.ClassName),
    };

    private Layout OfObject(StreamedObject branch)
    {
        Layout layout = classes.OfCustomStreamer(branch.Text("fClassName"));
        return branch.Objects("fLeaves") is [StreamedObject leaf] && leaf.Integer("fVirtual", 1) != 0
            ? new NamedClassLayout(branch.Text("fClassName"), layout)
            : layout;
    }

    private Layout OfElement(StreamedObject branch)
    {
        string className = branch.Text("fClassName");
        var role = (Role)branch.Integer("fType");
        long index = branch.Integer("fID");
        if (role is Role.Clones or Role.Collection)
            return NumberLayout.Of(StreamerType.Int)!;
        StreamerInfo? info = streamers.Find(className, (uint)branch.Integer("fCheckSum", 0))
            ?? streamers.Find(className, (int)branch.Integer("fClassVersion"));
        if (index < 0)
            return role == Role.CustomStreamer ? classes.OfCustomStreamer(className) : classes.OfUnsplit(className, info);

        // The index is trusted only if the name agrees.
        string name = WithoutDimensions(branch.Text("fName"));
        bool IsNamed(StreamerElement element) => name.EndsWith(element.Name, StringComparison.Ordinal);
        StreamerElement? member = index < info?.Elements.Length && IsNamed(info.Elements[index]) ? info.Elements[index] : null;
        if (member is null)
            return new OpaqueLayout($"a member of {className}");

        Layout layout = classes.OfMember(member);
        if (role is Role.ClonesMember or Role.CollectionMember)
            return layout is CountedLayout or RecordLayout { IsBase: true }
                ? new OpaqueLayout(member.TypeName + "[]")
                : new RepeatedLayout(layout);
        return layout is CountedLayout counted ? new RepeatedLayout(counted.Item) { HasFlag = true } : layout;
    }
}
