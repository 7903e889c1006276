using System.Runtime.CompilerServices;
using Optimass.Events.Binding;
using Optimass.Kernels;

namespace Optimass.Events.Running;

/// <summary>Notices momenta that are a thousand times larger or smaller than their unit makes likely.</summary>
internal static partial class UnitCheck
{
    /// <summary>Few samples have most of their particles this hard in GeV, or all of them this soft in MeV.</summary>
    private const double HighestLikelyPt = 3000;

    /// <summary>In MeV, detectors see few particles as soft as this.</summary>
    private const double LowestLikelyPt = 200;

    private const int MostJudged = 256;

    private static readonly Caveat StrayMeV = new(
        true, $"every pT is over {HighestLikelyPt}, which looks like MeV among events in GeV. Give all momenta in one unit.");

    private static readonly Caveat StrayGeV = new(
        true, $"every pT is under {LowestLikelyPt}, which looks like GeV among events in MeV. Give all momenta in one unit.");

    /// <summary>A warning, judged from the first events of a complete batch; null if all is well.</summary>
    public static Note? Judge(EventBatch batch, CardLayout card, ReadOptions options, string file)
    {
        List<(string Name, List<double> Pts)> samples = Sample(batch, card.Plain());
        List<double> all = [];
        string[] missing = card.Visibles.Length + card.Collections.Length > 0 ? card.Plain().MissingSystems : [];
        samples.FindAll(sample => !missing.Contains(sample.Name)).ForEach(sample => all.AddRange(sample.Pts));
        var generator = batch.Origin?.Reader as Generators.GeneratorReader;
        string mev = options.Wording.Unit(EnergyUnit.MeV);
        if (options.Unit == EnergyUnit.MeV)
        {
            if (generator is not null && LooksLikeMeV(all.ConvertAll(pt => pt * options.Unit.InGeV())))
            {
                return Note.Warning(
                    $"{file} is read as GeV and converted, but its pT values look like MeV already. Check its unit.");
            }

            return IsMostly(all, pt => pt < LowestLikelyPt) && all.TrueForAll(pt => pt < HighestLikelyPt)
                ? Note.Warning($"{file}: most pT values are under {LowestLikelyPt}, which looks like GeV. If so, drop {mev}.")
                : null;
        }

        string remedy = generator?.StatedUnit is null ? $"add {mev}" : "correct its U lines";
        string[] hard = [.. samples.FindAll(sample => LooksLikeMeV(sample.Pts)).ConvertAll(sample => sample.Name)];
        return LooksLikeMeV(all)
            ? Note.Warning($"{file}: most pT values are over {HighestLikelyPt}, which looks like MeV, "
                + $"but a card's masses are in GeV. If the file is in MeV, {remedy}.")
            : hard.Length > 0 && samples.Exists(sample => sample.Pts.Count > 0 && sample.Pts.Max() < HighestLikelyPt)
                ? Note.Warning($"{file}: most pT values of {string.Join(", ", hard)} are over {HighestLikelyPt}, "
                    + "which looks like MeV beside others in GeV. Give all momenta in one unit.")
                : null;
    }

    /// <summary>Counts the events that seem to have another unit than the first ones, as where files were joined.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CountStrays(EventBatch batch, CardLayout card, EnergyUnit unit)
    {
        CardLayout plain = card.Plain();
        int momenta = plain.Visibles.Length + plain.MissingSystems.Length + plain.Collections.Length, strays = 0;
        bool inGeV = unit == EnergyUnit.GeV;
        for (int row = 0; row < batch.Count; row++)
        {
            int odd = 0, i = 0;
            double hardest = 0;
            for (; i < momenta; i++)
            {
                if (PtOf(batch.Inputs, plain, i, row) is not (> 0 and double pt))
                    continue;
                if (inGeV ? pt <= HighestLikelyPt : pt >= LowestLikelyPt)
                    break;
                (odd, hardest) = (odd + 1, Math.Max(hardest, pt));
            }

            // One momentum alone may be badly measured.
            strays += i == momenta && odd > 1 && (!inGeV || hardest > MomentumConverter.HighestPossiblePt) ? 1 : 0;
        }

        batch.AddCaveat(inGeV ? StrayMeV : StrayGeV, strays);
    }

    private static bool LooksLikeMeV(List<double> pts) =>
        IsMostly(pts, pt => pt > HighestLikelyPt) && pts.Exists(pt => pt > MomentumConverter.HighestPossiblePt);

    private static bool IsMostly(List<double> pts, Predicate<double> holds) => 2 * pts.FindAll(holds).Count > pts.Count;

    /// <summary>The pT values of each momentum in the first events.</summary>
    private static List<(string Name, List<double> Pts)> Sample(EventBatch batch, CardLayout plain)
    {
        string[] names =
        [
            .. Array.ConvertAll(plain.Visibles, visible => visible.Name), .. plain.MissingSystems,
            .. Array.ConvertAll(plain.Collections, collection => collection.Name),
        ];
        List<(string, List<double>)> samples = [];
        for (int i = 0; i < names.Length; i++)
        {
            List<double> pts = [];
            for (int row = 0; row < Math.Min(batch.Count, MostJudged); row++)
            {
                if (PtOf(batch.Inputs, plain, i, row) is > 0 and double pt)
                    pts.Add(pt);
            }

            samples.Add((names[i], pts));
        }

        return samples;
    }

    /// <summary>The pT of a visible, of a missing momentum or of a collection's hardest object, counted in that order.</summary>
    private static double PtOf(ModelInputs inputs, CardLayout plain, int momentum, int row)
    {
        int missing = momentum - plain.Visibles.Length, collection = missing - plain.MissingSystems.Length;
        if (collection >= 0)
            return Hardest(inputs.Collections[collection].Form, inputs.Buffers[collection], row);
        int px = missing < 0 ? 4 * momentum + 1 : plain.FirstMissingColumn + 2 * missing;
        return Length(inputs.Columns[px][row], inputs.Columns[px + 1][row]);
    }

    private static double Hardest(MomentumForm form, ObjectBuffers objects, int row)
    {
        double hardest = 0;
        for (int i = objects.Offsets[row]; i < objects.Offsets[row + 1]; i++)
        {
            double second = form is MomentumForm.PtEtaPhiE or MomentumForm.PtEtaPhiM ? 0 : objects.Columns[2][i];
            hardest = double.MaxNumber(hardest, Length(objects.Columns[1][i], second));
        }

        return hardest;
    }

    // Usable numbers are far from overflow, which is all that double.Hypot would add.
    private static double Length(double x, double y) => Math.Sqrt(x * x + y * y);
}
