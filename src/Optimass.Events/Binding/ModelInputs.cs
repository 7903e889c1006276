namespace Optimass.Events.Binding;

/// <summary>What a model reads of the events of one batch.</summary>
internal sealed class ModelInputs(int capacity)
{
    /// <summary>One for each of <see cref="Model.InputColumns"/>.</summary>
    public double[][] Columns { get; private set; } = [];

    public void Prepare(int columns)
    {
        if (Columns.Length != columns)
            Columns = [.. Enumerable.Range(0, columns).Select(_ => new double[capacity])];
    }
}
