using Optimass.Events.Columns;
using Optimass.Kernels;

namespace Optimass.Events.Binding;

/// <summary>For a caller that copies plain columns of doubles into place itself.</summary>
internal sealed partial class ColumnBinding
{
    public int[] Sources => sources;

    public static ColumnBinding Bind(CardLayout card, IReadOnlyList<string> names, ReadOptions options, string file) =>
        Bind(card, [.. names.Select(name => new Column(name, CellType.Float64))], options, file);

    public void Convert(double[][] inputs, int count)
    {
        var batch = new EventBatch(count);
        batch.AddRange(0, count);
        batch.Inputs.Prepare(inputs.Length, 0);
        inputs.CopyTo(batch.Inputs.Columns, 0);
        for (int i = 0; i < inputs.Length; i++)
            inputs[i].AsSpan(0, sources[i] < 0 ? count : 0).Clear();
        Convert(batch, (_, _) => "");
    }
}
