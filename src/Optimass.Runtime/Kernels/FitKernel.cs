using System.ComponentModel;

namespace Optimass.Kernels;

/// <summary>
/// A variable's generated code as a least-squares fit, with an assignment in each vector lane. It serves the conditions for a
/// minimum of L = z.z / 2 + lambda.c, where z are the pulls and c the rows. Each stage takes a pointer to a frame of vectors.
/// </summary>
/// <param name="shape">The frame's layout.</param>
/// <param name="weight">The objective is the offset, plus this times z.z.</param>
/// <param name="prepare">Also takes the row's numbers and the parameters. Gives the offset, floors, starts and constants.</param>
/// <param name="gaussNewton">Gives the step from the point that leaves out the rows' curvature in the pulls.</param>
/// <param name="linearise">Gives the residual at the point, its matrix of derivatives, and the rows' units.</param>
/// <param name="trial">Gives the rows at the trial point.</param>
/// <param name="report">
/// Also takes what Prepare does, and where to put the variable's report at the point, followed by 1 if every constraint holds.
/// </param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed unsafe class FitKernel(
    FitShape shape, double weight, void* prepare, void* gaussNewton, void* linearise, void* trial, void* report)
{
    internal FitShape Shape => shape;

    internal double Weight => weight;

    internal void Prepare(void* frame, void* data) => ((delegate*<void*, void*, void>)prepare)(frame, data);

    internal void GaussNewton(void* frame) => ((delegate*<void*, void>)gaussNewton)(frame);

    internal void Linearise(void* frame) => ((delegate*<void*, void>)linearise)(frame);

    internal void Trial(void* frame) => ((delegate*<void*, void>)trial)(frame);

    internal void Report(void* frame, void* data, void* numbers) =>
        ((delegate*<void*, void*, void*, void>)report)(frame, data, numbers);
}

/// <summary>
/// The stretches of a <see cref="FitKernel"/>'s frame. The point, the step, the trial point and the residual each have the
/// pulls, then a number for each row, and then the free unknowns. In a point, a row's number is its multiplier.
/// </summary>
/// <param name="Pulls">The number of unknowns that are measured, in sigmas.</param>
/// <param name="Bounded">How many of them, from the first on, scale a four-vector, and so have a floor.</param>
/// <param name="Rows">The number of equalities.</param>
/// <param name="Free">The number of other unknowns, each in a unit that counts like a sigma.</param>
/// <param name="Starts">The number of starts, each with a value for every free unknown.</param>
/// <param name="Length">The number of all slots, the kernel's scratch included.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record FitShape(int Pulls, int Bounded, int Rows, int Free, int Starts, int Length)
{
    /// <summary>The objective where all pulls vanish; NaN if the row is invalid, or fails a fixed constraint.</summary>
    internal const int Offset = 0;

    internal const int FirstUnknown = Offset + 1;

    internal int Size { get; } = Pulls + Rows + Free;

    internal int FirstStep => FirstUnknown + Size;

    internal int FirstTrial => FirstUnknown + 2 * Size;

    /// <summary>The derivatives of L.</summary>
    internal int FirstResidual => FirstUnknown + 3 * Size;

    internal int FirstTrialRow => FirstUnknown + 4 * Size;

    /// <summary>One over the length of each row's gradient, which turns its value into sigmas.</summary>
    internal int FirstRowUnit => FirstTrialRow + Rows;

    /// <summary>The least value of each of the <see cref="Bounded"/> pulls.</summary>
    internal int FirstFloor => FirstRowUnit + Rows;

    internal int FirstStart => FirstFloor + Bounded;

    /// <summary>The second derivatives of L: the lower triangle, row by row.</summary>
    internal int FirstEntry => FirstStart + Starts * Free;

    internal int FirstConstant => FirstEntry + Size * (Size + 1) / 2;

    internal bool IsRow(int place) => place >= Pulls && place < Pulls + Rows;
}
