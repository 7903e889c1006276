namespace Optimass.Newton;

/// <summary>How far each starting point lies from the seed. The offsets are the same for all events and all machines.</summary>
internal sealed class Scatter(int unknowns)
{
    /// <summary>The first start is only nudged off the seed, which symmetry may make a saddle.</summary>
    private const double Nudge = 0.03;

    /// <summary>
    /// A start well outside the feasible region falls onto a random part of it, and so does better than one near the seed.
    /// </summary>
    private static readonly double[] Radii = [2, 6, 1, 15, 4, 40];

    /// <summary>Those radii are for each of so many unknowns. With more, a start lies no further away in all.</summary>
    private const double UsualUnknowns = 4;

    private readonly List<double[]> offsets = [];
    private readonly Random random = new(1);

    public ReadOnlySpan<double> this[int start] => start < offsets.Count ? offsets[start] : Extend(start);

    /// <summary>Further starts come in opposite pairs.</summary>
    private double[] Extend(int start)
    {
        for (int k = offsets.Count; k <= start; k++)
        {
            double radius = k == 0 ? Nudge : Radii[(k - 1) / 2 % Radii.Length] * Math.Sqrt(Math.Min(UsualUnknowns / unknowns, 1));
            offsets.Add(k > 0 && k % 2 == 0
                ? [.. offsets[^1].Select(part => -part)]
                : [.. Enumerable.Range(0, unknowns).Select(_ => radius * Bell())]);
        }

        return offsets[start];
    }

    /// <summary>Roughly normal, by arithmetic alone.</summary>
    private double Bell() => 2 * (random.NextDouble() + random.NextDouble() + random.NextDouble()) - 3;
}
