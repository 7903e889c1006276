using Optimass.Dsl.Symbolics;
using Optimass.Dsl.Translation;

namespace Optimass.Dsl.Proving;

/// <summary>
/// Keeps the mass m of several unknown momenta whole. Expanded, it is a sum of products, of which a relaxation says little.
/// Whole, it is the one equation E = |(p, m)|.
/// </summary>
internal sealed class ConicKinematics : Kinematics
{
    /// <summary>sqrt(E^2 - p.p) of the arguments E and p, which lie in the forward light cone.</summary>
    public static readonly Function InvariantMass = new(
        "mass",
        u => (u[0] * u[0] - u[0].Graph.Dot(u[1..], u[1..])).AtLeast(0).Sqrt(),
        (u, y) => [u[0] / y, .. u[1..].Select(part => -part / y)]);

    private readonly Algebra algebra;

    public ConicKinematics(Algebra algebra, Usage usage) : base(algebra, usage) => this.algebra = algebra;

    public override Form Mass(FourVector a) => IsComposite(a) ? Invariant(a, 0, 1, 2, 3) : base.Mass(a);

    public override Form Mass2(FourVector a) => IsComposite(a) ? algebra.Square(Mass(a)) : base.Mass2(a);

    public override Form TransverseMass(FourVector[] vectors) =>
        Array.TrueForAll(vectors, a => a.IsPhysical) && vectors.Count(a => Varying(a) > 0) > 1
            ? algebra.Apply(
                InvariantMass, algebra.Sum(vectors.Select(TransverseEnergy)), Component(Sum(vectors), 1), Component(Sum(vectors), 2))
            : base.TransverseMass(vectors);

    protected override Form TransverseEnergy(FourVector a) =>
        a is { IsPhysical: true, Parts.Count: > 1 } && Varying(a) > 0 ? Invariant(a, 0, 3) : base.TransverseEnergy(a);

    protected override Form Dot(Basis a, Basis b) => Sum([Of(a), Of(b)]) is var pair && IsComposite(pair)
        ? 0.5 * (Mass2(pair) - a.Mass2 - b.Mass2)
        : base.Dot(a, b);

    private static int Varying(FourVector a) => a.Parts.Count(part => !Array.TrueForAll(part.Basis.Components, c => c.IsConstant));

    private static bool IsComposite(FourVector a) => a.IsPhysical && Varying(a) > 1;

    private Form Invariant(FourVector a, params int[] components) =>
        algebra.Apply(InvariantMass, [.. components.Select(index => Component(a, index))]);
}
