using Optimass.Events.Binding;
using Optimass.Events.Generators;
using Optimass.Events.Input;
using Optimass.Kernels;

namespace Optimass.Events;

/// <summary>An open file whose columns are bound to a model's inputs.</summary>
internal sealed record BoundReader(EventReader Reader, ColumnBinding Binding)
{
    public static BoundReader Open(string path, CardLayout layout, ReadOptions options)
    {
        var needs = new Needs(layout, options);
        EventReader reader = options.OpenReader?.Invoke(path)
            ?? Formats.Open(path, options, needs.IsWanted, name => new(name, layout, options));
        try
        {
            // A generator's particles are matched by id and already bear the card's labels.
            if (reader is GeneratorReader && options.Map is { } map)
            {
                string[] matched = [.. layout.Visibles.Select(visible => visible.Name), .. layout.Plain().MissingSystems];
                options = options with { Map = map.Where(pair => !matched.Contains(pair.Key)).ToDictionary() };
            }

            ColumnBinding binding =
                TableChoice.Make(reader, options, name => ColumnBinding.Bind(layout, reader.Columns, options, name));
            reader.Select(binding.Requests);
            return new BoundReader(reader, binding);
        }
        catch (Exception fault)
        {
            reader.Dispose();
            if (fault is DamagedInputException damage)
                throw new OptimassException(damage.Describe(reader.Name), damage);
            if (fault is OptimassException && reader.Advice is { } advice)
                throw new OptimassException($"{fault.Message}\n{advice}", fault);
            throw;
        }
    }
}
