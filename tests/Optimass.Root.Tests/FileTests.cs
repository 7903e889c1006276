using System.Text;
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

    [Theory]
    [InlineData("zlib", "ZL\b")]
    [InlineData("lzma", "XZ\0")]
    [InlineData("zstd", "ZS\x01")]
    public void TheManagedDecodersGiveWhatTheSystemsDoAndNoticeDamage(string name, string magic)
    {
        byte[] file = Bytes(name);
        int start = file.AsSpan().IndexOf(Encoding.ASCII.GetBytes(magic));
        int Size(int at) => BitConverter.ToInt32(file, start + at) & Compression.LargestBlock;
        byte[] packed = file.AsSpan(start + Compression.HeaderLength, Size(3)).ToArray(), full = new byte[Size(6)];
        bool Expand() => name switch
        {
            "zlib" => Zlib.ExpandManaged(packed, full),
            "lzma" => Xz.ExpandManaged(packed, full),
            _ => Zstandard.ExpandManaged(packed, full),
        };
        Assert.True(Expand());
        Assert.Equal(Compression.Expand(file.AsSpan(start), full.Length).Span.ToArray(), full);

        // zlib ends with its check. That of xz stands before an index and a footer of 12 bytes. ROOT's Zstandard has none.
        int after = name == "lzma" ? 12 + 4 * (BitConverter.ToInt32(packed, packed.Length - 8) + 1) : 0;
        packed[name == "zstd" ? 0 : ^(after + 1)] ^= 1;
        Assert.NotNull(Record.Exception(() => Assert.True(Expand())));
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

    [Fact]
    public void ALargeBasketIsKeptUntilAllOfItHasBeenRead()
    {
        RootFile file = Open(Bytes("zstd"));
        Column column = file.Tree().Column("values");
        long Cost(int first, int count)
        {
            long before = file.BytesRead;
            column.Read(first, count, new ColumnValues());
            return file.BytesRead - before;
        }

        // The last basket holds the entries from 36 on.
        long whole = Cost(36, 1);
        Assert.Equal([0, 0, whole], [Cost(38, 2), Cost(37, 1), Cost(36, 1)]);
        Assert.NotEqual(0, whole);
    }

    [Fact]
    public void ThePlaceAndSizeInTheKeyOfAListOfKeysAreNotNeeded()
    {
        byte[] bytes = Bytes("leaves");
        int list = bytes.AsSpan().LastIndexOf("\x05TTree"u8);
        list = bytes.AsSpan(0, list).LastIndexOf("\x05TFile"u8) - 26; // the fields before the class's name
        bytes.AsSpan(list, 4).Clear();
        bytes.AsSpan(list + 18, 4).Clear();
        Open(bytes).Tree().Holds("f64", ElementType.Double, i => Real(i));
    }
}
