using System.Buffers;

namespace Optimass.Root.Storage;

/// <summary>A buffer from the shared pool. Dispose of it at most once; if never, it is merely collected.</summary>
internal readonly struct PooledBytes(int length) : IDisposable
{
    public byte[] Array { get; } = ArrayPool<byte>.Shared.Rent(length);

    public int Length => length;

    public Span<byte> Span => Array.AsSpan(0, length);

    public void Dispose() => ArrayPool<byte>.Shared.Return(Array);
}
