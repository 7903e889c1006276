using System.ComponentModel;

namespace Optimass.Kernels;

/// <summary>
/// A variable's generated code for Newton's method, with an event in each vector lane. Each stage is a static method
/// that takes a pointer to a frame of vectors. The unknowns are free of units, and of order one.
/// </summary>
/// <param name="shape">The frame's layout.</param>
/// <param name="unknowns">The unknowns' names.</param>
/// <param name="isProvable">Whether the compiler has found the convexity that a proof needs.</param>
/// <param name="isLogarithm">Whether the card minimises the logarithm of this objective.</param>
/// <param name="prepare">Also takes the input columns and the parameters. Gives the constants and the first point.</param>
/// <param name="step">Finds Newton's step, and clears the correction.</param>
/// <param name="trial">Gives the merit at x + t (step + t correction).</param>
/// <param name="correct">Finds the second-order correction from the last trial.</param>
/// <param name="advance">Moves to the last trial's point.</param>
/// <param name="certify">Judges the point and its duals.</param>
/// <param name="report">Also takes what Prepare does, and where to put the variable's report and the unknowns in GeV.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed unsafe class LaneKernel(
    FrameShape shape, string[] unknowns, bool isProvable, bool isLogarithm,
    void* prepare, void* step, void* trial, void* correct, void* advance, void* certify, void* report)
{
    /// <summary>How many of the rows are constraints. The others are narrow squares of the objective.</summary>
    public int Constraints { get; init; } = shape.Rows;

    /// <summary>Whether there are as many equations as unknowns, or more, so that solutions are in general isolated.</summary>
    public bool IsDetermined { get; init; }

    /// <summary>The equations as polynomials, if they determine the unknowns and have that form.</summary>
    public EquationKernel? Equations { get; init; }

    internal FrameShape Shape => shape;

    internal string[] Unknowns => unknowns;

    internal bool IsProvable => isProvable;

    internal bool IsLogarithm => isLogarithm;

    /// <summary>Applies a function lane by lane. The vector libraries' own results can depend on the other lanes.</summary>
    public static TVector Each<TVector>(delegate*<double, double> function, TVector x) where TVector : unmanaged
    {
        for (int lane = 0; lane < sizeof(TVector) / sizeof(double); lane++)
            ((double*)&x)[lane] = function(((double*)&x)[lane]);
        return x;
    }

    /// <summary>Applies a function of two numbers lane by lane.</summary>
    public static TVector Each<TVector>(delegate*<double, double, double> function, TVector x, TVector y)
        where TVector : unmanaged
    {
        for (int lane = 0; lane < sizeof(TVector) / sizeof(double); lane++)
            ((double*)&x)[lane] = function(((double*)&x)[lane], ((double*)&y)[lane]);
        return x;
    }

    internal void Prepare(void* frame, void* data) => ((delegate*<void*, void*, void>)prepare)(frame, data);

    internal void Step(void* frame) => ((delegate*<void*, void>)step)(frame);

    internal void Trial(void* frame) => ((delegate*<void*, void>)trial)(frame);

    internal void Correct(void* frame) => ((delegate*<void*, void>)correct)(frame);

    internal void Advance(void* frame) => ((delegate*<void*, void>)advance)(frame);

    internal void Certify(void* frame) => ((delegate*<void*, void>)certify)(frame);

    internal void Report(void* frame, void* data, void* numbers) =>
        ((delegate*<void*, void*, void*, void>)report)(frame, data, numbers);
}
