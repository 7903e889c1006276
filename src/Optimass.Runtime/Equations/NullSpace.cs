namespace Optimass.Equations;

/// <summary>An orthonormal basis of the vectors z that meet some equations a.z = 0.</summary>
internal sealed unsafe class NullSpace(int equations, int length)
{
    /// <summary>An equation that keeps less than this share of its length beside the others repeats them.</summary>
    private const double Dependent = 1e-11;

    private readonly double[] vectors = new double[length * length], row = new double[length], image = new double[length];
    private int rank;

    /// <summary>Takes the equations from a lane of their slots, and returns the number of basis vectors.</summary>
    public int Find(double* coefficients, int lanes)
    {
        vectors.AsSpan().Clear();
        for (int i = 0; i < length; i++)
            vectors[i * length + i] = 1;
        rank = 0;
        for (int equation = 0; equation < equations && rank < length; equation++)
        {
            for (int i = 0; i < length; i++)
                row[i] = coefficients[(equation * length + i) * lanes];
            Impose(row);
        }

        return length - rank;
    }

    /// <summary>z = B w.</summary>
    public void Expand(ReadOnlySpan<double> w, Span<double> z)
    {
        z.Clear();
        for (int k = 0; k < w.Length; k++)
            AddMultiple(z, w[k], Vector(k));
    }

    /// <summary>B' A B, for an A given by its lower triangle in a lane of its slots.</summary>
    public void Restrict(double* matrix, int lanes, Span<double> restricted)
    {
        int count = length - rank;
        for (int a = 0; a < count; a++)
        {
            Span<double> vector = Vector(a);
            image.AsSpan().Clear();
            for (int i = 0; i < length; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    double element = matrix[(i * length + j) * lanes];
                    if (element == 0)
                        continue;
                    image[i] += element * vector[j];
                    if (j < i)
                        image[j] += element * vector[i];
                }
            }

            for (int b = 0; b <= a; b++)
                restricted[a * count + b] = restricted[b * count + a] = Dot(image, Vector(b));
        }
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    private static void AddMultiple(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        for (int i = 0; i < target.Length; i++)
            target[i] += factor * source[i];
    }

    private Span<double> Vector(int index) => vectors.AsSpan((rank + index) * length, length);

    /// <summary>
    /// A Householder reflection turns the basis so that only its first vector fails the equation, and that one goes.
    /// </summary>
    private void Impose(ReadOnlySpan<double> equation)
    {
        int count = length - rank;
        Span<double> normal = stackalloc double[count];
        for (int k = 0; k < count; k++)
            normal[k] = Dot(equation, Vector(k));
        double size = Math.Sqrt(Dot(normal, normal));
        if (!(size > Dependent * Math.Sqrt(Dot(equation, equation))))
            return;

        normal[0] += Math.CopySign(size, normal[0]);
        Expand(normal, image);
        double factor = -2 / Dot(normal, normal);
        for (int k = 1; k < count; k++)
            AddMultiple(Vector(k), factor * normal[k], image);
        rank++;
    }
}
