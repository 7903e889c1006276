using System.Buffers;

namespace Optimass.Interop;

/// <summary>A column in memory that another language owns, and keeps in place while it is used.</summary>
internal sealed unsafe class ForeignColumn<T> : MemoryManager<T>
    where T : unmanaged
{
    private T* start;
    private int length;

    /// <summary>Points this column elsewhere, and with it any memory that it gave before.</summary>
    public Memory<T> MoveTo(T* first, int count)
    {
        start = first;
        length = count;
        return Memory;
    }

    public override Span<T> GetSpan() => new(start, length);

    public override MemoryHandle Pin(int elementIndex = 0) => new(start + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
