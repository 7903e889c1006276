using Antlr4.Runtime;
using Optimass.Dsl.Diagnostics;
using static Optimass.Dsl.Syntax.CardLexer;

namespace Optimass.Dsl.Syntax;

/// <summary>Finds the spellings of ROOT, MadGraph, Python and C++ in a statement that does not parse.</summary>
internal sealed class CommonMistakes(SourceText source, DiagnosticBag report)
{
    private static readonly CommonToken Nothing = new(END, "") { StartIndex = -2, StopIndex = -2 };
    private readonly HashSet<string> badLabels = [];
    private List<CommonToken> tokens = [];
    private int whenAt;

    /// <summary>Reports a statement that begins with no keyword.</summary>
    public void ExplainOpening(List<CommonToken> statement, bool inVariable)
    {
        string word = statement[0].Text;
        string[] keywords = inVariable ? Keywords.Clauses : Keywords.Declarations;
        string? meant = Keywords.Synonym(word) ?? Spelling.Nearest(word, keywords);
        string? omitted = statement switch
        {
            [_, { Type: ASSIGN }, ..] => inVariable ? "let" : "param",
            [_, { Type: ARROW } or { Text: ">" }, ..] => "chain",
            _ when meant is null && statement.Exists(token => token.Type is EQUAL or AT_MOST or AT_LEAST) => "require",
            _ => null,
        };
        report.UnknownStatement(
            statement[0].Span(),
            omitted is not null ? $"begin the line with '{omitted}'"
            : word is "maximize" or "maximise" ? "to maximise f, write 'minimize -(f)'"
            : meant is not null ? $"did you mean '{meant}'?"
            : $"a statement here begins with one of {string.Join(", ", keywords)}");
    }

    /// <summary>Reports each habit in the statement; false if there is none.</summary>
    public bool Explain(List<CommonToken> statement)
    {
        (tokens, whenAt) = (statement, statement.FindIndex(token => token.Type == WHEN));
        bool found = false;
        for (int i = 1; i < tokens.Count && !report.IsFull; i++)
        {
            int? last = Label(i) ?? Member(i) ?? Operator(i) ?? Literal(i);
            found |= last is not null;
            i = last ?? i;
        }

        return found;
    }

    private int Keyword => tokens[0].Type;

    private CommonToken At(int index) => index >= 0 && index < tokens.Count ? tokens[index] : Nothing;

    private TextSpan Span(int first, int last) => tokens[first].Span().Through(tokens[last].Span());

    /// <summary>The text of this token and the next, if nothing is between them.</summary>
    private string? Pair(int i) => At(i).Touches(At(i + 1)) ? At(i).Text + At(i + 1).Text : null;

    // Each of these reports a habit that begins at token i and returns the index of its last token, or returns null.

    private int? Label(int i)
    {
        if (At(i).Type != NAME)
            return null;
        int last = i;
        bool inList = Keyword is VISIBLE or CHAIN or PARENTS or PERMUTE or MISSING or INPUT or MODEL or VARIABLE
            || (Keyword == INVISIBLE && At(i - 1).Type is INVISIBLE or NAME or COMMA);
        bool IsMark(int at) => At(at).Text is "~" or "'" or "⁺" or "⁻" || (At(at).Type is PLUS or MINUS or TIMES
            && (inList || At(at + 1).Type is CLOSE or COMMA) && Pair(at) != "-->");
        while (At(last).Touches(At(last + 1))
            && (IsMark(last + 1) || (last > i && inList && At(last + 1).Type is NAME or NUMBER)))
            last++;
        if (last == i)
            return null;

        string label = source.Excerpt(Span(i, last));
        string spelt = string.Concat(tokens.GetRange(i, Math.Min(last - i + 1, 8)).Select((token, at) => token.Text switch
        {
            "-" when i + at < last && At(i + at + 1).Type is NAME or NUMBER => "_",
            "+" or "⁺" => "_plus",
            "-" or "⁻" => "_minus",
            "~" => "_bar",
            "'" => "_prime",
            "*" => "_star",
            string other => other,
        }));
        if (badLabels.Add(label))
            report.BadLabel(Span(i, last), spelt);
        return last;
    }

    private int? Member(int i)
    {
        bool scoped = Pair(i) == "::";
        int member = scoped ? i + 2 : i + 1;
        bool access = scoped || At(i).Text == "." || (At(i).Type == ARROW && Keyword != CHAIN && At(i + 2).Type == OPEN);
        if (!access || At(member).Type != NAME || At(i - 1).Type is not (NAME or CLOSE))
            return null;

        int first = i - 1;
        for (int depth = At(first).Type == CLOSE ? 1 : 0; depth > 0 && first > 1;)
            depth += At(--first).Type switch { CLOSE => 1, OPEN => -1, _ => 0 };
        string owner = source.Excerpt(Span(first, i - 1)), name = At(member).Text;
        owner = owner is ['(', .., ')'] ? owner[1..^1] : owner;
        bool called = At(member + 1).Type == OPEN, empty = called && At(member + 2).Type == CLOSE;
        bool single = called && At(member + 2).Type == NAME && At(member + 3).Type == CLOSE;
        string? function = Semantics.Functions.Nearest(name);
        string? spelt = scoped || owner is "np" or "numpy" or "math"
            ? (name is "pi" or "Pi" ? "pi" : function is null ? null : $"{function}(...)")
            : function is null ? null
            : !called || empty ? $"{function}({owner})"
            : $"{function}({owner}, {(single ? At(member + 2).Text : "...")})";
        int last = member + (empty ? 2 : single ? 3 : 0);
        report.MemberAccess(Span(first, last), spelt);
        return last;
    }

    private int? Operator(int i)
    {
        bool defines = Keyword is PARAM or LET or UNKNOWN or OUTPUT or SOLVER;
        (int Length, string Help)? habit = (Pair(i), At(i).Text) switch
        {
            ("**", _) => (2, "write '^' for a power"),
            ("=>" or "-->" or "==>", _) when Keyword == CHAIN => (2, "write '->' for a decay"),
            (_, ">" or "=") when Keyword == CHAIN => (1, "write '->' for a decay"),
            (_, ",") when Keyword == CHAIN =>
                (1, "put only spaces between daughters, and nest a daughter's decay: chain t -> b (w -> l v)"),
            (_, "<" or ">" or "=" or "==" or "<=" or ">=" or "!") when whenAt >= 0 && i > whenAt =>
                (Pair(i) == "!=" ? 2 : 1,
                    "'when' takes a number, and the constraints apply where it is not 0; for a > b, write 'when max(a - b, 0)'"),
            ("=<", _) => (2, "write '<='"),
            ("=>", _) => (2, "write '>='"),
            ("!=", _) => (2, "a constraint compares with '==', '<=' or '>='"),
            ("&&", _) => (2, "put a comma between constraints"),
            (_, "and") when Keyword == REQUIRE && At(i - 1).EndsOperand() => (1, "put a comma between constraints"),
            (_, "if") when Keyword == REQUIRE && At(i - 1).EndsOperand() => (1, "write 'when'"),
            (_, "=") when Keyword == REQUIRE => (1, "write '==' to compare"),
            (_, "<" or ">") when Keyword == REQUIRE => (1, $"write '{At(i).Text}=': a minimum may lie on the boundary"),
            (":=", _) when defines => (2, "write '=' to define a name"),
            (_, "==" or ":") when defines && i == 2 => (1, "write '=' to define a name"),
            (_, "=") when At(i - 1).Type is MASS or PDG => (1, $"write the value straight after '{At(i - 1).Text}'"),
            (_, "mass") when Keyword == VISIBLE && At(i).Type == MASS => (1, "a visible's mass comes from the event; remove it"),
            (_, "MeV" or "GeV" or "TeV") when At(i).Type == NAME && At(i - 1).Type is NAME or CLOSE
                && (defines || Keyword is REQUIRE or MINIMIZE) =>
                (1, $"a unit follows a number only; write '* 1 {At(i).Text}'"),
            (_, "²" or "³") => (1, $"write '^{(At(i).Text == "²" ? 2 : 3)}'"),
            (_, "\\") => (1, "a statement goes on after a line that ends in a comma or an operator, or inside brackets"),
            _ => null,
        };
        if (habit is not var (length, help))
            return null;
        report.ForeignOperator(Span(i, i + length - 1), help);
        return i + length - 1;
    }

    private int? Literal(int i)
    {
        if (At(i).Type == NUMBER && Keyword is PARAM or LET or INVISIBLE && At(i - 1).Type is ASSIGN or MASS
            && At(i + 1).Type == COMMA && At(i + 2).Type == NUMBER)
        {
            report.BadNumber(Span(i, i + 2), "write a decimal point, and no separator between thousands");
            return i + 2;
        }

        bool inExpression = Keyword is PARAM or LET or MINIMIZE or REQUIRE or UNKNOWN or OUTPUT or SOLVER
            || (Keyword == INVISIBLE && At(i - 1).Type == MASS);
        if (At(i).Type != NUMBER || At(i + 1).Type != NAME || At(i + 1).Text is "and" or "if"
            || source.LineOf(At(i).Span()) != source.LineOf(At(i + 1).Span()))
        {
            return null;
        }

        string number = At(i).Text, word = At(i + 1).Text;
        if (!inExpression || (i == 1 && Keyword is not (MINIMIZE or REQUIRE)))
        {
            if (!At(i).Touches(At(i + 1)))
                return null;
            if (badLabels.Add(number + word))
                report.BadLabel(Span(i, i + 1), word + number.Replace('.', '_'));
            return i + 1;
        }

        string? unit = Array.Find(["MeV", "GeV", "TeV"], unit => word.StartsWith(unit, StringComparison.OrdinalIgnoreCase));
        report.BadNumber(
            Span(i, i + 1),
            unit is not null ? $"write '{number} {unit}{(word.EndsWith('2') ? "^2" : "")}'"
            : word is "eV" or "keV" or "PeV" ? "the units are MeV, GeV and TeV"
            : $"write '{number} * {word}' for a product");
        return i + 1;
    }
}
