using System.Collections.Immutable;

namespace Optimass.Dsl.Tests.Selecting;

/// <summary>An event, and the objects that names stand for.</summary>
internal sealed record Where(ToyEvent Event, ImmutableDictionary<string, Toy> Names)
{
    public Where With(string name, Toy toy) => this with { Names = Names.SetItem(name, toy) };
}

/// <summary>A piece of a card, and its meaning as plain code.</summary>
internal sealed record Piece<T>(string Text, Func<Where, T> Value)
{
    public override string ToString() => Text;
}

/// <summary>Draws lists, numbers and conditions, each with the meaning that docs/collections.md gives it.</summary>
internal sealed class RandomSelection(Random random)
{
    private readonly List<Piece<Toy[]>> lists = [Collection("Jet"), Collection("Lepton")];
    private int items;

    /// <summary>Gives a list a name, by which later pieces may use it. Returns the statement.</summary>
    public string Let(Piece<Toy[]> list)
    {
        lists.Add(list with { Text = $"list{lists.Count}" });
        return $"let {lists[^1]} = {list}";
    }

    public Piece<Toy[]> List(int depth, params string[] names)
    {
        if (depth <= 0)
            return Pick(lists);
        Piece<Toy[]> source = List(depth - 1, names);
        int from = random.Next(2), to = from + random.Next(1, 5);
        switch (random.Next(6))
        {
            case 0:
                return new($"({source})[{from}:{to}]", at => [.. source.Value(at).Take(from..to)]);
            case 1:
                return new($"({source})[{from}:]", at => [.. source.Value(at).Skip(from)]);
            case 2:
                return new("Jet + Lepton", at => Falling([.. at.Event["Jet"], .. at.Event["Lepton"]], toy => toy.Pt));
        }

        string item = $"x{items++}";
        Piece<bool> condition = Condition(depth - 1, [.. names, item]);
        IEnumerable<Toy> Kept(Where at) => source.Value(at).Where(toy => condition.Value(at.With(item, toy)));
        string text = $"{item} for {item} in {source} if {condition}";
        return random.Next(4) switch
        {
            0 => new($"[{text} by {item}.tag]", at => Falling(Kept(at), toy => toy.Tag)),
            1 => new($"[{text} by -eta({item})]", at => Falling(Kept(at), toy => -toy.Eta)),
            2 => new($"[(1 + {item}.tag) * {text}]", at => Falling(
                Kept(at).Select(toy => toy with { Pt = (1 + toy.Tag) * toy.Pt, Mass = (1 + toy.Tag) * toy.Mass }),
                toy => toy.Pt)),
            _ => new($"[{text}]", at => Falling(Kept(at), toy => toy.Pt)),
        };
    }

    public Piece<bool> Condition(int depth, params string[] names)
    {
        switch (depth <= 0 ? 0 : random.Next(6))
        {
            case 1 or 2:
                var (a, b) = (Condition(depth - 1, names), Condition(depth - 1, names));
                return random.Next(3) switch
                {
                    0 => new($"({a} and {b})", at => a.Value(at) && b.Value(at)),
                    1 => new($"({a} or {b})", at => a.Value(at) || b.Value(at)),
                    _ => new($"({a} or not {b})", at => a.Value(at) || !b.Value(at)),
                };
            case 3 or 4:
                string item = $"x{items++}";
                var (list, each) = (List(depth - 1, names), Condition(depth - 1, [.. names, item]));
                return random.Next(2) == 0
                    ? new($"any({each} for {item} in {list})", at => list.Value(at).Any(toy => each.Value(at.With(item, toy))))
                    : new($"all({each} for {item} in {list})", at => list.Value(at).All(toy => each.Value(at.With(item, toy))));
        }

        var (x, cut) = (Number(depth, names), random.Next(1, 3));
        return random.Next(6) switch
        {
            0 => new($"{x} < {cut + 2}", at => x.Value(at) < cut + 2),
            1 => new($"{x} <= {cut}", at => x.Value(at) <= cut),
            2 => new($"{x} != {cut}", at => x.Value(at) is var value && value != cut && !double.IsNaN(value)),
            3 => new($"0 < {x} <= {cut + 3}", at => x.Value(at) is > 0 and var value && value <= cut + 3),
            4 => new($"{x} >= {cut}", at => x.Value(at) >= cut),
            _ => new($"{x} > {cut - 1}", at => x.Value(at) > cut - 1),
        };
    }

    /// <summary>A pure number of order one.</summary>
    public Piece<double> Number(int depth, params string[] names)
    {
        if (depth > 0 && random.Next(3) > 0)
        {
            string item = $"x{items++}";
            var (list, each) = (List(depth - 1, names), Number(depth - 1, [.. names, item]));
            IEnumerable<double> All(Where at) => list.Value(at).Select(toy => each.Value(at.With(item, toy)));
            string text = $"({each} for {item} in {list})";
            return random.Next(4) switch
            {
                0 => new($"count({list})", at => list.Value(at).Length),
                1 => new("sum" + text, at => All(at).Sum()),
                2 => new("min" + text, at => All(at).DefaultIfEmpty(double.NaN).Aggregate(Math.Min)),
                _ => new("max" + text, at => All(at).DefaultIfEmpty(double.NaN).Aggregate(Math.Max)),
            };
        }

        var (a, b) = (Object(depth, names), Object(depth, names));
        return random.Next(7) switch
        {
            0 => new($"{a}.tag", at => a.Value(at).Tag),
            1 => new($"{a}.index", at => a.Value(at).Index),
            2 => new($"abs(eta({a}))", at => Math.Abs(a.Value(at).Eta)),
            3 => new($"delta_r({a}, {b})", at => a.Value(at).DeltaR(b.Value(at))),
            4 => new($"mass({a} + {b}) / (50 GeV)", at => Toy.MassOf(a.Value(at), b.Value(at)) / 50),
            _ => new($"pt({a}) / (20 GeV)", at => a.Value(at).Pt / 20),
        };
    }

    private static Piece<Toy[]> Collection(string name) => new(name, at => Falling(at.Event[name], toy => toy.Pt));

    private static Toy[] Falling(IEnumerable<Toy> toys, Func<Toy, double> key) =>
        [.. toys.OrderByDescending(key).ThenBy(toy => toy.Collection).ThenBy(toy => toy.Index)];

    private Piece<Toy> Object(int depth, string[] names)
    {
        if (names.Length > 0 && random.Next(5) > 0 && (random.Next(2) == 0 ? names[^1] : Pick(names)) is var name)
            return new(name, at => at.Names[name]);
        var (list, place) = (List(depth - 1, names), random.Next(2));
        return new($"({list})[{place}]", at => list.Value(at).ElementAtOrDefault(place) ?? Toy.Absent);
    }

    private T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
}
