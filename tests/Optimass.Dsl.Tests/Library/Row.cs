using System.Globalization;

namespace Optimass.Dsl.Tests.Library;

/// <summary>A four-momentum with arithmetic of its own, so that expected values owe nothing to the compiler.</summary>
internal readonly record struct Vector(double E, double X, double Y, double Z)
{
    public double Mass2 => E * E - X * X - Y * Y - Z * Z;

    public double Mass => Math.Sqrt(Math.Max(Mass2, 0));

    public double Et => Math.Sqrt(E * E - Z * Z);

    public double Pt => Math.Sqrt(X * X + Y * Y);

    public double Size => Math.Sqrt(X * X + Y * Y + Z * Z);

    public double Eta => Math.Asinh(Z / Pt);

    public double Phi => Math.Atan2(Y, X);

    public static Vector operator +(Vector a, Vector b) => new(a.E + b.E, a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector operator -(Vector a, Vector b) => new(a.E - b.E, a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vector operator *(double k, Vector a) => new(k * a.E, k * a.X, k * a.Y, k * a.Z);

    public static Vector OnShell(double mass, double x, double y, double z) =>
        new(Math.Sqrt(mass * mass + x * x + y * y + z * z), x, y, z);

    public static Vector FromAngles(double pt, double eta, double phi, double mass) =>
        OnShell(mass, pt * Math.Cos(phi), pt * Math.Sin(phi), pt * Math.Sinh(eta));

    /// <summary>Of the angle between the two momenta.</summary>
    public double Cosine(Vector other) => (X * other.X + Y * other.Y + Z * other.Z) / (Size * other.Size);

    public Vector InFrameOf(Vector frame)
    {
        Vector beta = 1 / frame.E * frame;
        double gamma = frame.E / frame.Mass, along = beta.X * X + beta.Y * Y + beta.Z * Z;
        return (this + (gamma * gamma / (1 + gamma) * along - gamma * E) * beta) with { E = gamma * (E - along) };
    }

    public override string ToString() => $"({E}, {X}, {Y}, {Z})";

    /// <summary>The transverse mass of this together with an invisible.</summary>
    public double Mt(double mass, double x, double y) =>
        Math.Sqrt(Math.Max(Mass2 + mass * mass + 2 * (Et * Math.Sqrt(mass * mass + x * x + y * y) - X * x - Y * y), 0));
}

/// <summary>The columns of one event and, after a run, of its results.</summary>
internal sealed class Row(IEnumerable<KeyValuePair<string, double>> columns) : Dictionary<string, double>(columns)
{
    public (double X, double Y) Met => (this["met_px"], this["met_py"]);

    public static Row Of(IEnumerable<string> names, IEnumerable<double> values) => new(names.Zip(values, KeyValuePair.Create));

    public static Row Of(double metX, double metY, params (string Label, Vector P)[] visibles) => Of(
        ["met_px", "met_py",
            .. visibles.SelectMany(v => new[] { $"{v.Label}_e", $"{v.Label}_px", $"{v.Label}_py", $"{v.Label}_pz" })],
        [metX, metY, .. visibles.SelectMany(v => new[] { v.P.E, v.P.X, v.P.Y, v.P.Z })]);

    public static Row[] Read(string path)
    {
        string[][] cells = [.. File.ReadLines(Repository.PathOf(path)).Select(line => line.Split(','))];
        return [.. cells.Skip(1).Select(row =>
            Of(cells[0], row.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))))];
    }

    /// <summary>The sum of the labelled four-momenta.</summary>
    public Vector P(params string[] labels) => labels
        .Select(label => new Vector(this[$"{label}_e"], this[$"{label}_px"], this[$"{label}_py"], this[$"{label}_pz"]))
        .Aggregate((a, b) => a + b);

    public Status StatusOf(string variable) => (Status)this[$"{variable}_status"];

    /// <summary>A variable's value, after asserting that it is a minimum.</summary>
    public double Minimum(string variable)
    {
        Assert.True(StatusOf(variable) is Status.Global or Status.Local, $"{variable} is {StatusOf(variable)}.");
        return this[variable];
    }

    /// <summary>The same event with one label's columns under another.</summary>
    public Row Relabel(string from, string to) => Of(
        Keys.Select(name => name.StartsWith(from + "_", StringComparison.Ordinal) ? to + name[from.Length..] : name), Values);
}
