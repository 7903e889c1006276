namespace Optimass.Root.Storage;

/// <summary>
/// Ranges of a file's bytes, for any number of threads. A range is checked before anything is allocated for it.
/// </summary>
internal sealed class FileSource(Stream stream)
{
    private readonly Lock seeking = new();

    public long Length { get; } = stream.Length;

    public long BytesRead { get; private set; }

    public bool Holds(long position, long count) => position >= 0 && count >= 0 && count <= Length - position;

    public byte[] Read(long position, long count)
    {
        byte[] bytes = new byte[Checked(position, count)];
        Read(position, bytes);
        return bytes;
    }

    public PooledBytes Rent(long position, long count)
    {
        var bytes = new PooledBytes(Checked(position, count));
        Read(position, bytes.Span);
        return bytes;
    }

    private int Checked(long position, long count) => Holds(position, count) && count <= Array.MaxLength
        ? (int)count
        : throw new RootFormatException($"a record of {count} bytes at byte {position} lies outside the file's {Length} bytes.");

    private void Read(long position, Span<byte> bytes)
    {
        lock (seeking)
        {
            stream.Position = position;
            if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
                throw new RootFormatException("the file has shrunk since it was opened.");
            BytesRead += bytes.Length;
        }
    }
}
