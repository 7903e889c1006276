using Optimass.Dsl.Tests.Library;

namespace Optimass.Dsl.Tests.Fitting;

/// <summary>
/// The textbook fit by Lagrange multipliers, with numerical derivatives. It shares nothing with the solvers. A point holds the
/// pulls, and then the unmeasured unknowns.
/// </summary>
/// <param name="pulls">How many pulls there are.</param>
/// <param name="model">At a point: each constraint, and last the number whose value and uncertainty are wanted.</param>
internal sealed class PlainFit(int pulls, Func<double[], double[]> model)
{
    /// <summary>The lowest of the minima that the starts lead to. Each gives the unmeasured unknowns.</summary>
    public (double Chi2, double Value, double Error) Best(params double[][] starts) =>
        starts.DefaultIfEmpty([]).Select(Descend).MinBy(minimum => minimum.Chi2);

    /// <summary>A measured vector at another eta and phi, and then scaled to another pT or energy.</summary>
    public static Vector Moved(Vector p, Func<Vector, double> size, double shift, double eta = 0, double phi = 0)
    {
        Vector turned = Vector.FromAngles(p.Pt, p.Eta + eta, p.Phi + phi, p.Mass);
        return (size(p) + shift) / size(turned) * turned;
    }

    private (double Chi2, double Value, double Error) Descend(double[] start)
    {
        double[] x = [.. new double[pulls], .. start];
        for (int step = 0; step < 300; step++)
        {
            double[] values = model(x);
            double[][] slopes = Slopes(x);
            double[] change = Solve(slopes, [.. x.Select((z, i) => i < pulls ? -z : 0), .. values[..^1].Select(c => -c)]);
            double length = Length(change, x.Length);
            if (length < 1e-6)
            {
                double error = Length(Solve(slopes, [.. slopes[^1], .. new double[values.Length - 1]]), pulls);
                return (Math.Pow(Length(x, pulls), 2), values[^1], error);
            }

            // Half steps of at most two sigmas do not overshoot where the constraints bend.
            x = [.. x.Zip(change, (own, more) => own + more * Math.Min(0.5, 2 / length))];
        }

        return (double.PositiveInfinity, double.NaN, double.NaN);
    }

    private static double Length(double[] x, int count) => Math.Sqrt(x.Take(count).Sum(part => part * part));

    private double[][] Slopes(double[] x)
    {
        double[] Shifted(int i, double by) => model([.. x.Select((value, k) => k == i ? value + by : value)]);
        double[][] columns = [.. x.Select((_, i) => Shifted(i, 1e-4).Zip(Shifted(i, -1e-4), (a, b) => (a - b) / 2e-4).ToArray())];
        return [.. columns[0].Select((_, row) => columns.Select(column => column[row]).ToArray())];
    }

    /// <summary>With the matrix [W J'; J 0], where W is 1 for each pull.</summary>
    private double[] Solve(double[][] slopes, double[] right)
    {
        int n = slopes[0].Length;
        double Entry(int a, int b) => a < b ? Entry(b, a) : a >= n ? b < n ? slopes[a - n][b] : 0 : a == b && a < pulls ? 1 : 0;
        return BruteForce.Solve([.. right.Select((value, a) => right.Select((_, b) => Entry(a, b)).Append(value).ToArray())]);
    }
}
