namespace Optimass.Dsl.Symbolics;

/// <summary>A small symmetric matrix of expressions, with its linear algebra unrolled.</summary>
internal sealed class SymmetricMatrix(Graph graph, int size)
{
    private readonly Expr[][] lower =
        [.. Enumerable.Range(1, size).Select(length => Enumerable.Repeat(graph.Zero, length).ToArray())];

    /// <summary>That of the last factorisation.</summary>
    public Expr LeastPivot { get; private set; } = graph.Zero;

    public Expr this[int row, int column] => lower[Math.Max(row, column)][Math.Min(row, column)];

    /// <summary>Adds G' M G, where G has the given rows and M is symmetric.</summary>
    public void Add(IReadOnlyList<Expr[]> rows, Func<int, int, Expr> middle)
    {
        for (int i = 0; i < rows.Count; i++)
        {
            Expr[] weights = [.. rows.Select((_, j) => middle(Math.Max(i, j), Math.Min(i, j)))];
            for (int b = 0; b < size; b++)
            {
                Expr right = graph.Dot(weights, rows.Select(row => row[b]));
                for (int a = b; a < size && !right.Is(0); a++)
                    lower[a][b] += rows[i][a] * right;
            }
        }
    }

    /// <summary>
    /// Factors the matrix plus <paramref name="damping"/> as L D L', and returns what solves with it.
    /// Each pivot is forced to at least the damping, so that a step against the gradient always goes downhill.
    /// </summary>
    public Func<Expr[], Expr[]> Factor(Expr damping)
    {
        Expr[,] l = new Expr[size, size], timesPivot = new Expr[size, size];
        var overPivot = new Expr[size];
        for (int b = 0; b < size; b++)
        {
            for (int a = b; a < size; a++)
            {
                Expr rest = a == b ? lower[a][b] + damping : lower[a][b];
                for (int k = 0; k < b; k++)
                    rest -= l[a, k] * timesPivot[b, k];
                if (a == b)
                    overPivot[b] = 1 / rest.Abs().AtLeast(damping);
                else
                    (timesPivot[a, b], l[a, b]) = (rest, rest * overPivot[b]);
            }
        }

        LeastPivot = 1 / overPivot.DefaultIfEmpty(graph.Zero).Aggregate((a, b) => a.AtLeast(b));
        return rightSide =>
        {
            Expr[] x = [.. rightSide];
            for (int a = 0; a < size; a++)
            {
                for (int k = 0; k < a; k++)
                    x[a] -= l[a, k] * x[k];
            }

            for (int a = size - 1; a >= 0; a--)
            {
                x[a] *= overPivot[a];
                for (int k = size - 1; k > a; k--)
                    x[a] -= l[k, a] * x[k];
            }

            return x;
        };
    }
}
