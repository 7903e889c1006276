using Optimass.Events.Generators;
using Optimass.Kernels;

namespace Optimass.Events.Running;

/// <summary>Notices a table whose momenta are a thousand times what its unit makes likely.</summary>
internal static class UnitCheck
{
    /// <summary>Few samples have most of their particles this hard in GeV, or this soft in MeV.</summary>
    private const double HighestLikelyPt = 3000;

    /// <summary>The LHC's beam energy. Below it, even a sample of very hard events may well be in GeV.</summary>
    private const double HighestPossiblePt = 7000;

    /// <summary>A warning, judged from the median pT of the visibles in a batch; null if all is well.</summary>
    public static string? Judge(EventBatch batch, CardLayout layout, EnergyUnit unit) =>
        batch.Origin?.Reader is { } reader and not GeneratorReader
            ? Judge(batch.Inputs.Columns, batch.Count, layout, unit, reader.Name)
            : null;

    /// <summary>The same for a model's input columns, which came from <paramref name="table"/>.</summary>
    public static string? Judge(double[][] columns, int count, CardLayout layout, EnergyUnit unit, string table)
    {
        if (unit != EnergyUnit.GeV)
            return null;
        int high = 0, low = 0;
        bool impossible = false;
        for (int c = 0; c < layout.FirstMissingColumn; c += 4)
        {
            for (int row = 0; row < count; row++)
            {
                double px = columns[c + 1][row], py = columns[c + 2][row], pt = Math.Sqrt(px * px + py * py);
                high += pt > HighestLikelyPt ? 1 : 0;
                low += pt <= HighestLikelyPt ? 1 : 0;
                impossible |= pt > HighestPossiblePt;
            }
        }

        return high > low && impossible
            ? $"{table}: most pT values are over {HighestLikelyPt}, which looks like MeV, "
                + "but a card's masses are in GeV. If the table is in MeV, add --unit MeV."
            : null;
    }
}
