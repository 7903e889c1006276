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
        var spellings = new Spellings(layout, options);
        EventReader reader = options.OpenReader?.Invoke(path)
            ?? Formats.Open(path, options, spellings.IsWanted, name => new(name, layout, options));
        try
        {
            // A generator's particles are matched by id and already bear the card's labels.
            if (reader is GeneratorReader && options.Map is { } map)
            {
                options =
                    options with { Map = map.Where(pair => layout.Inputs.Any(input => input.Name == pair.Key)).ToDictionary() };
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
            throw;
        }
    }
}
