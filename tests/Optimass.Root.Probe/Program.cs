using System.Globalization;
using Optimass.Root;
using Optimass.Root.Probe;

// The ROOT reader on its own, for the scripts that compare it with uproot, time it and fuzz it.
switch (args)
{
    case ["dump", .. var files]:
        using (Stream output = new BufferedStream(Console.OpenStandardOutput()))
            Array.ForEach(files, file => Dump.Write(file, output));
        return 0;
    case ["time", var file, .. var names]:
        for (int round = 0; round < 4; round++)
            Time(file, names);
        return 0;
    case ["fuzz", var seconds, .. var files]:
        Fuzz(double.Parse(seconds, CultureInfo.InvariantCulture), files);
        return 0;
    default:
        Console.Error.WriteLine("Usage: dump FILE... | time FILE COLUMN... | fuzz SECONDS FILE...");
        return 2;
}

// Prints the CPU seconds to open the file's first tree and read columns in ranges as long as a run's batches.
static void Time(string path, string[] names)
{
    const int Range = 4096;
    TimeSpan start = Environment.CpuUsage.TotalTime;
    using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);
    var file = new RootFile(stream);
    DataSet set = file.Open(file.DataSets[0]);
    Column[] columns = Array.ConvertAll(names, name => set.Columns.Single(column => column.Name == name));
    var values = new ColumnValues();
    for (long first = 0; first < set.Entries; first += Range)
    {
        foreach (Column column in columns)
            column.Read(first, (int)Math.Min(Range, set.Entries - first), values);
    }

    Console.WriteLine((Environment.CpuUsage.TotalTime - start).TotalSeconds);
}

static void Fuzz(double seconds, string[] files)
{
    int seed = Random.Shared.Next(), tried = 0, noticed = 0;
    Console.WriteLine($"Seed {seed}");
    var random = new Random(seed);
    Mutator[] mutators = Array.ConvertAll(files, file => new Mutator(File.ReadAllBytes(file), random));
    for (; Environment.CpuUsage.TotalTime.TotalSeconds < seconds; tried++)
        noticed += mutators[tried % mutators.Length].Try() ? 1 : 0;
    Console.WriteLine($"{tried} damaged files were read, and {noticed} of them refused.");
}
