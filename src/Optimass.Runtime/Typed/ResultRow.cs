using System.ComponentModel;

namespace Optimass.Kernels;

/// <summary>One event's result columns of one variable, momenta included, for a typed card to name.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct ResultRow
{
    private readonly ReadOnlySpan<double> row;
    private readonly Places places;

    internal ResultRow(ReadOnlySpan<double> row, Places places)
    {
        this.row = row;
        this.places = places;
    }

    /// <summary>The objective at the minimum.</summary>
    public double Value => row[0];

    /// <summary>What the value means.</summary>
    public Status Status => (Status)(int)row[1];

    /// <summary>The norm of the constraints; NaN with Newton's method.</summary>
    public double Distance => places.Distance < 0 ? double.NaN : row[places.Distance];

    /// <summary>The winning assignment of a variable that permutes; -1 if there is none.</summary>
    public int Permutation => double.IsNaN(row[places.Momenta - 1]) ? -1 : (int)row[places.Momenta - 1];

    /// <summary>An <c>output</c>.</summary>
    public double Output(int index) => row[2 + index];

    /// <summary>The momentum of an unknown particle.</summary>
    public FourMomentum Momentum(int index)
    {
        ReadOnlySpan<double> p = row[(places.Momenta + 4 * index)..];
        return new FourMomentum(p[0], p[1], p[2], p[3]);
    }

    /// <summary>Where the columns that depend on the method stand.</summary>
    internal readonly struct Places
    {
        public Places(Calculator calculator)
        {
            Model model = calculator.Model;
            VariableLayout layout = model.Layout.Variables[model.IndexOfVariable(calculator.Options.Variables![0])];
            int afterOutputs = 2 + layout.Outputs.Length;
            Momenta = calculator.ResultColumns.Count - 4 * layout.Particles.Length;
            Distance = Momenta > afterOutputs + Math.Min(layout.Permutes.Length, 1) ? afterOutputs : -1;
        }

        public int Distance { get; }

        public int Momenta { get; }
    }
}
