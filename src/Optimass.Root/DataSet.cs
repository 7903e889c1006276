namespace Optimass.Root;

/// <summary>A TTree or an RNTuple, seen as columns of equally many entries.</summary>
internal sealed record DataSet(long Entries, IReadOnlyList<Column> Columns);
