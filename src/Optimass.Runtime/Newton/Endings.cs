using System.Runtime.CompilerServices;

namespace Optimass.Newton;

/// <summary>Why a lane is due to be judged.</summary>
internal enum Ending
{
    /// <summary>The last step was so short that the point may have a proof already.</summary>
    Promising,

    /// <summary>Newton's method sees nothing more to gain.</summary>
    Converged,

    /// <summary>It has seen that several times, which leaves the duals nothing more to gain either.</summary>
    Settled,

    /// <summary>At a minimum of the violation that is not zero.</summary>
    Stuck,

    /// <summary>The point ran away, or a number is no longer one.</summary>
    Diverged,

    /// <summary>Out of iterations.</summary>
    Exhausted,

    /// <summary>Near a minimum of the merit that lies above a known minimum of the objective.</summary>
    Beaten,

    /// <summary>On the way to the best known minimum, or to another of its value.</summary>
    Repeats,
}

/// <summary>The lanes to which each ending applies, a bit each.</summary>
internal readonly record struct Endings(
    int Promising, int Converged, int Settled, int Stuck, int Diverged, int Exhausted, int Beaten, int Repeats)
{
    /// <summary>The lanes that will get no further as they are.</summary>
    public int AtRest => Converged | Stuck | Diverged | Exhausted;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Ending Of(int lane) =>
        (Converged >> lane & 1) != 0 ? ((Settled | Exhausted) >> lane & 1) != 0 ? Ending.Settled : Ending.Converged
        : (Diverged >> lane & 1) != 0 ? Ending.Diverged
        : (Beaten >> lane & 1) != 0 ? Ending.Beaten
        : (Repeats >> lane & 1) != 0 ? Ending.Repeats
        : (Exhausted >> lane & 1) != 0 ? Ending.Exhausted
        : (Stuck >> lane & 1) != 0 ? Ending.Stuck
        : Ending.Promising;
}
