using System.ComponentModel;

namespace Optimass.Kernels;

/// <summary>What a <see cref="CompiledCard"/> adds if a variable has a <c>fit</c>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IFittingCard
{
    /// <summary>A variable's code as a least-squares fit, on vectors of so many bits; null if it has none.</summary>
    FitKernel? CreateFitKernel(int variable, int bits);

    /// <summary>What is wrong with the resolutions, for a row's numbers and the parameters; null if nothing is.</summary>
    string? FindFitFault(int variable, ReadOnlySpan<double> data);
}
