using Optimass.Root.Storage;
using static Optimass.Root.Tests.Fixtures;

namespace Optimass.Root.Tests;

public class FileTests
{
    [Theory]
    [InlineData("zlib")]
    [InlineData("lzma")]
    [InlineData("lz4")]
    [InlineData("zstd")]
    public void EveryAlgorithmIsReadOverSeveralBlocks(string file)
    {
        var values = new ColumnValues();
        Tree(file).Column("values").Read(0, Entries, values);
        Assert.True(values.Bytes.Length > Compression.LargestBlock);
        for (int i = 0; i < Entries; i++)
        {
            ReadOnlySpan<double> entry = values.As<double>()[values.Offsets(0)[i]..values.Offsets(0)[i + 1]];
            Assert.Equal((i == Entries - 1 ? 2_200_000 : 50, Whole(i)), (entry.Length, entry[^1]));
            Assert.False(entry[..^1].ContainsAnyExcept(Real(i)));
        }
    }

    [Fact]
    public void TheManagedLzmaDecoderGivesTheSameAndNoticesDamage()
    {
        byte[] file = Bytes("lzma");
        int start = file.AsSpan().IndexOf("XZ\0"u8);
        int Size(int at) => BitConverter.ToInt32(file, start + at) & Compression.LargestBlock;
        byte[] packed = file.AsSpan(start + Compression.HeaderLength, Size(3)).ToArray(), full = new byte[Size(6)];
        Assert.True(Xz.ExpandManaged(packed, full));
        Assert.Equal(Compression.Expand(file.AsSpan(start), full.Length).Span.ToArray(), full);

        // The check of the one block stands before an index of 8 or 12 bytes and a footer of 12.
        int index = 4 * (BitConverter.ToInt32(packed, packed.Length - 8) + 1);
        packed[^(12 + index + 1)] ^= 1;
        Assert.NotNull(Record.Exception(() => Assert.True(Xz.ExpandManaged(packed, full))));
    }

    [Fact]
    public void DirectoriesListTheLatestCycles()
    {
        RootFile file = Open(Bytes("directories"));
        Assert.Equal(["cycles", "table", "outer/inner/embedded"], file.DataSets.Select(key => key.Path));
        Assert.Equal((40, 20), (file.Tree("cycles").Entries, file.Tree("cycles;1").Entries));
        Assert.Null(file.Find("embedded"));
        Assert.Null(file.Flaw);
        file.Tree("cycles;1").Holds("x", ElementType.Double, i => Real(i));
        file.Tree("/table").Holds("v", ElementType.Single, i => Whole(i));
    }

    [Fact]
    public void BasketsWithinTheTreeFollowThoseBesideIt()
    {
        DataSet set = Tree("directories", "outer/inner/embedded");
        set.Holds("x", ElementType.Double, i => Real(i));
        set.Holds("counted", ElementType.Single, i => Items(i, k => Real(i, k)));
    }

    [Fact]
    public void OnlyTheBasketsOfARangeAreReadAndOnlyOnce()
    {
        const int BasketOfDoubles = 16 * sizeof(double), LongestKey = 100;
        RootFile file = Open(Bytes("leaves"));
        Column column = file.Tree().Column("f64");
        long before = file.BytesRead;
        Parallel.For(16, 32, i => Assert.Equal($"[{Real(i)}]", Spell(column, i, 1)));
        Assert.InRange(file.BytesRead - before, BasketOfDoubles, BasketOfDoubles + LongestKey);
    }
}
