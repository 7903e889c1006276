namespace Optimass.Events.Generators;

/// <summary>What the PDG's numbering scheme tells of a particle.</summary>
internal static class PdgIds
{
    /// <summary>
    /// Neutrinos, gravitons, the dark matter codes of the PDG and of MadGraph's DMsimp models, sneutrinos,
    /// the lightest neutralino, the gravitino, the KK photon.
    /// </summary>
    public static bool IsInvisible(int id) =>
        Math.Abs((long)id) is 12 or 14 or 16 or 18 or 39 or 5000039 or 51 or 52 or 53 or 5000511 or 5000512 or 5000521
            or 1000012 or 1000014 or 1000016 or 2000012 or 2000014 or 2000016 or 1000022 or 1000039 or 5100022;

    /// <summary>Quarks, charged leptons, the known bosons, hadrons, diquarks and nuclei.</summary>
    public static bool IsVisible(int id)
    {
        const long FirstNucleus = 1_000_000_000;
        long code = Math.Abs((long)id);

        // A hadron's code is n nr nL q1 q2 q3 nJ, with n 0 or 9, and a diquark's has q3 = 0.
        bool hasQuarks = code / 100 % 10 != 0 && (code / 10 % 10 != 0 || code / 1000 % 10 != 0);
        return code is (>= 1 and <= 6) or 11 or 13 or 15 or (>= 21 and <= 25) or >= FirstNucleus
            || (hasQuarks && code / 1_000_000 is 0 or 9);
    }
}
