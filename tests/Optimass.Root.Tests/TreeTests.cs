using static Optimass.Root.ElementType;
using static Optimass.Root.Tests.Fixtures;

namespace Optimass.Root.Tests;

public class TreeTests
{
    private const ElementType Float = ElementType.Single, Wide = ElementType.Double, Int = ElementType.Int32;

    private readonly DataSet leaves = Tree("leaves"), objects = Tree("objects");

    [Theory]
    [InlineData("leaves")]
    [InlineData("ntuple_plain")]
    [InlineData("ntuple_split")]
    public void EveryNumberKeepsItsType(string file)
    {
        DataSet set = Tree(file);
        Assert.Equal(Entries, set.Entries);
        set.Holds("flag", ElementType.Boolean, i => i % 2);
        set.Holds("i8", Int8, i => Whole(i));
        set.Holds("i16", ElementType.Int16, i => Whole(i));
        set.Holds("i32", Int, i => Whole(i));
        set.Holds("i64", ElementType.Int64, i => Whole(i));
        set.Holds("u8", UInt8, i => byte.MaxValue - i);
        set.Holds("u16", ElementType.UInt16, i => ushort.MaxValue - i);
        set.Holds("u32", ElementType.UInt32, i => uint.MaxValue - i);
        set.Holds("u64", ElementType.UInt64, i => ulong.MaxValue - (ulong)i);
        set.Holds("f16", Float, i => Real(i));
        set.Holds("f32", Float, i => Real(i));
        set.Holds("d32", Wide, i => Real(i));
        set.Holds("f64", Wide, i => Real(i));
        set.Holds("name", ElementType.String, i => Text(i));
        set.Holds("fixed", Float, i => List(2, row => List(3, k => Real(i, 3 * row + k))));
    }

    [Fact]
    public void PackedFloatsFollowTheirRanges()
    {
        leaves.Holds("f16_range", Float, i => Real(i));
        leaves.Holds("d32_bits", Wide, i => Real(i));
        leaves.Holds("d32_range", Wide, i => Real(i));
        objects.Holds("Track.Rounded", Wide, i => Items(i, k => Real(i, k)));
    }

    [Fact]
    public void LeafListsAndCountedArrays()
    {
        leaves.Holds("long", ElementType.Int64, i => Whole(i));
        leaves.Holds("pairs", Float, i => Items(i, k => List(2, _ => Real(i, k))));
        leaves.Holds("list.a", Wide, i => Real(i));
        leaves.Holds("outside.b", Int, i => Whole(i));
        leaves.Holds("outside.y", ElementType.Int16, i => Items(i, k => Whole(i, k)));
    }

    [Theory]
    [InlineData("leaves", "counted counted16 list.x no_offsets sized")]
    [InlineData("objects", "floats hits.momentum.x hits_whole.momentum.x Track.PT Track.Stepped")]
    [InlineData("objects", "summary.counted summary_whole.counted")]
    public void ListsOfFloats(string file, string names) =>
        Assert.All(names.Split(' '), name => Tree(file).Holds(name, Float, i => Items(i, k => Real(i, k))));

    [Fact]
    public void StandardContainers()
    {
        objects.Holds("rvec", Int, i => Items(i, k => Whole(i, k)));
        objects.Holds("flags", ElementType.Boolean, i => Items(i, k => (i + k) % 2));
        objects.Holds("nested", Wide, i => Items(i, k => List(k, _ => Real(i, k))));
        foreach (string name in new[] { "name", "tname", "summary.label", "summary_whole.label" })
            objects.Holds(name, ElementType.String, i => Text(i));
        foreach (string name in new[] { "names", "hits.label", "hits_whole.label", "Track.Label" })
            objects.Holds(name, ElementType.String, i => Items(i, k => Text(i, k)));
    }

    [Fact]
    public void FourVectors()
    {
        foreach (string name in new[] { "p4.fE", "p4_old.fE", "cartesian.fCoordinates.fT" })
            objects.Holds(name, Wide, i => 4 * Real(i));
        foreach (string name in new[] { "p4.fP.fY", "p4_old.fP.fY", "cartesian.fCoordinates.fY", "polar.fCoordinates.fM" })
            objects.Holds(name, Wide, i => 2 * Real(i));
        foreach (string name in new[] { "p4s.fP.fY", "Track.P4.fP.fY", "polars.fCoordinates.fM", "polars_whole.fCoordinates.fM" })
            objects.Holds(name, Wide, i => Items(i, k => 2 * Real(i, k)));
    }

    [Theory]
    [InlineData("objects", "hits")]
    [InlineData("objects", "hits_whole")]
    [InlineData("ntuple_split", "hits")]
    [InlineData("ntuple_plain", "hits")]
    public void ListsOfRecordsWithBasesAndListsWithin(string file, string hits)
    {
        DataSet set = Tree(file);
        set.Holds($"{hits}.charge", Int, i => Items(i, k => Whole(i, k)));
        set.Holds($"{hits}.momentum.z", Float, i => Items(i, k => 3 * Real(i, k)));
        set.Holds($"{hits}.label", ElementType.String, i => Items(i, k => Text(i, k)));
        set.Holds($"{hits}.cells", ElementType.Int16, i => Items(i, k => List(k, _ => Whole(i, k))));
        set.Holds($"{hits}.pair", Float, i => Items(i, k => List(2, _ => Real(i, k))));
    }

    [Theory]
    [InlineData("summary")]
    [InlineData("summary_whole")]
    public void MembersAfterAnUnreadableOneAreRead(string summary)
    {
        objects.Holds($"{summary}.list", Wide, i => Items(i, k => Real(i, k)));
        objects.Holds($"{summary}.where.y", Float, i => 2 * Real(i));
        objects.Holds($"{summary}.last", Wide, i => Real(i));
    }

    [Fact]
    public void AnUnreadableBranchIsNamedWithItsType() => Assert.Equal(
        "lookup has the type map<int,int>, which cannot be read.",
        Assert.Throws<RootFormatException>(() => Spell(objects.Column("lookup"), 0, 1)).Message);
}
