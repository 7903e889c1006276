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

    /// <summary>Quarks, charged leptons, the known bosons, hadrons, diquarks and nuclei, whose code is 10LZZZAAAI.</summary>
    public static bool IsVisible(int id) => Math.Abs((long)id) is var code
        && (code is (>= 1 and <= 6) or 11 or 13 or 15 or (>= 21 and <= 25) || code / 100_000_000 == 10 || IsHadron(code));

    /// <summary>
    /// A hadron's digits are n nr nL q1 q2 q3 nJ, with n 0 or 9, the heaviest quark first, and nJ = 2J + 1. Models often give
    /// a new particle a number such as 999 or 1234, which only has as many digits.
    /// </summary>
    private static bool IsHadron(long code)
    {
        const int Bottom = 5, LongKaon = 130, ShortKaon = 310;
        var (n, q1, q2, q3, spin) = (code / 1_000_000, code / 1000 % 10, code / 100 % 10, code / 10 % 10, code % 10);
        bool isMeson = q1 == 0 && q2 >= q3 && q3 > 0 && spin % 2 == 1;
        bool isBaryon = q1 >= q2 && q1 >= q3 && q3 > 0 && spin is 2 or 4 or 6 or 8;
        bool isDiquark = q1 >= q2 && q3 == 0 && spin is 1 or 3;
        return code is LongKaon or ShortKaon
            || (n is 0 or 9 && q1 <= Bottom && q2 is > 0 and <= Bottom && (isMeson || isBaryon || isDiquark));
    }
}
