using Optimass.Kernels;

namespace Optimass.Events.Running;

internal static partial class UnitCheck
{
    /// <summary>The same for a model's plain input columns.</summary>
    public static string? Judge(double[][] inputs, int count, CardLayout card, EnergyUnit unit, string table)
    {
        var batch = new EventBatch(count);
        batch.AddRange(0, count);
        batch.Inputs.Prepare(inputs.Length, 0);
        inputs.CopyTo(batch.Inputs.Columns, 0);
        return Judge(batch, card, new ReadOptions { Unit = unit }, table)?.Text;
    }
}
