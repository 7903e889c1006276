using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace Optimass.Kernels;

/// <summary>
/// The objects of the event that a selection is at, each known by a number. 0 is the object that is not there.
/// The memory is used again for each event.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class EventObjects
{
    private const int FirstCapacity = 64;

    private readonly int[][] fieldColumns;
    private readonly double[] inputs;
    private readonly double[][] fieldUnits;
    private readonly double unit;
    private readonly int[] firstOfEvent;
    private EventObject[] objects = new EventObject[FirstCapacity];
    private CollectionColumns[] collections = [];
    private int objectCount, row;

    /// <param name="layouts">The collections.</param>
    /// <param name="fieldColumns">For each source and field, its place among the source's fields or the inputs, or -1.</param>
    /// <param name="inputs">The event's plain columns, in GeV.</param>
    /// <param name="unit">How many of the collections' unit make a GeV.</param>
    internal EventObjects(CollectionLayout[] layouts, int[][] fieldColumns, double[] inputs, double unit)
    {
        (this.fieldColumns, this.inputs, this.unit, firstOfEvent) = (fieldColumns, inputs, unit, new int[layouts.Length]);
        fieldUnits = Array.ConvertAll(layouts, layout => Array.ConvertAll(layout.Fields, each => Math.Pow(unit, each.Dimension)));
        objects[0] = EventObject.Absent;
    }

    internal ref EventObject this[int id] => ref objects[id];

    /// <summary>The objects of a collection, by falling pT.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ObjectList Read(int collection)
    {
        ref readonly CollectionColumns given = ref collections[collection];
        ReadOnlySpan<int> offsets = given.Offsets.Span;
        int first = firstOfEvent[collection] = offsets[row], count = offsets[row + 1] - first;
        if (count == 0)
            return default;

        ObjectList list = Reserve(count) with { Count = count };
        Span<int> ids = members.AsSpan(list.Start, count);
        Span<EventObject> added = Add(count);
        ReadOnlySpan<double> a = given.Columns[0].Span[first..], b = given.Columns[1].Span[first..];
        ReadOnlySpan<double> c = given.Columns[2].Span[first..], d = given.IsMassless ? [] : given.Columns[3].Span[first..];
        MomentumForm form = given.Form;
        bool isOrdered = true;
        double last = double.PositiveInfinity;
        for (int i = 0; i < added.Length; i++)
        {
            ref EventObject each = ref added[i];
            (each.Source, each.Index, ids[i]) = (collection, i, objectCount - count + i);
            each.HasMass = form is MomentumForm.PxPyPzM or MomentumForm.PtEtaPhiM;
            double fourth = d.IsEmpty ? 0 : InGeV(d[i]);
            if (form >= MomentumForm.PtEtaPhiM)
                (each.Pt, each.Eta, each.Phi, each.Fourth) = (InGeV(a[i]), b[i], c[i], fourth);
            else if (form == MomentumForm.EPxPyPz)
                SetCartesian(ref each, InGeV(b[i]), InGeV(c[i]), fourth, InGeV(a[i]));
            else
                SetCartesian(ref each, InGeV(a[i]), InGeV(b[i]), InGeV(c[i]), fourth);
            (each.HasAngles, each.HasVector) = (form >= MomentumForm.PtEtaPhiM, form < MomentumForm.PtEtaPhiM);
            isOrdered &= each.Pt <= last;
            last = each.Pt;
        }

        return isOrdered ? list : SortByPt(WithoutPadding(list));
    }

    /// <summary>The object of a visible that has columns of its own, by its place among those.</summary>
    public int ReadVisible(int place)
    {
        ref EventObject each = ref Add(1)[0];
        each = new() { Source = firstOfEvent.Length + place };
        SetCartesian(ref each, inputs[4 * place + 1], inputs[4 * place + 2], inputs[4 * place + 3], inputs[4 * place]);
        return objectCount - 1;
    }

    /// <summary>A rescaled copy, which keeps its fields and still counts as the same object.</summary>
    public int Scaled(double factor, int id)
    {
        ref EventObject copy = ref Add(1)[0];
        copy = objects[id];
        copy.Scale(factor);
        return objectCount - 1;
    }

    /// <summary>The transverse momentum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Pt(int id) => objects[id].Pt;

    /// <summary>The pseudorapidity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Eta(int id) => WithAngles(id).Eta;

    /// <summary>The azimuth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Phi(int id) => Lorentz.Wrap(WithAngles(id).Phi);

    /// <summary>The distance of two objects in pseudorapidity and azimuth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DeltaR(int first, int second)
    {
        ref EventObject a = ref WithAngles(first), b = ref WithAngles(second);
        return Lorentz.Distance(a.Eta - b.Eta, a.Phi - b.Phi);
    }

    /// <summary>The mass, which rounding does not make negative.</summary>
    public double Mass(int id) =>
        objects[id] is { HasMass: true, Fourth: >= 0 and var mass } ? mass
        : WithVector(id).IsUsable ? Math.Max(objects[id].Vector.Mass, 0)
        : objects[id].Vector.Mass;

    /// <summary>The square of that mass, with its sign.</summary>
    public double Mass2(int id) => Mass(id) * Math.Abs(Mass(id));

    /// <summary>The four-momentum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lorentz Vector(int id) => WithVector(id).Vector;

    /// <summary>The place in the file's collection.</summary>
    public double Index(int id) => (uint)objects[id].Source < firstOfEvent.Length ? objects[id].Index : double.NaN;

    /// <summary>A field, by its place among all that the card uses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Field(int id, int field)
    {
        int source = objects[id].Source, column = source < 0 ? -1 : fieldColumns[source][field];
        return column < 0 ? double.NaN
            : source >= firstOfEvent.Length ? inputs[column]
            : collections[source].Columns[4 + column].Span[firstOfEvent[source] + objects[id].Index] / fieldUnits[source][column];
    }

    /// <summary>Gives it the caller's memory, or takes that away with an empty array.</summary>
    internal void Attach(CollectionColumns[] columns) => collections = columns;

    internal void MoveTo(int eventRow) => (row, objectCount, memberCount) = (eventRow, 1, 0);

    /// <summary>Whether two numbers stand for one object of the file, rescaled or not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool AreSame(int first, int second) =>
        objects[first].Index == objects[second].Index && objects[first].Source == objects[second].Source;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ref EventObject WithVector(int id)
    {
        ref EventObject each = ref objects[id];
        if (!each.HasVector)
            each.FindVector();
        return ref each;
    }

    /// <summary>An entry whose three numbers of momentum are all NaN is a null or padding, and no object.</summary>
    private ObjectList WithoutPadding(ObjectList list)
    {
        ObjectList kept = list with { Count = 0 };
        for (int i = 0; i < list.Count; i++)
        {
            ref EventObject each = ref objects[At(list, i)];
            var (a, b, c) = each.HasAngles ? (each.Pt, each.Eta, each.Phi) : (each.Vector.Px, each.Vector.Py, each.Vector.Pz);
            if (!(double.IsNaN(a) && double.IsNaN(b) && double.IsNaN(c)))
                kept = Append(kept, At(list, i));
        }

        return kept;
    }

    private static void SetCartesian(ref EventObject each, double px, double py, double pz, double fourth)
    {
        each.Fourth = fourth;
        each.SetMomentum(px, py, pz);
        each.Pt = each.Vector.Pt;
    }

    /// <summary>By division, so that 30000 MeV is exactly 30 GeV.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double InGeV(double value) => unit == 1 ? value : value / unit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref EventObject WithAngles(int id)
    {
        ref EventObject each = ref objects[id];
        if (!each.HasAngles)
            each.FindAngles();
        return ref each;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<EventObject> Add(int count)
    {
        if ((objectCount += count) > objects.Length)
            Array.Resize(ref objects, 2 * objectCount);
        return objects.AsSpan(objectCount - count, count);
    }
}
