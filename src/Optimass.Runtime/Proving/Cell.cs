using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Optimass.Kernels;

namespace Optimass.Proving;

/// <summary>A vector for each corner of a cell.</summary>
[InlineArray(ConicKernel.MaxDimension)]
internal struct CornerVectors
{
    private Vector256<double> first;
}

/// <summary>
/// The u = sum of a_i n_i with every a_i >= 0, for unit corners n_i. There |u| is at most the sum of the a_i, so e = |u| gives
/// the linear cut e &lt;= sum of a_i, whose error falls as the square of the cell's size. A cell reaches to infinite u.
/// </summary>
internal unsafe struct Cell
{
    /// <summary>Each a_i counts as larger by this share of their sum, so that no cell grows very thin.</summary>
    private const double EvenShare = 0.1;

    public Cone* Cone;
    public CornerVectors Corners;

    /// <summary>The unit normal of the side across from each corner, pointing inwards.</summary>
    public CornerVectors Sides;

    /// <summary>The sum of the a_i is Chord . u.</summary>
    public Vector256<double> Chord;

    /// <summary>The orthant in which the components of u whose bits are set are negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Cell Orthant(Cone* cone, int signs)
    {
        Cell cell = new() { Cone = cone };
        for (int i = 0; i < cone->Dimension; i++)
            cell.Chord += cell.Sides[i] = cell.Corners[i] = Vector256<double>.Zero.WithElement(i, 1 - 2 * ((signs >> i) & 1));
        return cell;
    }

    /// <summary>
    /// The edge to halve. The cut's error at u is about the sum of a_i a_j |n_i - n_j|^2, so it is that of the largest term.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly (int First, int Second) WorstEdge(Vector256<double> u)
    {
        Span<double> a = stackalloc double[ConicKernel.MaxDimension];
        double even = EvenShare * Vector256.Dot(Chord, u);
        for (int i = 0; i < Cone->Dimension; i++)
            a[i] = even + Math.Max(Vector256.Dot(Sides[i], u) / Vector256.Dot(Sides[i], Corners[i]), 0);
        var (edge, largest) = ((0, 1), 0.0);
        for (int i = 0; i < Cone->Dimension; i++)
        {
            for (int j = 0; j < i; j++)
            {
                Vector256<double> difference = Corners[i] - Corners[j];
                if (a[i] * a[j] * Vector256.Dot(difference, difference) is var term && term > largest)
                    (edge, largest) = ((j, i), term);
            }
        }

        return edge;
    }

    /// <summary>
    /// The half in which one corner has moved to the middle of its edge to another. With v = |n_i + n_j|, its weights are
    /// v a_i and a_j - a_i, so their sum falls by (2 - v) a_i.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly Cell Half(int moved, int kept)
    {
        Cell half = this;
        Vector256<double> sum = Corners[moved] + Corners[kept], difference = Corners[moved] - Corners[kept];
        Vector256<double> weight = Weight(moved), side = Weight(kept) - weight;
        double length = Math.Sqrt(Vector256.Dot(sum, sum));
        half.Corners[moved] = sum / length;
        half.Sides[kept] = side / Math.Sqrt(Vector256.Dot(side, side));
        half.Chord -= Vector256.Dot(difference, difference) / (2 + length) * weight;
        return half;
    }

    /// <summary>
    /// The least offset with which offset e + slope . u >= 0 holds wherever e = |u| in this cell. If slope . n_i >= m at each
    /// corner, slope . u is at least m times the sum of the a_i, which within an orthant lies between |u| and 2 |u|.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double LeastOffset(Vector256<double> slope)
    {
        double least = Vector256.Dot(slope, Corners[0]);
        for (int i = 1; i < Cone->Dimension; i++)
            least = double.MinNative(least, Vector256.Dot(slope, Corners[i]));
        return least < 0 ? -2 * least : -least;
    }

    /// <summary>a_i is this, dotted with u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Vector256<double> Weight(int i) => Sides[i] / Vector256.Dot(Sides[i], Corners[i]);
}
