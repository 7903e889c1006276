using Optimass.Root.Probe;

// The ROOT reader on its own, for the scripts in tests/root that compare it with uproot and time it.
switch (args)
{
    case ["dump", .. var files]:
        using (Stream output = new BufferedStream(Console.OpenStandardOutput()))
            Array.ForEach(files, file => Dump.Write(file, output));
        return 0;
    default:
        Console.Error.WriteLine("Usage: dump FILE...");
        return 2;
}
