using Optimass.Root.Streamers;

namespace Optimass.Root.Layouts;

/// <summary>What the name of a C++ type tells, where a file has no streamer information for it.</summary>
internal static class CppTypes
{
    public static StreamerType? Basic(string name) => name switch
    {
        "bool" or "Bool_t" => StreamerType.Bool,
        "char" or "signed char" or "Char_t" or "int8_t" => StreamerType.Char,
        "unsigned char" or "UChar_t" or "uint8_t" => StreamerType.UChar,
        "short" or "Short_t" or "int16_t" => StreamerType.Short,
        "unsigned short" or "UShort_t" or "uint16_t" => StreamerType.UShort,
        "int" or "Int_t" or "int32_t" => StreamerType.Int,
        "unsigned int" or "unsigned" or "UInt_t" or "uint32_t" => StreamerType.UInt,
        "long" or "long long" or "Long_t" or "Long64_t" or "int64_t" => StreamerType.Long64,
        "unsigned long" or "unsigned long long" or "ULong_t" or "ULong64_t" or "uint64_t" => StreamerType.ULong64,
        "float" or "Float_t" => StreamerType.Float,
        "double" or "Double_t" => StreamerType.Double,
        "Float16_t" => StreamerType.Float16,
        "Double32_t" => StreamerType.Double32,
        _ => null,
    };

    /// <summary>The type of the items of a TArrayF or the like; null for any other class.</summary>
    public static StreamerType? ItemOfTArray(string name) => name switch
    {
        "TArrayC" => StreamerType.Char,
        "TArrayS" => StreamerType.Short,
        "TArrayI" => StreamerType.Int,
        "TArrayL" or "TArrayL64" => StreamerType.Long64,
        "TArrayF" => StreamerType.Float,
        "TArrayD" => StreamerType.Double,
        _ => null,
    };

    public static string Normalize(string name) => name.Replace("std::", "").Replace("const ", "").Trim();

    /// <summary>The first template argument of a sequence or set; null for any other type.</summary>
    public static string? ItemOfCollection(string name)
    {
        int open = name.IndexOf('<');
        if (open < 0 || name[^1] != '>' || name[..open] is not ("vector" or "ROOT::VecOps::RVec" or "ROOT::RVec" or "list"
            or "deque" or "forward_list" or "set" or "multiset" or "unordered_set" or "unordered_multiset"))
            return null;
        for (int i = open + 1, depth = 0; i < name.Length; i++)
        {
            if (depth == 0 && name[i] is ',' or '>')
                return name[(open + 1)..i].Trim();
            depth += name[i] == '<' ? 1 : name[i] == '>' ? -1 : 0;
        }

        return null;
    }
}
