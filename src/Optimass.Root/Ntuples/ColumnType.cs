namespace Optimass.Root.Ntuples;

/// <summary>The encodings of a column's elements, by their codes.</summary>
internal enum ColumnType
{
    Bit,
    Byte,
    Char,
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    UInt64,
    Real16,
    Real32,
    Real64,
    Index32,
    Index64,
    Switch,
    SplitInt16,
    SplitUInt16,
    SplitInt32,
    SplitUInt32,
    SplitInt64,
    SplitUInt64,
    SplitReal16,
    SplitReal32,
    SplitReal64,
    SplitIndex32,
    SplitIndex64,
    Real32Trunc,
    Real32Quant,
}

internal static class ColumnTypes
{
    public static bool IsSplit(this ColumnType type) => type is >= ColumnType.SplitInt16 and <= ColumnType.SplitIndex64;

    public static bool IsIndex(this ColumnType type) =>
        type is ColumnType.Index32 or ColumnType.Index64 or ColumnType.SplitIndex32 or ColumnType.SplitIndex64;

    /// <summary>The narrowest type that holds a column's elements; null if its encoding is unknown or its width wrong.</summary>
    public static ElementType? Decoded(this ColumnDescription column) => (column.Type, column.Bits) switch
    {
        (ColumnType.Bit, 1) => ElementType.Boolean,
        (ColumnType.Char or ColumnType.Int8, 8) => ElementType.Int8,
        (ColumnType.Byte or ColumnType.UInt8, 8) => ElementType.UInt8,
        (ColumnType.Int16 or ColumnType.SplitInt16, 16) => ElementType.Int16,
        (ColumnType.UInt16 or ColumnType.SplitUInt16, 16) => ElementType.UInt16,
        (ColumnType.Int32 or ColumnType.SplitInt32, 32) => ElementType.Int32,
        (ColumnType.UInt32 or ColumnType.SplitUInt32 or ColumnType.Index32 or ColumnType.SplitIndex32, 32) => ElementType.UInt32,
        (ColumnType.Int64 or ColumnType.SplitInt64 or ColumnType.Index64 or ColumnType.SplitIndex64, 64) => ElementType.Int64,
        (ColumnType.UInt64 or ColumnType.SplitUInt64, 64) => ElementType.UInt64,
        (ColumnType.Real16 or ColumnType.SplitReal16, 16) or (ColumnType.Real32 or ColumnType.SplitReal32, 32) =>
            ElementType.Single,
        (ColumnType.Real32Trunc, >= 10 and <= 31) => ElementType.Single,
        (ColumnType.Real64 or ColumnType.SplitReal64, 64) or (ColumnType.Real32Quant, >= 1 and <= 32) => ElementType.Double,
        _ => null,
    };
}
