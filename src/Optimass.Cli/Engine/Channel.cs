using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Optimass.Interop;

namespace Optimass.Cli.Engine;

/// <summary>
/// Answers one Python thread at a time. A request is a <see cref="Request"/> and its body, and a reply is an outcome,
/// a length and a body: JSON, or else a message for the user. Events and results pass through the shared memory, column
/// after column, because a pipe would cost a tenth of what solving them does.
/// </summary>
internal sealed unsafe class Channel(Stream line, MemoryMappedViewAccessor memory, OpenCards cards)
{
    private readonly Dictionary<int, Plan> plans = [];

    private enum Operation
    {
        /// <summary>An <see cref="OpenRequest"/> gives a <see cref="Description"/>.</summary>
        Open,

        /// <summary>A <see cref="PlanRequest"/> gives a <see cref="PlanReply"/>, kept under the request's number.</summary>
        Prepare,

        /// <summary>The memory holds the plan's sources, and gets its results after them. A body is a warning.</summary>
        Run,
    }

    private enum Outcome
    {
        Done,
        Refused,
        Crashed,
    }

    public void Serve()
    {
        try
        {
            while (true)
            {
                Request request = default;
                line.ReadExactly(MemoryMarshal.AsBytes(new Span<Request>(ref request)));
                var body = new byte[request.Length];
                line.ReadExactly(body);
                var (outcome, reply) = TryAnswer(request, body);
                line.Write([.. MemoryMarshal.AsBytes<int>([(int)outcome, reply.Length]), .. reply]);
            }
        }
        catch (IOException)
        {
            // Python has gone, and the main thread is about to see that too.
        }
    }

    private (Outcome, byte[]) TryAnswer(Request request, byte[] body)
    {
        try
        {
            return (Outcome.Done, Answer(request, body));
        }
        catch (Exception fault) when (fault is OptimassException or UsageException or IOException or UnauthorizedAccessException)
        {
            return (Outcome.Refused, Encoding.UTF8.GetBytes(fault.Message));
        }
        catch (JsonException)
        {
            return (Outcome.Refused, "A path, a name or the card is not valid Unicode. Save it as UTF-8."u8.ToArray());
        }
        catch (Exception fault)
        {
            return (Outcome.Crashed, Encoding.UTF8.GetBytes(fault.ToString()));
        }
    }

    private byte[] Answer(Request request, byte[] body)
    {
        switch (request.Operation)
        {
            case Operation.Open:
                Description description = cards.Describe(JsonSerializer.Deserialize(body, Json.Default.OpenRequest)!);
                return JsonSerializer.SerializeToUtf8Bytes(description, Json.Default.Description);
            case Operation.Prepare:
                plans[request.Plan] = new Plan(JsonSerializer.Deserialize(body, Json.Default.PlanRequest)!, cards);
                return JsonSerializer.SerializeToUtf8Bytes(plans[request.Plan].Reply, Json.Default.PlanReply);
            default:
                Plan plan = plans[request.Plan];
                return Encoding.UTF8.GetBytes(plan.Run(Columns(plan.Width, request.Count), request.Count) ?? "");
        }
    }

    private Memory<double>[] Columns(int width, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((long)width * count * sizeof(double), memory.Capacity);
        var start = (double*)(memory.SafeMemoryMappedViewHandle.DangerousGetHandle() + memory.PointerOffset);
        return [.. Enumerable.Range(0, width).Select(column => new ForeignColumn<double>().MoveTo(start + column * count, count))];
    }

    /// <param name="Operation">What to do.</param>
    /// <param name="Plan">The number that Python gives a plan.</param>
    /// <param name="Count">The number of events in the memory.</param>
    /// <param name="Length">The number of bytes in the body.</param>
    private readonly record struct Request(Operation Operation, int Plan, int Count, int Length);
}
