using System.IO.Compression;
using System.Runtime.CompilerServices;
using Optimass.Events.Output;
using Optimass.Events.Tables;

namespace Optimass.Events.Running;

/// <summary>Where results go, in the format that the name asks for, and what becomes of them if the run fails.</summary>
internal sealed class ResultSink
{
    private static readonly string[] ForeignExtensions =
    [
        ".h5", ".hdf5", ".npy", ".npz", ".json", ".xls", ".xlsx", ".feather",
        ".lhe", ".hepmc", ".lhco", ".zip", ".bz2", ".xz", ".zst",
    ];

    private readonly OutputFile? file;
    private readonly Stream? packer;
    private readonly bool replaces;

    /// <summary>Results on a stream that the caller owns.</summary>
    public ResultSink(Stream stream, ResultLayout layout, bool aligned) =>
        (Name, Writer) = ("the results", new TableWriter(stream, layout, aligned ? CellScanner.Spaces : (byte)','));

    /// <summary>Results that the caller takes.</summary>
    public ResultSink(IResultWriter writer) => (Name, Writer) = ("the results", writer);

    public ResultSink(string path, ResultLayout layout)
    {
        bool packed = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        string extension = Path.GetExtension(packed ? path[..^3] : path).ToLowerInvariant();
        if (ForeignExtensions.Contains(extension) || (packed && extension == ".root"))
        {
            throw new OptimassException(
                $"Results cannot be written as {extension}{(packed ? ".gz" : "")}. "
                + "End the name in .csv, .tsv, .csv.gz, .parquet or .root.");
        }

        (Name, replaces) = (path, File.Exists(path));
        file = OutputFile.Create(path);
        packer = packed ? Pack(file.Stream) : null;
        Writer = extension switch
        {
            ".parquet" or ".pq" => CreateParquet(packer ?? file.Stream, layout),
            ".root" => CreateRoot(file, path, layout),
            _ => new TableWriter(packer ?? file.Stream, layout, extension == ".tsv" ? (byte)'\t' : (byte)','),
        };
    }

    public string Name { get; }

    public IResultWriter Writer { get; }

    /// <summary>Whether the results are in a file of our own, where a write never waits for a reader.</summary>
    public bool IsFile => file?.Partial is not null;

    public void Commit()
    {
        Writer.Finish();
        packer?.Dispose();
        file?.Commit();
    }

    /// <summary>Ends a run that failed, and says what became of the results of the events that are worth keeping.</summary>
    public string Abandon(long events)
    {
        if (file?.Partial is null)
            return "";
        string target = replaces ? $"{Name} is as it was." : $"{Name} was not written.";
        try
        {
            if (events > 0)
            {
                Writer.Finish();
                packer?.Dispose();
                file.Stream.Dispose();
                return $"{target} The results of the first {events} event{(events == 1 ? "" : "s")} are in {file.Partial}";
            }
        }
        catch (Exception fault) when (fault is IOException or OptimassException)
        {
            target += " The partial results could not be saved.";
        }

        file.Discard();
        return target;
    }

    private static GZipStream Pack(Stream stream) =>
        new(stream, new ZLibCompressionOptions { CompressionLevel = 2 }, leaveOpen: true);

    // Kept apart so that ParquetSharp is loaded only for a Parquet file.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IResultWriter CreateParquet(Stream stream, ResultLayout layout) =>
        Parquet.ParquetResultWriter.Create(stream, layout);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IResultWriter CreateRoot(OutputFile file, string path, ResultLayout layout)
    {
        if (file.Stream.CanSeek)
            return Root.RootResultWriter.Create(file.Stream, path, layout);
        file.Discard();
        throw new OptimassException($"A ROOT file cannot be written to the pipe {path}. Name a file, or end the name in .csv.");
    }
}
