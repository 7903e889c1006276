using Optimass.Dsl.Diagnostics;
using Optimass.Dsl.Syntax;

namespace Optimass.Dsl.Semantics;

// Calls of functions.
internal sealed partial class ExpressionBinder
{
    private Value? Call(CallSyntax call)
    {
        string name = call.Function.Text;
        scope.Note(call.Function, NameRole.Function);
        Signature? signature = Functions.Find(name);
        if (Functions.FindOfLists(name) is { } ofLists && (signature is null || call.Arguments is [ComprehensionSyntax]))
            return Reduction(call, ofLists);

        if (signature is null || (signature.Count == 0 ? call.Arguments.Count == 0 : call.Arguments.Count != signature.Count))
        {
            BindForErrors(call.Arguments);
            RefuseCall(call, signature);
            return null;
        }

        return All(call.Arguments, argument => Typed(Bind(argument), signature.OfVectors, $"'{name}'")) is { } arguments
            ? Apply(call.Span, signature, arguments)
            : null;
    }

    private Value? Apply(TextSpan span, Signature signature, Value[] arguments)
    {
        string user = $"the argument of '{signature.Name}'";
        Dimension? common = null;
        if (signature.Rule == DimensionRule.Product)
            common = Dimension.Product([.. arguments.Select(argument => (argument.Dimension!, 1.0))]);
        else if (signature.Rule == DimensionRule.First)
            common = arguments[0].Dimension;
        else if (signature.Rule == DimensionRule.Pure ? !Array.TrueForAll(arguments, x => Require(x, Dimension.Zero, user))
            : !TryAlign(arguments, out common))
            return null;

        Value? first = signature.Function switch
        {
            Builtin.Measured => Without(arguments[0], Uses.Solution, "'measured'", "visibles and the missing pT"),
            Builtin.Uncertainty => Without(arguments[0], Uses.OutputOnly, "'uncertainty'", ""),
            _ => arguments[0],
        };
        if (first is null)
            return null;

        var bound = new BoundCall(span, signature.Function, Array.ConvertAll(arguments, argument => argument.Bound));
        Dimension? dimension = signature.Power == 0
            ? Dimension.Zero
            : common?.Power(signature.Power) ?? (bound.Kind == ValueKind.Vector ? Dimension.One : null);
        double? constant = Array.TrueForAll(arguments, argument => argument.Constant is not null)
            ? signature.Fold?.Invoke(Array.ConvertAll(arguments, argument => argument.Constant!.Value))
            : null;
        Uses own = signature.Function switch
        {
            Builtin.Uncertainty => Uses.OutputOnly | Uses.Propagation,
            Builtin.Chi2Probability => Uses.OutputOnly,
            _ => Uses.Nothing,
        };
        if (own != Uses.Nothing)
            context.Dependences.Add((span, own));
        return new Value(bound, dimension, own | Value.UsesOf(arguments), constant);
    }

    /// <summary>Binds the arguments of a call that is refused, so that their own mistakes are reported too.</summary>
    private void BindForErrors(IReadOnlyList<ExpressionSyntax> arguments)
    {
        foreach (ExpressionSyntax argument in arguments)
        {
            if (argument is ComprehensionSyntax loop)
                Enter(loop).Binder.Bind(loop.Value);
            else
                Bind(argument);
        }
    }

    private void RefuseCall(CallSyntax call, Signature? signature)
    {
        string name = call.Function.Text;
        if (signature is not null)
        {
            string wanted =
                signature.Count switch { 0 => "1 argument or more", 1 => "1 argument", int count => $"{count} arguments" };
            bool meansSum = signature is { Count: 1, OfVectors: true } && call.Arguments.Count is > 1 and < 9;
            IEnumerable<string> terms = call.Arguments.Select(argument => report.Text(argument.Span));
            report.ArgumentCount(
                call, wanted,
                meansSum ? $"add the four-vectors: {name}({string.Join(" + ", terms)})" : $"write {signature.Usage}");
        }
        else if (scope.Find(name) is { } value && Functions.Nearest(name) is null)
        {
            value.IsUsed = true;
            report.UnknownFunction(call.Function, $"it is {value.Description}; write '{name} * (...)' for a product", null);
        }
        else
        {
            report.UnknownFunction(call.Function, Functions.Advice(name), Functions.Nearest(name));
        }
    }
}
