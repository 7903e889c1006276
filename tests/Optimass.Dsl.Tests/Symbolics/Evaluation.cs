using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Tests.Symbolics;

internal static class Evaluation
{
    /// <summary>An expression's value, node by node. Inputs that are not listed count as NaN.</summary>
    public static double Evaluate(Expr expression, Expr[] inputs, double[] point)
    {
        List<double> values = [];
        foreach (Expr node in expression.Graph.Nodes.Take(expression.Id + 1))
        {
            values.Add(node.IsNumber ? node.Value
                : node.Op != Op.Input ? Graph.Compute(node.Op, [.. node.Operands.Select(operand => values[operand.Id])])
                : Array.IndexOf(inputs, node) is >= 0 and var i ? point[i]
                : double.NaN);
        }

        return values[^1];
    }
}
