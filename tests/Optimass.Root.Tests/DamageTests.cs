using Optimass.Root.Probe;
using Optimass.Root.Storage;
using static Optimass.Root.Tests.Fixtures;

namespace Optimass.Root.Tests;

public class DamageTests
{
    [Theory]
    [InlineData("leaves")]
    [InlineData("objects")]
    [InlineData("directories")]
    [InlineData("unclosed")]
    [InlineData("ntuple_plain")]
    [InlineData("ntuple_split")]
    public async Task MutationsEndInValuesOrAClearErrorAndAllocateLittle(string file)
    {
        var mutator = new Mutator(Bytes(file), new Random(file.Sum(letter => letter)));
        int noticed = await Task.Run(() => Enumerable.Range(0, 300).Count(_ => mutator.Try())).WaitAsync(TimeSpan.FromMinutes(3));
        Assert.NotEqual(0, noticed);
    }

    [Fact]
    public void AnUnclosedFileGivesItsTreeAsItWasLastSaved()
    {
        RootFile file = Open(Bytes("unclosed"));
        Assert.Contains("not closed", file.Flaw, StringComparison.Ordinal);
        Assert.Equal(24, file.Tree().Entries);
        file.Tree().Holds("counted", ElementType.Single, i => Items(i, k => Real(i, k)));
    }

    [Theory]
    [InlineData("directories")]
    [InlineData("ntuple_split")]
    public void EveryCutIsNoticed(string name)
    {
        byte[] sound = Bytes(name);
        for (int length = sound.Length - 1; length > 100; length -= 97)
            Assert.Contains($"it has {length} of its {sound.Length} bytes", Open(sound[..length]).Flaw, StringComparison.Ordinal);
    }

    [Fact]
    public void ACutInTheDescriptionsOfClassesSparesPlainBranches()
    {
        byte[] sound = Bytes("directories");
        long descriptions = FileHeader.Read(new FileSource(new MemoryStream(sound))).SeekInfo;
        RootFile file = Open(sound[..(int)(descriptions + 100)]);
        Assert.Contains("cut short", file.Flaw, StringComparison.Ordinal);
        file.Tree("cycles").Holds("counted", ElementType.Single, i => Items(i, k => Real(i, k)));
    }

    [Theory]
    [InlineData("zlib", "ZL\b")]
    [InlineData("lzma", "7zXZ")]
    [InlineData("lz4", "L4\x01")]
    public void ACorruptBasketNamesItsFirstEntryAndSparesTheOthers(string name, string marker)
    {
        // A basket of 4,000 bytes takes nine entries of 410.
        byte[] bytes = Bytes(name), magic = System.Text.Encoding.ASCII.GetBytes(marker);
        int first = bytes.AsSpan().IndexOf(magic) + 1, second = first + bytes.AsSpan(first).IndexOf(magic);
        bytes[second + 60] ^= 4;
        Column column = Open(bytes).Tree().Column("values");
        RootFormatException fault = Assert.Throws<RootFormatException>(() => Spell(column, 2, 20));
        Assert.Equal(
            (9, "the branch values (double[]) cannot be read: a compressed block is corrupt."), (fault.Entry, fault.Message));
        Assert.Equal(Spell(Tree(name).Column("values"), 0, 9), Spell(column, 0, 9));
    }

    [Fact]
    public void NoChangeToAnRNTupleGivesOtherValues()
    {
        byte[] sound = Bytes("ntuple_split");
        string Read(byte[] bytes) => Open(bytes) is { DataSets: [var key] } file
            ? string.Concat(file.Open(key).Columns.Where(c => c is not UnreadableColumn).Select(c => Spell(c, 0, Entries)))
            : throw new RootFormatException("it is gone.");
        string expected = Read(sound);
        int checksums = 0;
        for (int at = 0; at < sound.Length; at += sound.Length / 150)
        {
            byte[] bytes = [.. sound];
            bytes[at] ^= 1;
            if (Record.Exception(() => Assert.Equal(expected, Read(bytes))) is { } fault)
                checksums += Assert.IsType<RootFormatException>(fault).Message.Contains("checksum", StringComparison.Ordinal)
                    ? 1
                    : 0;
        }

        Assert.InRange(checksums, 50, 151);
    }
}
