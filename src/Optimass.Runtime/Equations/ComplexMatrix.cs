using System.Numerics;

namespace Optimass.Equations;

/// <summary>A small square matrix, factored in place by Gaussian elimination with partial pivoting.</summary>
internal sealed class ComplexMatrix(int size)
{
    private readonly Complex[] elements = new Complex[size * size];
    private readonly int[] pivots = new int[size];

    public ref Complex this[int row, int column] => ref elements[row * size + column];

    public static double SquaredSize(Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;

    public static double SquaredSize(ReadOnlySpan<Complex> vector)
    {
        double sum = 0;
        foreach (Complex z in vector)
            sum += SquaredSize(z);
        return sum;
    }

    public static Complex Inverse(Complex z) => Complex.Conjugate(z) * (1 / SquaredSize(z));

    /// <summary>A singular matrix makes every later solution NaN.</summary>
    public void Factor()
    {
        for (int k = 0; k < size; k++)
        {
            int pivot = k;
            for (int row = k + 1; row < size; row++)
                pivot = SquaredSize(this[row, k]) > SquaredSize(this[pivot, k]) ? row : pivot;
            pivots[k] = pivot;
            for (int column = k; column < size && pivot != k; column++)
                (this[k, column], this[pivot, column]) = (this[pivot, column], this[k, column]);

            this[k, k] = Inverse(this[k, k]);
            for (int row = k + 1; row < size; row++)
            {
                Complex factor = this[row, k] *= this[k, k];
                for (int column = k + 1; column < size; column++)
                    this[row, column] -= factor * this[k, column];
            }
        }
    }

    /// <summary>Replaces a right side with its solution.</summary>
    public void Solve(Span<Complex> x)
    {
        for (int k = 0; k < size; k++)
        {
            (x[k], x[pivots[k]]) = (x[pivots[k]], x[k]);
            for (int row = k + 1; row < size; row++)
                x[row] -= this[row, k] * x[k];
        }

        for (int row = size - 1; row >= 0; row--)
        {
            for (int column = row + 1; column < size; column++)
                x[row] -= this[row, column] * x[column];
            x[row] *= this[row, row];
        }
    }
}
