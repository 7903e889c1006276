using System.ComponentModel;

namespace Optimass.Kernels;

/// <summary>
/// A variable as branch and bound takes it: a linear objective, linear constraints, and equations e = |u| with e and u affine.
/// Its first variables are the unknowns of the <see cref="LaneKernel"/>. A row is their coefficients, and then a constant.
/// </summary>
/// <param name="unknowns">How many those are.</param>
/// <param name="variables">The number of variables.</param>
/// <param name="equalities">How many rows must be zero.</param>
/// <param name="cones">The dimension of each u. With 0, the cone is the inequality e >= 0.</param>
/// <param name="frameLength">The length of the frame that the calls share.</param>
/// <param name="obstacle">Why the variable has no such description, if so.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ConicKernel(int unknowns, int variables, int equalities, int[] cones, int frameLength, string? obstacle)
{
    /// <summary>The largest dimension of a cone's u.</summary>
    internal const int MaxDimension = 4;

    internal int Unknowns => unknowns;

    internal int Variables => variables;

    internal int Equalities => equalities;

    internal int[] Cones => cones;

    internal int FrameLength => frameLength;

    internal string? Obstacle => obstacle;

    internal int Rows { get; } = 1 + equalities + cones.Length + cones.Sum();

    /// <summary>The lower bound that goes with a value which Newton's method has proved, for one candidate.</summary>
    public abstract double LeastProved(Span<double> frame, ReadOnlySpan<double> data, double number);

    /// <summary>
    /// Takes a candidate's numbers followed by the parameters. Gives the rows of the objective, of the equalities and of each
    /// cone's e and u, and then for each cone 0 if e >= |u| is as good as the equation. What is always zero is not written.
    /// </summary>
    public virtual void Describe(Span<double> frame, ReadOnlySpan<double> data, Span<double> rows)
    {
    }

    /// <summary>The card's value at a value of the objective row. It never falls.</summary>
    public virtual double ToValue(Span<double> frame, double number) => number;

    /// <summary>The inverse of <see cref="ToValue"/>.</summary>
    public virtual double ToObjective(Span<double> frame, double number) => number;
}
