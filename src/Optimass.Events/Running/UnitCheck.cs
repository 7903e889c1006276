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

    /// <summary>A warning, judged from the first events of a complete batch; null if all is well.</summary>
    public static Note? Judge(EventBatch batch, CardLayout card, ReadOptions options, string file)
    {
        List<(string Name, List<double> Pts)> samples = Sample(batch, card.Plain());
        List<double> all = [];
        string[] missing = card.Visibles.Length + card.Collections.Length > 0 ? card.Plain().MissingSystems : [];
        samples.FindAll(sample => !missing.Contains(sample.Name)).ForEach(sample => all.AddRange(sample.Pts));
        string mev = options.Wording.Unit(EnergyUnit.MeV);
        if (options.Unit == EnergyUnit.MeV)
        {
            return IsMostly(all, pt => pt < LowestLikelyPt) && all.TrueForAll(pt => pt < HighestLikelyPt)
                ? Note.Warning($"{file}: most pT values are under {LowestLikelyPt}, which looks like GeV. If so, drop {mev}.")
                : null;
        }

        string remedy = batch.Origin?.Reader is Generators.GeneratorReader { StatedUnit: not null }
            ? "correct its U lines"
            : $"add {mev}";
        string[] hard = [.. samples.FindAll(sample => LooksLikeMeV(sample.Pts)).ConvertAll(sample => sample.Name)];
        return LooksLikeMeV(all)
            ? Note.Warning($"{file}: most pT values are over {HighestLikelyPt}, which looks like MeV, "
                + $"but a card's masses are in GeV. If the file is in MeV, {remedy}.")
            : hard.Length > 0 && samples.Exists(sample => sample.Pts.Count > 0 && sample.Pts.Max() < HighestLikelyPt)
                ? Note.Warning($"{file}: most pT values of {string.Join(", ", hard)} are over {HighestLikelyPt}, "
                    + "which looks like MeV beside others in GeV. Give all momenta in one unit.")
                : null;
    }

    private static bool LooksLikeMeV(List<double> pts) =>
        IsMostly(pts, pt => pt > HighestLikelyPt) && pts.Exists(pt => pt > MomentumConverter.HighestPossiblePt);

    private static bool IsMostly(List<double> pts, Predicate<double> holds) => 2 * pts.FindAll(holds).Count > pts.Count;

    /// <summary>The pT of each visible and missing momentum, and of the hardest object of each collection.</summary>
    private static List<(string Name, List<double> Pts)> Sample(EventBatch batch, CardLayout plain)
    {
        List<(string, List<double>)> samples = [];
        void Add(string name, Func<int, double> ptOf)
        {
            List<double> pts = [];
            for (int row = 0; row < Math.Min(batch.Count, MostJudged); row++)
            {
                if (ptOf(row) is > 0 and double pt)
                    pts.Add(pt);
            }

            samples.Add((name, pts));
        }

        ModelInputs inputs = batch.Inputs;
        void AddPlain(string name, int px) => Add(name, row => double.Hypot(inputs.Columns[px][row], inputs.Columns[px + 1][row]));
        for (int i = 0; i < plain.Visibles.Length; i++)
            AddPlain(plain.Visibles[i].Name, 4 * i + 1);
        for (int i = 0; i < plain.MissingSystems.Length; i++)
            AddPlain(plain.MissingSystems[i], plain.FirstMissingColumn + 2 * i);
        for (int i = 0; i < plain.Collections.Length; i++)
            Add(plain.Collections[i].Name, row => Hardest(inputs.Collections[i].Form, inputs.Buffers[i], row));
        return samples;
    }

    private static double Hardest(MomentumForm form, ObjectBuffers objects, int row)
    {
        double hardest = 0;
        for (int i = objects.Offsets[row]; i < objects.Offsets[row + 1]; i++)
        {
            double second = form is MomentumForm.PtEtaPhiE or MomentumForm.PtEtaPhiM ? 0 : objects.Columns[2][i];
            hardest = double.MaxNumber(hardest, double.Hypot(objects.Columns[1][i], second));
        }

        return hardest;
    }
}
