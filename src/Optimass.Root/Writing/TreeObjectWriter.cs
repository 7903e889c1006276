using Optimass.Root.Streamers;
using Optimass.Root.Trees;

namespace Optimass.Root.Writing;

/// <summary>Writes objects of the <see cref="TreeClasses"/>. A member that is not given is zero, empty or null.</summary>
/// <param name="buffer">Receives the record's object.</param>
/// <param name="keyLength">The length of the record's key, which references count too.</param>
internal sealed class TreeObjectWriter(BufferWriter buffer, int keyLength)
{
    private readonly Dictionary<StreamedObject, int> places = [];

    public void Write(StreamedObject value) => WriteClass(TreeClasses.Named(value.ClassName), value);

    private void WriteClass(StreamerInfo info, StreamedObject value) => buffer.WriteObject(info.Version, () =>
    {
        foreach (StreamerElement element in info.Elements)
        {
            if (element.Type == StreamerType.TObject)
                buffer.WriteTObject();
            else if (element.IsBase)
                WriteClass(TreeClasses.Named(element.Name), value);
            else
                WriteMember(element, value.GetValueOrDefault(element.Name));
        }
    });

    private void WriteMember(StreamerElement element, object? value)
    {
        if (element.ItemType.AsElement() is { } type)
        {
            WriteNumbers(element, type, value);
        }
        else if (element.Type == StreamerType.TString)
        {
            buffer.WriteString((string?)value ?? "");
        }
        else if (element.TypeName == "TObjArray")
        {
            buffer.WriteObjectArray((StreamedObject[]?)value ?? [], WritePointer);
        }
        else if (element.TypeName == "ROOT::TIOFeatures")
        {
            buffer.WriteObject(version: 0, () =>
            {
                buffer.Write(TreeClasses.Named(element.TypeName).Checksum);
                buffer.Write((byte)0);
            });
        }
        else
        {
            buffer.Write(0); // a null pointer, or an empty TArray
        }
    }

    private void WriteNumbers(StreamerElement element, ElementType type, object? value)
    {
        long[] numbers = element.IsCounted ? (long[]?)value ?? [] : [(long?)value ?? 0];
        if (element.IsCounted)
            buffer.Write((byte)Math.Min(numbers.Length, 1));
        foreach (long number in numbers)
        {
            long bits = type == ElementType.Double ? BitConverter.DoubleToInt64Bits(number)
                : type == ElementType.Single ? BitConverter.SingleToInt32Bits(number)
                : number;
            buffer.WriteInteger(bits, type.Size());
        }
    }

    private void WritePointer(StreamedObject value)
    {
        if (places.TryAdd(value, keyLength + buffer.Length + PointerReader.MapOffset))
            buffer.WritePointed(value.ClassName, () => Write(value));
        else
            buffer.Write(places[value]);
    }
}
