using Optimass.Root.Streamers;

namespace Optimass.Root.Layouts;

/// <summary>Builds the layouts of classes and their members from a file's streamer information.</summary>
internal sealed class ClassLayouts(StreamerCatalog streamers)
{
    /// <summary>Types that are nested deeper, as those that contain themselves are, stay opaque.</summary>
    private const int MostDepth = 12;

    /// <summary>So do larger classes than this, which bounds the time and the stack that any description can take.</summary>
    private const int MostParts = 1000;

    private readonly Dictionary<StreamerInfo, Field[]> known = new(ReferenceEqualityComparer.Instance);
    private int depth;

    /// <summary>A whole object in a branch, which has the members of its class and no header.</summary>
    public Layout OfUnsplit(string className, StreamerInfo? info)
    {
        className = CppTypes.Normalize(className);
        if (CppTypes.ItemOfCollection(className) is not null)
            return OfContainer(className);
        if (className is "string" or "TString")
            return new StringLayout(StringForm.Bare);
        return info is null || HasOwnFormat(className)
            ? new OpaqueLayout(className)
            : new RecordLayout(className, FieldsOf(info));
    }

    /// <summary>A class that writes itself need not follow its streamer information, so only those that do are read.</summary>
    public Layout OfCustomStreamer(string className) =>
        className is "TLorentzVector" or "TVector3" or "TVector2" or "TString" or "string"
        || CppTypes.ItemOfTArray(className) is not null
            ? OfType(className)
            : new OpaqueLayout(className);

    public Layout OfMember(StreamerElement member)
    {
        string typeName = CppTypes.Normalize(member.IsBase ? member.Name : member.TypeName);
        if (member.IsContainer)
            return member.Dimensions.Length == 0 ? OfContainer(typeName) : new OpaqueContainerLayout(typeName + "[]");
        if (member.IsBase)
            return member.Type == StreamerType.Ignored
                ? new RecordLayout(typeName, []) { IsBase = true }
                : OfType(typeName, isBase: true);
        if (member.Type == StreamerType.Bits)
            return new BitsLayout();
        if (NumberLayout.Of(member.ItemType, member.Title) is { } number)
        {
            return !member.IsCounted ? ArrayLayout.Of(number, member.Dimensions)
                : member.Dimensions.Length == 0 ? new CountedLayout(number, hasFlag: true)
                : new OpaqueLayout(typeName + "[]");
        }

        return member.Type switch
        {
            StreamerType.CharStar => new StringLayout(StringForm.Pointer),
            StreamerType.TString or StreamerType.TObject or StreamerType.TNamed => OfType(typeName),
            StreamerType.ObjectInPlace or StreamerType.AnyInPlace => OfType(typeName.TrimEnd('*')),
            StreamerType.ObjectPointer or StreamerType.AnyPointer => new PointerLayout(typeName),
            _ when member.ItemType is StreamerType.Object or StreamerType.Any =>
                ArrayLayout.Of(OfType(typeName), member.Dimensions),
            _ => new OpaqueContainerLayout(typeName),
        };
    }

    /// <summary>ROOT's classes that have streamer information and do not follow it.</summary>
    private static bool HasOwnFormat(string className) =>
        className is "TList" or "THashList" or "TObjArray" or "TClonesArray" or "TRefArray" or "TMap" or "TCollection"
            or "TSeqCollection" or "TUUID"
        || className.StartsWith("TMatrixTSym<", StringComparison.Ordinal)
        || (className.IndexOf('<') is > 0 and int open
            && className[..open] is "map" or "multimap" or "unordered_map" or "bitset");

    /// <summary>A base class has no name of its own, and nor has the content of a class that is a collection.</summary>
    private static string NameOf(StreamerElement member) =>
        member.IsBase || member.Name == member.TypeName || member.Name == "This" ? "" : member.Name;

    private Layout OfContainer(string typeName) =>
        typeName == "string" ? new StringLayout(StringForm.Member)
        : CppTypes.ItemOfCollection(typeName) is { } item && OfType(item) is not OpaqueLayout and var layout
            ? new CollectionLayout(layout, hasHeader: true)
        : new OpaqueContainerLayout(typeName);

    /// <summary>A value as its own streamer writes it, and so as an item of a collection.</summary>
    private Layout OfType(string typeName, bool isBase = false)
    {
        if (depth == MostDepth)
            return new OpaqueLayout(typeName);
        depth++;
        Layout layout = typeName switch
        {
            "string" or "TString" => new StringLayout(StringForm.Bare),
            "TObject" => new TObjectLayout(),
            "TRef" => new ReferenceLayout(),
            "TDatime" => NumberLayout.Of(StreamerType.UInt)!,
            _ when CppTypes.Basic(typeName) is { } basic => NumberLayout.Of(basic)!,
            _ when CppTypes.ItemOfTArray(typeName) is { } item => new CollectionLayout(NumberLayout.Of(item)!, hasHeader: false),
            _ when CppTypes.ItemOfCollection(typeName) is { } item =>
                OfType(item) is not OpaqueLayout and var inner
                    ? new CollectionLayout(inner, hasHeader: false)
                    : new OpaqueLayout(typeName),
            _ when !HasOwnFormat(typeName) && streamers.VersionsOf(typeName) is [var info, ..] =>
                new RecordLayout(typeName, FieldsOf(info)) { Header = info, IsBase = isBase && typeName != "TNamed" },
            _ => new OpaqueLayout(typeName),
        };
        depth--;
        return layout;
    }

    private Field[] FieldsOf(StreamerInfo info)
    {
        if (known.TryGetValue(info, out Field[]? fields))
            return fields;

        // Within itself, a class is opaque.
        known[info] = [new Field("", new OpaqueLayout(info.Name))];
        fields = [.. info.Elements.Select((member, i) =>
            new Field(NameOf(member), OfMember(member))
            {
                Counter = Array.FindIndex(info.Elements, 0, i, earlier => earlier.Name == member.CountName),
            })];
        return fields.Sum(field => (long)field.Layout.Parts) > MostParts ? known[info] : known[info] = fields;
    }
}
