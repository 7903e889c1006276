namespace Optimass.Root.Storage;

/// <summary>The first record of a file.</summary>
/// <param name="Begin">Where the record of the top directory starts.</param>
/// <param name="End">The file's length when the header was last written.</param>
/// <param name="SeekFree">Where the list of free segments is; 0 until the file has been closed.</param>
/// <param name="NameBytes">The bytes between <paramref name="Begin"/> and the top directory's own fields.</param>
/// <param name="SeekInfo">Where the streamer information is.</param>
internal sealed record FileHeader(long Begin, long End, long SeekFree, int NameBytes, long SeekInfo)
{
    /// <summary>Is added to the version of a file whose header holds positions of eight bytes.</summary>
    public const int LargeVersion = 1_000_000;

    private const int Size = 64;

    public static FileHeader Read(FileSource source)
    {
        if (source.Length < Size)
            throw new RootFormatException($"the file is cut short: its {source.Length} bytes end within the header.");
        var reader = new BufferReader(source.Read(0, Size));
        if (!reader.Take(4).SequenceEqual("root"u8))
            throw new RootFormatException("this is not a ROOT file.");
        bool isLarge = reader.ReadInt32() >= LargeVersion;
        long begin = reader.ReadInt32(), end = reader.ReadSeek(isLarge), seekFree = reader.ReadSeek(isLarge);
        reader.Take(8); // fNbytesFree, nfree
        int nameBytes = reader.ReadInt32();
        reader.Take(5); // fUnits, fCompress
        return new FileHeader(begin, end, seekFree, nameBytes, reader.ReadSeek(isLarge));
    }
}
