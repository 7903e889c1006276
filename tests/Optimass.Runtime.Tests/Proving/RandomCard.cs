namespace Optimass.Runtime.Tests.Proving;

/// <summary>An expression as a card has it, and as plain arithmetic that shares no code with the compiler.</summary>
internal sealed record Formula(string Text, Func<double> Value)
{
    public Formula Map(string pattern, Func<double, double> function) =>
        new(pattern.Replace("#", Text, StringComparison.Ordinal), () => function(Value()));

    public Formula With(Formula other, string pattern, Func<double, double, double> function) => new(
        pattern.Replace("#", Text, StringComparison.Ordinal).Replace("@", other.Text, StringComparison.Ordinal),
        () => function(Value(), other.Value()));
}

/// <summary>A small random card with one variable, V, and events for it in which a good feasible point is known.</summary>
internal abstract class RandomCard(int seed)
{
    private const int Samples = 300, Descents = 3, Steps = 700;

    /// <summary>The weight of a violation during the search. Any will do, since the point is then made feasible.</summary>
    private const double Penalty = 5;

    private readonly List<(Formula Left, string Relation)> constraints = [];
    private readonly double[] weights = new double[64], targets = new double[4];
    private Formula objective = null!;
    private int weightCount;

    /// <summary>1 if the card minimises, and -1 if it maximises.</summary>
    public int Sense { get; private set; }

    public string Text { get; private set; } = "";

    protected Random Random { get; } = new(seed);

    /// <summary>
    /// A new event, and the objective at a point of it. A random search finds a low point that nearly meets the constraints, and
    /// their right sides are then moved so that it meets them exactly, equations included.
    /// </summary>
    public (Dictionary<string, double> Inputs, double Value) DrawEvent()
    {
        while (true)
        {
            for (int i = 0; i < weightCount; i++)
                weights[i] = DrawWeight();
            Dictionary<string, double> inputs = DrawMeasurements();
            MoveTo(DrawPoint());
            foreach (var (i, constraint) in constraints.Index())
                targets[i] = constraint.Left.Value();
            double[][] starts = [.. Enumerable.Range(0, Samples).Select(_ => DrawPoint()).OrderBy(Merit).Take(Descents)];
            if (!double.IsFinite(Merit(starts.Select(Descend).MinBy(Merit)!)))
                continue;
            foreach (var (i, constraint) in constraints.Index())
                inputs[$"c{i}"] = Violation(i) > 0 ? constraint.Left.Value() : targets[i];
            for (int i = 0; i < weightCount; i++)
                inputs[$"w{i}"] = weights[i];
            return (inputs, objective.Value());
        }
    }

    protected abstract Dictionary<string, double> DrawMeasurements();

    protected abstract double DrawWeight();

    protected abstract double[] DrawPoint();

    /// <summary>Makes the formulas give their values at a point, which it may first bring into range.</summary>
    protected abstract void MoveTo(double[] point);

    protected abstract Formula DrawTerm();

    protected void Write(string head, Formula goal, int constraintCount, params string[] clauses)
    {
        (objective, Sense) = Random.Next(6) == 0 ? (goal.Map("-(#)", x => -x), -1) : (goal, 1);
        for (int i = 0; i < constraintCount; i++)
            constraints.Add((Random.Next(3) == 0 ? Sum(2) : DrawTerm(), Pick("==", "==", "<=", ">=")));
        string[] lines =
        [
            $"{(Sense > 0 ? "minimize" : "maximize")} {objective.Text}",
            .. constraints.Select((constraint, i) => $"require {constraint.Left.Text} {constraint.Relation} c{i}"),
            .. clauses,
            "solver nodes = 500",
        ];
        IEnumerable<string> inputs =
            [.. Enumerable.Range(0, weightCount).Select(i => $"w{i}"), .. constraints.Select((_, i) => $"c{i}")];
        Text = string.Join('\n', [head, .. inputs.Select(name => $"input {name}"), "variable V {", .. lines, "}\n"]);
    }

    /// <summary>The compiler knows the sign of some weights, and not that of the others.</summary>
    protected Formula Sum(int terms) =>
        Enumerable.Range(0, terms).Select(_ => DrawTerm()).Select(term => Random.Next(6) switch
        {
            0 or 1 => term,
            2 => term.Map("(-0.5 * #)", x => -0.5 * x),
            _ => Weight().With(term, "# * @", (w, x) => w * x),
        }).Aggregate((a, b) => a.With(b, "# + @", (x, y) => x + y));

    protected T Pick<T>(params T[] choices) => choices[Random.Next(choices.Length)];

    protected double Between(double low, double high) => low + (high - low) * Random.NextDouble();

    protected double Decades(double low, double high) => Math.Pow(10, Between(low, high));

    private Formula Weight()
    {
        int i = weightCount++;
        return new($"w{i}", () => weights[i]);
    }

    private double Violation(int i)
    {
        double excess = constraints[i].Left.Value() - targets[i];
        return constraints[i].Relation switch
        {
            "==" => Math.Abs(excess),
            "<=" => Math.Max(excess, 0),
            _ => Math.Max(-excess, 0),
        };
    }

    private double Merit(double[] point)
    {
        MoveTo(point);
        double merit = Sense * objective.Value();
        for (int i = 0; i < constraints.Count; i++)
            merit += Penalty * Violation(i);
        return double.IsFinite(merit) ? merit : double.PositiveInfinity;
    }

    private double[] Descend(double[] point)
    {
        double merit = Merit(point);
        for (int step = 0; step < Steps; step++)
        {
            double size = Decades(-4, 0) * (1 + Math.Abs(Pick(point)));
            double[] next = Array.ConvertAll(point, part => part + size * Between(-1, 1));
            if (Merit(next) is var lower && lower < merit)
                (point, merit) = (next, lower);
        }

        return point;
    }
}
