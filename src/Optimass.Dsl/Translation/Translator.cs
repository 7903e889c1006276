using Optimass.Dsl.Semantics;
using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Translation;

/// <summary>Turns a card's expressions into forms and four-vectors.</summary>
/// <param name="algebra">Makes the forms.</param>
/// <param name="kinematics">Makes the four-vectors.</param>
/// <param name="meaning">The <see cref="Form"/> or <see cref="FourVector"/> of each symbol that is not a <c>let</c>.</param>
/// <param name="asMeasured">Translates the argument of <c>measured</c>; null where nothing is fitted.</param>
internal sealed class Translator(
    Algebra algebra, Kinematics kinematics, Func<Symbol, object> meaning, Translator? asMeasured = null)
{
    private readonly Dictionary<Symbol, object> lets = [];
    private readonly List<BoundExpression?> origins = [];

    /// <summary>For each form, the first expression that gave it.</summary>
    public Dictionary<Form, BoundExpression> Sources { get; } = [];

    /// <summary>Each argument of <c>uncertainty</c>, and the placeholder for the result, which only a report fills.</summary>
    public List<(Form Number, Atom Placeholder)> Uncertainties { get; } = [];

    public Form Number(BoundExpression expression) => (Form)Translate(expression);

    /// <summary>The smallest expression that brought an atom about, if any did.</summary>
    public BoundExpression? Origin(Atom atom) => origins.ElementAtOrDefault(atom.Id);

    /// <summary>Makes an expression the origin of the atoms that have none yet.</summary>
    public void Attribute(BoundExpression expression) =>
        origins.AddRange(Enumerable.Repeat(expression, algebra.AtomCount - origins.Count));

    private object Translate(BoundExpression expression)
    {
        object result = expression switch
        {
            BoundNumber number => algebra.Number(number.Value),
            BoundName { Symbol: LetSymbol let } =>
                lets.TryGetValue(let, out object? known) ? known : lets[let] = Translate(let.Value),
            BoundName name => meaning(name.Symbol),
            BoundSum sum => Add([.. sum.Terms.Select(term => Signed(term.Subtracted, Translate(term.Value)))]),
            BoundProduct product => Multiply(product),
            BoundPower power => algebra.Power(Number(power.Base), Number(power.Exponent)),
            BoundCall { Function: Builtin.Measured } call => (asMeasured ?? this).Translate(call.Arguments[0]),
            BoundCall call => Call(call.Function, [.. call.Arguments.Select(Translate)]),
            _ => throw new ArgumentOutOfRangeException(nameof(expression)),
        };
        Attribute(expression);
        if (result is Form form)
            Sources.TryAdd(form, expression);
        return result;
    }

    private object Signed(bool subtracted, object value) => subtracted ? Times(algebra.Number(-1), value) : value;

    private object Add(object[] terms) =>
        terms[0] is Form ? algebra.Sum(terms.Cast<Form>()) : kinematics.Sum(terms.Cast<FourVector>());

    private object Times(Form factor, object value) =>
        value is Form form ? algebra.Multiply(factor, form) : kinematics.Scale(factor, (FourVector)value);

    private object Multiply(BoundProduct product)
    {
        (bool Divides, object Value)[] factors = [.. product.Factors.Select(factor => (factor.Divides, Translate(factor.Value)))];

        // Constants come last, so that 2 * rho * dx * dy holds the same dx as dx^2 does.
        Form number = factors.Where(factor => factor.Value is Form).OrderBy(factor => ((Form)factor.Value).IsConstant)
            .Aggregate(algebra.Number(1), (all, next) =>
                next.Divides ? algebra.Divide(all, (Form)next.Value) : algebra.Multiply(all, (Form)next.Value));
        FourVector? vector = factors.Select(factor => factor.Value).OfType<FourVector>().FirstOrDefault();
        return vector is null ? number : kinematics.Scale(number, vector);
    }

    private Form Uncertainty(Form number)
    {
        if (!Uncertainties.Exists(entry => entry.Number.Equals(number)))
            Uncertainties.Add((number, algebra.Unknown()));
        return new(algebra.Graph.One, Uncertainties.Find(entry => entry.Number.Equals(number)).Placeholder);
    }

    private object Call(Builtin function, object[] arguments)
    {
        Form[] u = [.. arguments.OfType<Form>()];
        FourVector[] p = [.. arguments.OfType<FourVector>().Select(kinematics.Argument)];
        return function switch
        {
            Builtin.Sqrt => algebra.Sqrt(u[0]),
            Builtin.Abs => algebra.Norm(u),
            Builtin.Min => -algebra.Max(u.Select(form => -form)),
            Builtin.Max => algebra.Max(u),
            Builtin.Mean => algebra.Mean(u),
            Builtin.Exp => algebra.Apply(Function.Exp, u),
            Builtin.Log => algebra.Apply(Function.Log, u),
            Builtin.Sin => algebra.Apply(Function.Sin, u),
            Builtin.Cos => algebra.Apply(Function.Cos, u),
            Builtin.Tan => algebra.Apply(Function.Tan, u),
            Builtin.Asin => algebra.Apply(Function.Asin, u),
            Builtin.Acos => algebra.Apply(Function.Acos, u),
            Builtin.Sinh => algebra.Apply(Function.Sinh, u),
            Builtin.Cosh => algebra.Apply(Function.Cosh, u),
            Builtin.Chi2Probability => algebra.Apply(Function.Chi2Probability, u),
            Builtin.Uncertainty => Uncertainty(u[0]),
            Builtin.Massless => kinematics.Massless(p[0]),
            Builtin.Boost => kinematics.Boost(p[0], p[1]),
            Builtin.Atan2 => algebra.Apply(Function.Atan2, u),
            Builtin.Mass => kinematics.Mass(p[0]),
            Builtin.Mass2 => kinematics.Mass2(p[0]),
            Builtin.Energy => kinematics.Component(p[0], 0),
            Builtin.Px => kinematics.Component(p[0], 1),
            Builtin.Py => kinematics.Component(p[0], 2),
            Builtin.Pz => kinematics.Component(p[0], 3),
            Builtin.Pt => kinematics.Pt(p[0]),
            Builtin.P => kinematics.P(p[0]),
            Builtin.Eta => kinematics.Eta(p[0]),
            Builtin.Rapidity => kinematics.Rapidity(p[0]),
            Builtin.Phi => kinematics.Phi(p[0]),
            Builtin.Dot => kinematics.Dot(p[0], p[1]),
            Builtin.Angle => kinematics.Angle(p[0], p[1]),
            Builtin.DeltaPhi => kinematics.DeltaPhi(p[0], p[1]),
            Builtin.DeltaR => kinematics.DeltaR(p[0], p[1]),
            Builtin.Momentum => kinematics.Of(u),
            Builtin.Mt => kinematics.TransverseMass(p),
            _ => throw new ArgumentOutOfRangeException(nameof(function)),
        };
    }
}
