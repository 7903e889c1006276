using CsCheck;
using Optimass.Dsl.Symbolics;
using static Optimass.Dsl.Tests.Symbolics.Evaluation;

namespace Optimass.Dsl.Tests.Symbolics;

public class DerivativeTests
{
    private const double H = 1e-5;

    /// <summary>Each as the algebra builds it, and on plain numbers. All are smooth for arguments in general position.</summary>
    private static readonly (Func<Algebra, Form, Form, Form> Build, Func<double, double, double> Compute)[] Operations =
    [
        ((_, a, b) => a - 0.5 * b, (a, b) => a - 0.5 * b),
        ((f, a, b) => f.Multiply(a, b), (a, b) => a * b),
        ((f, a, b) => f.Divide(a, Positive(f, b)), (a, b) => a / (1 + b * b)),
        ((f, a, _) => f.Power(a, f.Number(3)), (a, _) => a * a * a),
        ((f, a, _) => f.Power(Positive(f, a), f.Number(-0.7)), (a, _) => Math.Pow(1 + a * a, -0.7)),
        ((f, a, b) => f.Power(Positive(f, a), f.Apply(Function.Sin, b)), (a, b) => Math.Pow(1 + a * a, Math.Sin(b))),
        ((f, a, b) => f.Sqrt(Positive(f, a) + f.Square(b)), (a, b) => Math.Sqrt(1 + a * a + b * b)),
        ((f, a, _) => f.Sqrt(f.Number(2) + f.Apply(Function.Cos, a)), (a, _) => Math.Sqrt(2 + Math.Cos(a))),
        ((f, a, _) => f.Apply(Function.SignedRoot, -Positive(f, a)), (a, _) => -Math.Sqrt(1 + a * a)),
        ((f, a, _) => f.Square(f.Apply(Function.TimelikeRoot, Positive(f, a))), (a, _) => 1 + a * a),
        ((f, a, b) => f.Max([a, b + f.Number(0.37)]), (a, b) => Math.Max(a, b + 0.37)),
        ((f, a, _) => f.Norm(a - f.Number(0.41)), (a, _) => Math.Abs(a - 0.41)),
        ((f, a, _) => f.Apply(Function.Exp, -f.Square(a)), (a, _) => Math.Exp(-a * a)),
        ((f, a, _) => f.Apply(Function.Log, Positive(f, a)), (a, _) => Math.Log(1 + a * a)),
        ((f, a, _) => f.Apply(Function.Asinh, a), (a, _) => Math.Asinh(a)),
        ((f, a, b) => f.Apply(Function.Atan2, a, Positive(f, b)), (a, b) => Math.Atan2(a, 1 + b * b)),
    ];

    public static TheoryData<string> SmoothFunctions =>
        [.. typeof(Function).GetFields().Select(info => info.Name).Except([nameof(Function.Norm), nameof(Function.Max)])];

    [Fact]
    public void RandomExpressionsKeepTheirValuesAndHaveTheSlopesOfFiniteDifferences() => Seeded.Check(
        Gen.Int, PCG.Parse("0000000000d1"), 400, seed =>
        {
            var random = new Random(seed);
            var algebra = new Algebra(new Graph());
            Atom[] unknowns = [algebra.Unknown(), algebra.Unknown(), algebra.Unknown()];
            List<(Form Form, Func<double[], double> Plain)> made = [];
            foreach (var (i, atom) in unknowns.Index())
                made.Add((new Form(algebra.Graph.One, atom), x => x[i]));
            for (int step = 0; step < 6; step++)
            {
                var (build, compute) = Operations[random.Next(Operations.Length)];
                var (a, b) = (made[^random.Next(1, 3)], made[random.Next(made.Count)]);
                made.Add((build(algebra, a.Form, b.Form), x => compute(a.Plain(x), b.Plain(x))));
            }

            var (form, plain) = made[^1];
            Expr[] inputs = algebra.Graph.Inputs("x", 3);
            var at = new Expansion(algebra.Graph, [form], unknowns, inputs);
            Dictionary<Atom, Expr> adjoints = at.Adjoints([(algebra.Graph.One, form)], at.Slopes);
            double[] point = [.. inputs.Select(_ => 2 * random.NextDouble() - 1)];
            AssertClose(plain(point), Evaluate(at.Value(form), inputs, point), 1e-12);
            for (int i = 0; i < 3; i++)
            {
                AssertClose(Slope(plain, point, i), Evaluate(at.Gradient(form)[i], inputs, point), 1e-5);
                AssertClose(Slope(plain, point, i), Evaluate(adjoints[unknowns[i]], inputs, point), 1e-5);
            }
        });

    [Theory]
    [MemberData(nameof(SmoothFunctions))]
    public void SecondDerivativesAndCurvatureMatchFiniteDifferences(string name)
    {
        var function = (Function)typeof(Function).GetField(name)!.GetValue(null)!;
        bool hasFixedSecond = function == Function.Power || function == Function.Chi2Probability;
        int arguments = function == Function.Product || function == Function.Atan2 || hasFixedSecond ? 2 : 1;
        Expr[] u = new Graph().Inputs("u", arguments);
        Expr y = function.Value(u);
        double[][] points = function == Function.SignedRoot ? [[0.7], [-1.9]]
            : function == Function.Asin || function == Function.Acos || function == Function.Tan ? [[0.6], [-0.3]]
            : function == Function.Chi2Probability ? [[0.7, 1], [7.5, 4]]
            : [[0.7, 1.3], [2.4, -0.6]];
        int[] varying = [.. Enumerable.Range(0, hasFixedSecond ? 1 : arguments)];
        foreach (var (point, i, j) in from p in points from i in varying from j in varying select (p, i, j))
        {
            double second = Slope(x => Evaluate(function.Slopes(u, y)[i], u, x), point, j);
            AssertClose(second, Evaluate(function.SecondDerivative(u, y, i, j), u, point), 1e-7);
            Assert.True(function.Curvature == Curvature.Neither || second > 0 == (function.Curvature == Curvature.Convex));
        }
    }

    [Fact]
    public void TheFactorsSolveAPositiveSystem()
    {
        var graph = new Graph();
        Expr[] Numbers(params double[] values) => [.. values.Select(graph.Number)];
        var matrix = new SymmetricMatrix(graph, 3);
        matrix.Add([Numbers(1, 2, 0), Numbers(0, 1, -1), Numbers(3, 0, 1)], (i, j) => graph.Number(i == j ? 2 : 0.5));
        Expr[] x = Numbers(1, -2, 3);
        Expr[] product = [.. x.Select((part, i) => 0.25 * part + graph.Dot(x.Select((_, j) => matrix[i, j]), x))];
        Assert.Equal(2 * 1 + 2 * 9 + 2 * 0.5 * 3, matrix[0, 0].Value);
        Expr[] solved = matrix.Factor(graph.Number(0.25))(product);
        Assert.All(solved.Zip(x), pair => Assert.Equal(pair.Second.Value, pair.First.Value, 1e-12));
    }

    [Fact]
    public void EqualExpressionsAreOneNode()
    {
        var graph = new Graph();
        Expr a = graph.Input("a"), b = graph.Input("b");
        Assert.Same(a * b + a, a - b * -a);
        Assert.Same(-(a - b), b - a);
        Assert.Same(a, 0.5 * (a + a) + (b - b));
    }

    private static Form Positive(Algebra algebra, Form a) => algebra.Number(1) + algebra.Square(a);

    private static double Slope(Func<double[], double> f, double[] point, int i)
    {
        double At(double shift) => f([.. point.Select((value, k) => k == i ? value + shift : value)]);
        return (At(H) - At(-H)) / (2 * H);
    }

    private static void AssertClose(double expected, double actual, double tolerance) =>
        Assert.Equal(expected, actual, tolerance * Math.Max(1, Math.Abs(expected)));
}
