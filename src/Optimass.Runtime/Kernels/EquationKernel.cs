using System.ComponentModel;

namespace Optimass.Kernels;

/// <summary>
/// Equations of degree one and two that every feasible point meets. They are homogeneous in z, which is the unknowns,
/// then a coordinate for each norm, root and quotient, and last the number 1.
/// </summary>
/// <param name="coordinates">The length of z.</param>
/// <param name="linear">How many equations are a.z = 0.</param>
/// <param name="quadratic">How many are z.A.z = 0.</param>
/// <param name="coefficients">
/// Takes a frame, what Prepare takes, and where to put each a and then the lower triangle of each A, in a square.
/// It skips the coefficients that are always 0.
/// </param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed unsafe class EquationKernel(int coordinates, int linear, int quadratic, void* coefficients)
{
    internal int Coordinates => coordinates;

    internal int Linear => linear;

    internal int Quadratic => quadratic;

    internal int Length => (linear + quadratic * coordinates) * coordinates;

    internal void Coefficients(void* frame, void* data, void* numbers) =>
        ((delegate*<void*, void*, void*, void>)coefficients)(frame, data, numbers);
}
