using System.Buffers;
using System.Text.RegularExpressions;
using Optimass.Events;
using Optimass.Events.Binding;
using Optimass.Events.Running;
using Optimass.Interop;
using Optimass.Kernels;
using Optimass.Solving;

namespace Optimass.Cli.Engine;

/// <summary>A calculator, and the binding of Python's columns to its inputs by the rules of event tables.</summary>
internal sealed partial class Plan
{
    private const string Table = "The table";

    private readonly Calculator calculator;
    private readonly ColumnBinding binding;

    /// <summary>For each of the model's inputs, the column of a block that supplies it, or -1.</summary>
    private readonly int[] places;

    public Plan(PlanRequest request, OpenCards cards)
    {
        var options = new RunOptions
        {
            Variables = request.Variables,
            Parameters = request.Params,
            Momenta = request.Momenta,
            Method = OptionWords.Method(request.Method),
            Unit = OptionWords.Unit(request.Unit),

            // Run has its own threads, which also convert. The calculator is left to refuse a count below 1.
            Threads = Math.Min(request.Threads, 1),
        };
        Model model = cards.Open(request.Card, options.Method);
        calculator = model.CreateCalculator(options);
        try
        {
            var reading = new ReadOptions { Map = request.Map, MetBalance = request.Balance, Unit = options.Unit };
            binding = ColumnBinding.Bind(model.Layout, request.Columns, reading, Table);
        }
        catch (OptimassException fault)
        {
            throw new OptimassException(InPython(fault.Message), fault);
        }

        int[] sent = [.. binding.Sources.Where(source => source >= 0).Distinct()];
        places = [.. binding.Sources.Select(source => Array.IndexOf(sent, source))];
        Reply = new PlanReply(
            [.. sent.Select(source => request.Columns[source])],
            [.. calculator.ResultColumns.Select(column => column.Name)],
            [.. calculator.ResultColumns.Where(column => column.Kind == ColumnKind.Status).Select(column => column.Name)],
            [.. binding.Notes.Select(note => InPython(note.Text))],
            request.Threads);
    }

    public PlanReply Reply { get; }

    /// <summary>The number of columns in a block: the sources, and then the results.</summary>
    public int Width => Reply.Sources.Length + Reply.Results.Length;

    [GeneratedRegex(@"--map ([^\s=]+)=([^\s,]*[^\s,.])")]
    private static partial Regex MapOption { get; }

    /// <summary>Fills the results of a block. Returns a warning about its events, or null.</summary>
    public string? Run(Memory<double>[] block, int count)
    {
        string? warning = null;
        CardLayout layout = calculator.Model.Layout;
        int size = Math.Clamp(count / Reply.Threads + 1, 256, EventBlock.Capacity);
        int pieces = (count + size - 1) / size, taken = -1;
        Calculator.OnThreads(Math.Min(Reply.Threads, pieces), () =>
        {
            double[][] inputs = [.. places.Select(_ => ArrayPool<double>.Shared.Rent(size))];
            for (int piece; (piece = Interlocked.Increment(ref taken)) < pieces;)
            {
                int first = piece * size, length = Math.Min(size, count - first);
                Read(block, first, length, inputs);
                if (piece == 0)
                    warning = UnitCheck.Judge(inputs, Math.Min(length, 256), layout, calculator.Options.Unit, Table);
                calculator.Run([.. inputs], [.. block[Reply.Sources.Length..].Select(column => column[first..])], length);
            }

            Array.ForEach(inputs, column => ArrayPool<double>.Shared.Return(column));
        });
        return warning is null ? null : InPython(warning);
    }

    /// <summary>A message of the command line, with its options spelt as arguments of <c>run</c>.</summary>
    private static string InPython(string message) => MapOption.Replace(message, "map={'$1': '$2'}")
        .Replace("--map", "map")
        .Replace("--met balance", "met='balance'")
        .Replace("--unit MeV", "unit='MeV'")
        .Replace("note: ", "")
        .Replace("warning: ", "");

    private void Read(Memory<double>[] block, int first, int length, double[][] inputs)
    {
        for (int i = 0; i < inputs.Length; i++)
        {
            if (places[i] >= 0)
                block[places[i]].Span.Slice(first, length).CopyTo(inputs[i]);
        }

        binding.Convert(inputs, length);
    }
}
