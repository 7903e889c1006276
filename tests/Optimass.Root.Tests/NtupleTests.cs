using Optimass.Root.Ntuples;
using Optimass.Root.Storage;
using static Optimass.Root.Tests.Fixtures;

namespace Optimass.Root.Tests;

public class NtupleTests
{
    public static TheoryData<string> Files => ["ntuple_plain", "ntuple_split"];

    [Theory]
    [MemberData(nameof(Files))]
    public void CollectionsRecordsAndNarrowReals(string file)
    {
        DataSet set = Tree(file);
        set.Holds("truncated", ElementType.Single, i => Real(i));
        set.Holds("quantized", ElementType.Double, i => Real(i));
        set.Holds("floats", ElementType.Single, i => Items(i, k => Real(i, k)));
        set.Holds("nested", ElementType.Double, i => Items(i, k => List(k, _ => Real(i, k))));
        set.Holds("polar.fCoordinates.fM", ElementType.Double, i => 2 * Real(i));
        Assert.StartsWith(
            "std::variant<", Assert.IsType<UnreadableColumn>(set.Column("either")).TypeName, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void ProjectedFieldsShowTheirSources(string file)
    {
        Tree(file).Holds("hit_x", ElementType.Single, i => Items(i, k => Real(i, k)));
        Tree(file).Holds("n", ElementType.UInt32, i => i % 4);
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void FieldsThatWereAddedLateStartEmpty(string file)
    {
        const int AddedAt = 21;
        Tree(file).Holds("late", ElementType.Double, i => i < AddedAt ? 0 : Real(i));
        Tree(file).Holds("late_list", ElementType.Single, i => i < AddedAt ? "[]" : Items(i, k => Real(i, k)));
    }

    [Fact]
    public void EachClusterHasItsOwnRepresentation() =>
        Tree("alternating").Holds("alternating", ElementType.Single, i => Real(i));

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void LongSplitPagesAreJoined(int size)
    {
        const int Count = 333;
        byte[] elements = new byte[Count * size], decoded = new byte[Count * size];
        new Random(size).NextBytes(elements);
        byte[] planes = [.. Enumerable.Range(0, elements.Length).Select(i => elements[i % Count * size + i / Count])];
        SplitEncoding.Decode(planes, decoded, ColumnType.SplitReal32, size);
        Assert.Equal(elements, decoded);
    }

    [Fact]
    public void APayloadIsGatheredFromSeveralKeys()
    {
        // Keys hold 20 bytes. The first has 4 of the payload's 39, and then the places of two more.
        byte[] payload = [.. Enumerable.Range(1, 39).Select(i => (byte)i)];
        byte[] file =
            [.. payload[..4], .. BitConverter.GetBytes(35L), .. BitConverter.GetBytes(20L), .. payload[24..], .. payload[4..24]];
        var anchor = new Anchor(new FileSource(new MemoryStream(file)), null!, null!, MaxKeySize: 20);
        Assert.Equal(payload, anchor.ReadBlob(0, payload.Length).Span.ToArray());
    }
}
