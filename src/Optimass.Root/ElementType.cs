namespace Optimass.Root;

/// <summary>The type of a column's values once they are decoded.</summary>
internal enum ElementType
{
    Boolean,
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    UInt64,
    Single,
    Double,
    String,
}

internal static class ElementTypes
{
    private static readonly string[] CppNames =
    [
        "bool", "int8_t", "uint8_t", "int16_t", "uint16_t", "int32_t", "uint32_t", "int64_t", "uint64_t",
        "float", "double", "string",
    ];

    /// <summary>The bytes of one value, or of one character of a string.</summary>
    public static int Size(this ElementType type) => type switch
    {
        ElementType.Int16 or ElementType.UInt16 => 2,
        ElementType.Int32 or ElementType.UInt32 or ElementType.Single => 4,
        ElementType.Int64 or ElementType.UInt64 or ElementType.Double => 8,
        _ => 1,
    };

    public static string CppName(this ElementType type) => CppNames[(int)type];

    public static bool IsInteger(this ElementType type) => type is >= ElementType.Int8 and <= ElementType.UInt64;
}
