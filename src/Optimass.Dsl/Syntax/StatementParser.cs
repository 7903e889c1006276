using Antlr4.Runtime;
using Antlr4.Runtime.Misc;
using Optimass.Dsl.Diagnostics;
using static Optimass.Dsl.Syntax.CardLexer;

namespace Optimass.Dsl.Syntax;

/// <summary>Parses one statement at a time. Null means that it could not be read, and that the reason is reported.</summary>
internal sealed class StatementParser(SourceText source, DiagnosticBag report)
{
    private readonly CardParser parser = new(null, TextWriter.Null, TextWriter.Null) { ErrorHandler = new GiveUp() };
    private readonly SyntaxBuilder builder = new(report);
    private readonly CommonMistakes habits = new(source, report);

    public NameSyntax? Heading(Statement statement) =>
        Parse(statement, inVariable: false, () => builder.Name(parser.heading().NAME()));

    public StatementSyntax? Declaration(Statement statement) =>
        Parse(statement, inVariable: false, () => builder.Statement(parser.declaration().GetChild(0)));

    public StatementSyntax? Clause(Statement statement) =>
        Parse(statement, inVariable: true, () => builder.Statement(parser.clause().GetChild(0)));

    private T? Parse<T>(Statement statement, bool inVariable, Func<T> rule)
        where T : class
    {
        // What nobody can see must be named, and not what it makes of its neighbours.
        if (statement.Tokens.Find(token => token.Type == OTHER && char.IsControl(token.Text[0])) is { } control)
        {
            report.StrayCharacter(control.Span(), control.Text);
            return null;
        }

        if (statement.First.Type == NAME)
        {
            habits.ExplainOpening(statement.Tokens, inVariable);
            return null;
        }

        if (FirstTooDeep(statement.Tokens) is { } deep)
        {
            report.TooDeep(deep.Span());
            return null;
        }

        try
        {
            parser.TokenStream = new BufferedTokenStream(new ListTokenSource(statement.Terminated()));
            return rule();
        }
        catch (ParseCanceledException)
        {
            if (!habits.Explain(statement.Tokens))
                Explain(statement.Tokens, parser.CurrentToken, inVariable);
            return null;
        }
    }

    private void Explain(List<CommonToken> tokens, IToken found, bool inVariable)
    {
        var open = new Stack<IToken>();
        foreach (CommonToken token in tokens.TakeWhile(token => token != found))
        {
            if (token.Type == OPEN)
                open.Push(token);
            else if (token.Type == CLOSE)
                open.Pop();
        }

        bool unclosed = tokens.Count(token => token.Type == OPEN) > tokens.Count(token => token.Type == CLOSE);
        string keyword = tokens[0].Text;
        if (found.Type == OTHER)
            report.StrayCharacter(found.Span(), found.Text);
        else if (found.Type == CLOSE && open.Count == 0)
            report.UnmatchedBracket(found.Span(), opening: false);
        else if (open.Count > 0 && unclosed)
            report.UnmatchedBracket(open.Peek().Span(), opening: true);
        else
            report.Unexpected(found.Span(), Expected(tokens, found, inVariable), Keywords.Form(keyword, inVariable));
    }

    /// <summary>
    /// What would have been right in the place of a token, in a user's words; null if that is only the line's end.
    /// </summary>
    private static string? Expected(List<CommonToken> tokens, IToken found, bool inVariable)
    {
        int index = found.Type == END ? tokens.Count : tokens.IndexOf((CommonToken)found);
        if (index == 0)
            return "a statement";
        var (keyword, previous) = (tokens[0].Type, tokens[index - 1]);
        bool After(int type) => tokens.Take(index).Any(token => token.Type == type);
        int section = tokens.Take(index).LastOrDefault(token => token.Type is MASS or PDG or ASSIGN or WHEN)?.Type ?? keyword;
        bool defines = keyword is PARAM or LET or UNKNOWN or OUTPUT or SOLVER;
        bool BeginsItem(int at) => at == 1 || (tokens[at - 1].Type == COMMA
            && tokens.Take(at).Sum(token => token.Type switch { OPEN => 1, CLOSE => -1, _ => 0 }) == 0);

        if (!previous.EndsOperand())
        {
            return section == PDG ? "a PDG id"
                : section is MASS or ASSIGN or WHEN or MINIMIZE or REQUIRE && !(defines && BeginsItem(index)) ? "a value"
                : "a name";
        }

        return keyword switch
        {
            _ when defines && BeginsItem(index - 1) => "'='",
            CHAIN when index == 2 || tokens[index - 2].Type == OPEN => "'->'",
            MISSING when index == 2 => "'of'",
            INVISIBLE when inVariable && !After(MASS) => "'mass'",
            REQUIRE when found.Type is END or COMMA or WHEN && section != WHEN => "'==', '<=' or '>='",
            _ => null,
        };
    }

    /// <summary>Brackets, signs and powers each nest what follows them.</summary>
    private static CommonToken? FirstTooDeep(List<CommonToken> tokens)
    {
        var outside = new Stack<int>();
        int depth = 0;
        for (int i = 1; i < tokens.Count; i++)
        {
            CommonToken token = tokens[i];
            if (token.Type == OPEN)
                outside.Push(depth++);
            else if (token.Type == CLOSE)
                outside.TryPop(out depth);
            else if (token.Type == POWER || (token.Type is PLUS or MINUS && !tokens[i - 1].EndsOperand()))
                depth++;
            else if (token.IsOperator())
                depth = outside.TryPeek(out int around) ? around + 1 : 0;
            if (depth > Limits.Nesting)
                return token;
        }

        return null;
    }

    /// <summary>Stops at the first token that does not fit.</summary>
    private sealed class GiveUp : DefaultErrorStrategy
    {
        public override void Sync(Parser recognizer)
        {
        }

        public override void ReportError(Parser recognizer, RecognitionException e) => throw new ParseCanceledException();

        public override IToken RecoverInline(Parser recognizer) => throw new ParseCanceledException();
    }
}
