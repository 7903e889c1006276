namespace Optimass.Root.Storage;

internal static class Bisection
{
    /// <summary>The last of rising values that does not exceed a bound, or -1.</summary>
    public static int LastAtMost(int count, Func<int, long> valueAt, long bound)
    {
        int low = -1, high = count - 1;
        while (low < high)
        {
            int middle = high - (high - low) / 2;
            (low, high) = valueAt(middle) <= bound ? (middle, high) : (low, middle - 1);
        }

        return low;
    }
}
