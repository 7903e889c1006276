using Optimass.Dsl.Symbolics;
using Optimass.Kernels;

namespace Optimass.Dsl.Proving;

/// <summary>The equation E = |U| between affine forms, or without a U the inequality E >= 0.</summary>
/// <param name="E">The length.</param>
/// <param name="U">The components.</param>
/// <param name="NeedsBranching">1 for events in which something could gain from E > |U|, and else 0.</param>
internal sealed record Cone(Form E, Form[] U, Expr NeedsBranching);

/// <summary>Whether the objective or a constraint could gain from a larger value, and from a smaller: each 1 or 0.</summary>
internal readonly record struct Pull(Expr Up, Expr Down)
{
    public Pull EitherWay => new(Up.AtLeast(Down), Up.AtLeast(Down));

    public Pull Or(Pull other) => new(Up.AtLeast(other.Up), Down.AtLeast(other.Down));

    /// <summary>That on a term with this weight.</summary>
    public Pull Through(Expr weight)
    {
        Expr Either(Expr same, Expr opposite) => weight.IfPositive(same, (-weight).IfPositive(opposite, weight.Graph.Zero));
        return new(Either(Up, Down), Either(Down, Up));
    }
}

/// <summary>Writes each function of affine forms as a new variable of order one, and the cones that define it.</summary>
internal sealed class ConeBuilder(Algebra algebra)
{
    public List<Atom> Variables { get; } = [];

    public List<Cone> Cones { get; } = [];

    /// <summary>The variables that the event's scale says little about: squares, and free unknowns.</summary>
    public HashSet<Atom> Unbounded { get; } = [];

    public static bool CanWrite(Function function) =>
        function == Function.Norm || function == Function.Max || function == Function.Square || function == Function.Product
        || function == Function.Sqrt || function.IsMassRoot || function == ConicKinematics.InvariantMass;

    public Form NewVariable(Expr unit)
    {
        Variables.Add(algebra.Unknown());
        return new(unit, Variables[^1]);
    }

    public void RequireNonNegative(Form form) => Cones.Add(new(form, [], algebra.Graph.Zero));

    public Form Write(Function function, Form[] u, Pull pull) =>
        function == Function.Norm ? Norm(u, pull.Up)
        : function == Function.Max ? Largest(u, pull.Up)
        : function == Function.Square ? Square(u[0], pull.Up)
        : function == Function.Product ? Product(u[0], u[1], pull)
        : function == ConicKinematics.InvariantMass ? Mass(u[0], u[1], u[2..], pull.Down)
        : function == Function.SignedRoot ? SignedRoot(u[0], pull.EitherWay.Up)
        : Root(u[0], pull.Down);

    /// <summary>max(a, b) = (a + b + |a - b|) / 2.</summary>
    public Form Largest(Form[] u, Expr needsBranching) =>
        u.Aggregate((a, b) => 0.5 * (a + b + Norm([a - b], needsBranching)));

    private Form Norm(Form[] parts, Expr needsBranching)
    {
        Form[] u = WithConstantsMerged(parts);
        while (u.Length > ConicKernel.MaxDimension)
            u = [.. u[ConicKernel.MaxDimension..], Norm(u[..ConicKernel.MaxDimension], needsBranching)];
        Cones.Add(new(NewVariable(Size(u)), u, needsBranching));
        return Cones[^1].E;
    }

    private Form Mass(Form least, Form energy, Form[] momentum, Expr needsBranching)
    {
        Form mass = NewVariable(Size(energy));
        RequireNonNegative(mass - least);
        Cones.Add(new(energy, [.. momentum, mass], needsBranching));
        return mass;
    }

    private Form Square(Form x, Expr needsBranching)
    {
        Form square = NewVariable(Size(x).Squared());
        Unbounded.Add(Variables[^1]);
        Parabola(x, square, Size(x), needsBranching);
        return square;
    }

    private Form Root(Form square, Expr needsBranching)
    {
        Form root = NewVariable(Size(square).Sqrt());
        RequireNonNegative(root);
        Parabola(root, square, Size(square).Sqrt(), needsBranching);
        return root;
    }

    /// <summary>The root of the positive part, less that of the negative part.</summary>
    private Form SignedRoot(Form square, Expr needsBranching)
    {
        Form size = Norm([square], needsBranching);
        return Root(0.5 * (size + square), needsBranching) - Root(0.5 * (size - square), needsBranching);
    }

    /// <summary>4 x y = (x + y)^2 - (x - y)^2.</summary>
    private Form Product(Form a, Form b, Pull pull)
    {
        Form x = 1 / Size(a) * a, y = 1 / Size(b) * b;
        return 0.25 * Size(a) * Size(b) * (Square(x + y, pull.Up) - Square(x - y, pull.Down));
    }

    /// <summary>y = x^2 is y / s + s = |(2 x, y / s - s)|, for any s above zero.</summary>
    private void Parabola(Form x, Form y, Expr s, Expr needsBranching) =>
        Cones.Add(new(1 / s * y + new Form(s), [2 * x, 1 / s * y - new Form(s)], needsBranching));

    private Form[] WithConstantsMerged(Form[] parts) => parts.Where(part => part.IsConstant).ToArray() is [_, ..] constants
        ? [.. parts.Where(part => !part.IsConstant), algebra.Apply(Function.Norm, constants)]
        : parts;

    /// <summary>The largest coefficient, or 1 if all are zero.</summary>
    private Expr Size(params Form[] forms)
    {
        Expr size = forms.SelectMany(form => form.Terms.Select(term => term.Weight).Append(form.Constant))
            .Select(part => part.Abs()).Distinct().Aggregate((a, b) => a.AtLeast(b));
        return size.IfPositive(size, algebra.Graph.One);
    }
}
