namespace Optimass.Root.Streamers;

/// <summary>A TStreamerInfo: the members of one version of a class, in the order in which they are written.</summary>
internal sealed record StreamerInfo(string Name, int Version, uint Checksum, StreamerElement[] Elements);

/// <summary>A TStreamerElement: a base class or a data member.</summary>
/// <param name="Kind">The element's own class, such as TStreamerBase.</param>
/// <param name="Name">The name of the member or base class.</param>
/// <param name="Type">How it is written.</param>
/// <param name="TypeName">Its C++ type.</param>
internal sealed record StreamerElement(string Kind, string Name, StreamerType Type, string TypeName)
{
    /// <summary>The member's comment, which holds the range of a Float16_t or Double32_t.</summary>
    public string Title { get; init; } = "";

    /// <summary>The lengths of a fixed array.</summary>
    public int[] Dimensions { get; init; } = [];

    /// <summary>The member that holds the length of a counted array.</summary>
    public string? CountName { get; init; }

    public bool IsBase => Kind == "TStreamerBase";

    public bool IsContainer => Kind is "TStreamerSTL" or "TStreamerSTLstring";

    /// <summary>Whether this is a pointer to as many numbers as another member says.</summary>
    public bool IsCounted => Type is > StreamerType.OffsetP and < StreamerType.OffsetP + (int)StreamerType.OffsetL;

    /// <summary>The type of one item, if this is an array.</summary>
    public StreamerType ItemType => (int)Type switch
    {
        > (int)StreamerType.OffsetL and < (int)StreamerType.Object => (StreamerType)((int)Type % (int)StreamerType.OffsetL),
        >= (int)StreamerType.Object + (int)StreamerType.OffsetL and < 100 => Type - (int)StreamerType.OffsetL,
        _ => Type,
    };
}

/// <summary>TVirtualStreamerInfo::EReadWrite.</summary>
internal enum StreamerType
{
    /// <summary>A TObject base that its class has chosen not to write.</summary>
    Ignored = -1,
    Base = 0,
    Char = 1,
    Short = 2,
    Int = 3,
    Long = 4,
    Float = 5,
    Counter = 6,
    CharStar = 7,
    Double = 8,
    Double32 = 9,
    LegacyChar = 10,
    UChar = 11,
    UShort = 12,
    UInt = 13,
    ULong = 14,
    Bits = 15,
    Long64 = 16,
    ULong64 = 17,
    Bool = 18,
    Float16 = 19,

    /// <summary>Is added for a fixed array.</summary>
    OffsetL = 20,

    /// <summary>Is added for a counted array.</summary>
    OffsetP = 40,
    Object = 61,
    Any = 62,

    /// <summary>A pointer that is never null, whose object is written in place.</summary>
    ObjectInPlace = 63,
    ObjectPointer = 64,
    TString = 65,
    TObject = 66,
    TNamed = 67,
    AnyInPlace = 68,
    AnyPointer = 69,
}

internal static class StreamerTypes
{
    /// <summary>What a basic type is in memory; null for any other.</summary>
    public static ElementType? AsElement(this StreamerType type) => type switch
    {
        StreamerType.Bool => ElementType.Boolean,
        StreamerType.Char or StreamerType.LegacyChar => ElementType.Int8,
        StreamerType.UChar => ElementType.UInt8,
        StreamerType.Short => ElementType.Int16,
        StreamerType.UShort => ElementType.UInt16,
        StreamerType.Int or StreamerType.Counter => ElementType.Int32,
        StreamerType.UInt or StreamerType.Bits => ElementType.UInt32,
        StreamerType.Long or StreamerType.Long64 => ElementType.Int64,
        StreamerType.ULong or StreamerType.ULong64 => ElementType.UInt64,
        StreamerType.Float or StreamerType.Float16 => ElementType.Single,
        StreamerType.Double or StreamerType.Double32 => ElementType.Double,
        _ => null,
    };
}
