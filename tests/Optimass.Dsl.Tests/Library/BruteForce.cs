namespace Optimass.Dsl.Tests.Library;

/// <summary>Slow searches that share nothing with the solvers.</summary>
internal static class BruteForce
{
    /// <summary>The least value of a function with one valley, by golden sections.</summary>
    public static double Valley(Func<double, double> f, double from, double to)
    {
        const double Golden = 0.6180339887498949;
        double left = to - Golden * (to - from), right = from + Golden * (to - from), fLeft = f(left), fRight = f(right);
        for (int step = 0; step < 75; step++)
        {
            if (fLeft < fRight)
            {
                (to, right, fRight) = (right, left, fLeft);
                fLeft = f(left = to - Golden * (to - from));
            }
            else
            {
                (from, left, fLeft) = (left, right, fRight);
                fRight = f(right = from + Golden * (to - from));
            }
        }

        return Math.Min(fLeft, fRight);
    }

    /// <summary>The least value of a function of an angle, from the valleys that a scan finds.</summary>
    public static double AroundACircle(Func<double, double> f)
    {
        const int Steps = 90;
        const double Step = Math.Tau / Steps;
        double[] scan = [.. Enumerable.Range(0, Steps + 2).Select(i => f(i * Step))];
        return Enumerable.Range(1, Steps).Where(i => scan[i] <= scan[i - 1] && scan[i] <= scan[i + 1])
            .Min(i => Valley(f, (i - 1) * Step, (i + 1) * Step));
    }

    /// <summary>The roots of a function of an angle. The scan takes in its extremes, which part even the closest two.</summary>
    public static IEnumerable<double> RootsAroundACircle(Func<double, double> f)
    {
        double[] scan = [.. Enumerable.Range(0, 101).Select(i => i * Math.Tau / 100)];
        return Bisect(f, [.. scan.Concat(Bisect(angle => f(angle + 1e-5) - f(angle - 1e-5), scan)).Order()]);
    }

    /// <summary>Linear equations, each with its right side last, by Gauss-Jordan elimination with pivoting.</summary>
    public static double[] Solve(double[][] rows)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            int largest = Enumerable.Range(i, rows.Length - i).MaxBy(k => Math.Abs(rows[k][i]));
            (rows[i], rows[largest]) = (rows[largest], rows[i]);
            foreach (double[] row in rows.Where(row => row != rows[i] && row[i] != 0))
            {
                for (int k = row.Length - 1; k >= i; k--)
                    row[k] -= rows[i][k] * row[i] / rows[i][i];
            }
        }

        return [.. rows.Select((row, i) => row[^1] / row[i])];
    }

    /// <summary>The squared transverse masses are convex in the split of the missing pT, so the valleys nest.</summary>
    public static double Mt2(Vector a, Vector b, (double X, double Y) met, double massA, double massB)
    {
        double reach = 1e5 * (a.Et + b.Et + massA + massB);
        return Valley(x =>
            Valley(y => Math.Max(a.Mt(massA, x, y), b.Mt(massB, met.X - x, met.Y - y)), -reach, reach), -reach, reach);
    }

    /// <summary>The least sum of squared pulls of four unknowns that damped Gauss-Newton steps reach from many starts.</summary>
    public static double LeastSquares(Func<double[], double[]> pulls)
    {
        var random = new Random(1);
        double least = double.PositiveInfinity;
        for (int start = 0; start < 6; start++)
        {
            double[] x = [.. Enumerable.Range(0, 4).Select(_ => 600 * (random.NextDouble() - 0.5))], r = pulls(x);
            for (double step = 0, damping = 1; step < 80 && damping < 1e8; step++)
            {
                // The valleys are narrow and curved: one step runs along, and two more return to the floor.
                double[] next = DampedStep(pulls, DampedStep(pulls, DampedStep(pulls, x, damping), damping), damping);
                double[] nextR = pulls(next);
                (x, r, damping) = Dot(nextR, nextR) < Dot(r, r) ? (next, nextR, damping / 5) : (x, r, damping * 4);
            }

            least = Math.Min(least, Dot(r, r));
        }

        return least;
    }

    /// <summary>x - d, where (J'J + damping) d = J'r.</summary>
    private static double[] DampedStep(Func<double[], double[]> pulls, double[] x, double damping)
    {
        double[] r = pulls(x);
        double[] Shifted(int i, double by) => pulls([.. x.Select((value, k) => k == i ? value + by : value)]);
        double[][] slopes = [.. x.Select((_, i) => Shifted(i, 1e-3).Zip(Shifted(i, -1e-3), (a, b) => (a - b) / 2e-3).ToArray())];
        double[][] rows =
            [.. slopes.Select(a => slopes.Select(b => Dot(a, b) + (a == b ? damping : 0)).Append(Dot(a, r)).ToArray())];
        return [.. x.Zip(Solve(rows), (value, step) => value - step)];
    }

    private static IEnumerable<double> Bisect(Func<double, double> f, double[] scan)
    {
        bool[] signs = [.. scan.Select(x => f(x) > 0)];
        foreach (int i in Enumerable.Range(0, scan.Length - 1).Where(i => signs[i] != signs[i + 1]))
        {
            double root = scan[i];
            for (double step = (scan[i + 1] - root) / 2; step > 1e-13; step /= 2)
                root += f(root + step) > 0 == signs[i] ? step : 0;
            yield return root;
        }
    }

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }
}
