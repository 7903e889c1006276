using Optimass.Root.Streamers;
using Optimass.Root.Trees;

namespace Optimass.Root.Writing;

/// <summary>Writes the TList that describes the <see cref="TreeClasses"/>.</summary>
internal static class StreamerInfoWriter
{
    public static void Write(BufferWriter buffer) => buffer.WriteObject(version: 5, () =>
    {
        buffer.WriteTObject();
        buffer.WriteString(""); // fName
        buffer.Write(TreeClasses.All.Length);
        foreach (StreamerInfo info in TreeClasses.All)
        {
            buffer.WritePointed("TStreamerInfo", () => Write(buffer, info));
            buffer.WriteString(""); // the item's option
        }
    });

    private static void Write(BufferWriter buffer, StreamerInfo info) => buffer.WriteObject(version: 9, () =>
    {
        buffer.WriteTNamed(info.Name, "");
        buffer.Write(info.Checksum);
        buffer.Write(info.Version);
        buffer.WritePointed("TObjArray", () => buffer.WriteObjectArray(
            info.Elements, element => buffer.WritePointed(element.Kind, () => Write(buffer, info, element))));
    });

    private static void Write(BufferWriter buffer, StreamerInfo owner, StreamerElement element)
    {
        StreamerInfo? baseClass = element.IsBase ? TreeClasses.Named(element.Name) : null;
        buffer.WriteObject(version: element.IsBase ? 3 : 2, () =>
        {
            buffer.WriteObject(version: 4, () =>
            {
                buffer.WriteTNamed(element.Name, element.Title);
                buffer.Write((int)element.Type);
                buffer.Write(element.ItemType.AsElement()?.Size() ?? 0); // fSize, which a reader works out again
                buffer.Write(0L); // fArrayLength, fArrayDim

                // The second length of an array doubles as the checksum of a base class.
                for (int i = 0; i < StreamerInfoReader.MostDimensions; i++)
                    buffer.Write(i == 1 ? baseClass?.Checksum ?? 0 : 0);
                buffer.WriteString(element.TypeName);
            });
            if (baseClass is not null)
                buffer.Write(baseClass.Version);
            if (element.CountName is not null)
            {
                buffer.Write(owner.Version);
                buffer.WriteString(element.CountName);
                buffer.WriteString(owner.Name);
            }
        });
    }
}
