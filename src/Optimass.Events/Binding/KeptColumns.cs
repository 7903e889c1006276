using Optimass.Events.Columns;

namespace Optimass.Events.Binding;

/// <summary>The columns that are carried into the results. A list serves if it has at most one entry in each event.</summary>
internal sealed class KeptColumns(int[] places, IReadOnlyList<string> names, string file)
{
    public void Load(EventBatch batch)
    {
        if (batch.Kept.Length != places.Length)
            batch.Kept = [.. places.Select(_ => new ColumnData())];
        for (int k = 0; k < places.Length; k++)
        {
            ColumnData source = batch.Data[places[k]], target = batch.Kept[k];
            target.Reset(source.Type);
            if (source.IsList)
                LoadList(batch, source, target, names[k]);
            else
                target.AddValues(source, 0, batch.Count);
        }
    }

    private void LoadList(EventBatch batch, ColumnData source, ColumnData target, string name)
    {
        ReadOnlySpan<int> offsets = source.Offsets;
        for (int row = 0; row < batch.Count; row++)
        {
            int entries = offsets[row + 1] - offsets[row];
            if (entries == 0)
            {
                target.AddNull();
            }
            else if (entries == 1)
            {
                target.AddValues(source, offsets[row], 1);
            }
            else
            {
                batch.Fail(row, new OptimassException(
                    $"{file}: the column '{name}' has {entries} entries in event {batch.Events[row]}, and only one can be kept. "
                    + "Compute the number that you need with an output in the card."));
            }
        }
    }
}
