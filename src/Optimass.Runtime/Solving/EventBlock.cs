using System.Numerics;
using System.Runtime.CompilerServices;
using Optimass.Kernels;

namespace Optimass.Solving;

/// <summary>The usable events of a stretch of input, in GeV and on or above their light cones.</summary>
internal sealed class EventBlock(CardLayout layout, EnergyUnit unit)
{
    /// <summary>Large enough that the last slow events of a block, which leave lanes idle, cost little.</summary>
    public const int Capacity = 4096;

    /// <summary>An energy above this share of the momentum needs no closer look.</summary>
    private const double AlwaysPhysical = 1 - 1e-3;

    private readonly bool[] isUsable = new bool[Capacity];
    private readonly double[] factors =
    [
        .. Enumerable.Repeat(unit.InGeV(), layout.FirstInputColumn),
        .. layout.Inputs.Select(input => Math.Pow(unit.InGeV(), input.Dimension)),
    ];

    public double[][] Columns { get; } =
        [.. Enumerable.Range(0, layout.ColumnCount).Select(_ => new double[Capacity])];

    /// <summary>For each of the <see cref="Count"/> events in <see cref="Columns"/>, its place in the stretch.</summary>
    public int[] Places { get; } = new int[Capacity];

    public int Count { get; private set; }

    /// <inheritdoc cref="Lorentz.IsPhysical"/>
    public static bool IsPhysical(double energy, double momentum) => Lorentz.IsPhysical(energy, momentum);

    public void Load(ReadOnlyMemory<double>[] inputs, int first, int count)
    {
        Span<bool> usable = isUsable.AsSpan(0, count);
        usable.Fill(true);
        for (int c = 0; c < Columns.Length; c++)
            Convert(inputs[c].Span.Slice(first, count), factors[c], Columns[c], usable);
        for (int c = 0; c < layout.FirstMissingColumn; c += 4)
            RaiseToLightCone(Columns[c], Columns[c + 1], Columns[c + 2], Columns[c + 3], usable);

        Count = 0;
        for (int row = 0; row < count; row++)
        {
            if (usable[row])
                Places[Count++] = row;
        }

        if (Count < count)
            DropUnusable(usable);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert(ReadOnlySpan<double> source, double factor, Span<double> target, Span<bool> usable)
    {
        int i = 0;
        for (; i <= source.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> scaled = new Vector<double>(source[i..]) * factor;
            if (!Vector.LessThanAll(Vector.Abs(scaled), new(EventObject.Largest)))
                break;
            scaled.CopyTo(target[i..]);
        }

        // The last few, and all from the first unusable number on.
        for (; i < source.Length; i++)
        {
            if (!(Math.Abs(target[i] = source[i] * factor) < EventObject.Largest))
                usable[i] = false;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RaiseToLightCone(double[] e, double[] px, double[] py, double[] pz, Span<bool> usable)
    {
        int i = 0;
        for (; i <= usable.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> x = new(px, i), y = new(py, i), z = new(pz, i), energy = new(e, i);
            Vector<double> momentum = Vector.SquareRoot(x * x + y * y + z * z);
            if (Vector.LessThanAny(energy, AlwaysPhysical * momentum))
                break;
            Vector.MaxNative(energy, momentum).CopyTo(e, i);
        }

        for (; i < usable.Length; i++)
        {
            double momentum = Math.Sqrt(px[i] * px[i] + py[i] * py[i] + pz[i] * pz[i]);
            if (e[i] < AlwaysPhysical * momentum && !IsPhysical(e[i], momentum))
                usable[i] = false;
            e[i] = double.MaxNative(e[i], momentum);
        }
    }

    private void DropUnusable(ReadOnlySpan<bool> usable)
    {
        foreach (double[] column in Columns)
        {
            for (int from = 0, to = 0; from < usable.Length; from++)
            {
                if (usable[from])
                    column[to++] = column[from];
            }
        }
    }
}
