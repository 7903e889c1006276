using System.Runtime.InteropServices;
using System.Text.Json;

namespace Optimass.Cli.Engine;

/// <summary>What a message to Python holds. The first three end a reply.</summary>
internal enum Outcome
{
    /// <summary>JSON, or nothing.</summary>
    Done,

    /// <summary>A message for the user.</summary>
    Refused,

    /// <summary>An exception that should not have been.</summary>
    Crashed,

    /// <summary>An <see cref="Engine.Progress"/>.</summary>
    Progress,

    /// <summary>A <see cref="ColumnPiece"/>, and in the next message its numbers.</summary>
    Column,
}

/// <summary>Sends messages to one Python thread: each is an outcome, a length and a body. Any thread may send.</summary>
internal sealed class Line(Stream socket)
{
    private readonly Lock sending = new();

    public static byte[] Encode<T>(T message) => JsonSerializer.SerializeToUtf8Bytes(message, typeof(T), Json.Default);

    public void Send(Outcome outcome, ReadOnlySpan<byte> body)
    {
        lock (sending)
            socket.Write([.. MemoryMarshal.AsBytes<int>([(int)outcome, body.Length]), .. body]);
    }

    public void Send(ColumnPiece piece, ReadOnlySpan<byte> numbers)
    {
        lock (sending)
        {
            Send(Outcome.Column, Encode(piece));
            Send(Outcome.Column, numbers);
        }
    }
}
