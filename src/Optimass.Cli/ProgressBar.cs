using Optimass.Events.Running;
using Spectre.Console;

namespace Optimass.Cli;

/// <summary>
/// Shows a run's progress on the terminal. Spectre.Console is loaded only by a run that lasts long enough for this.
/// </summary>
internal static class ProgressBar
{
    public static void Show(EventRun run)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),

            // Left to itself, Spectre judges by standard output, which holds the results.
            Ansi = Environment.GetEnvironmentVariable("TERM") == "dumb" ? AnsiSupport.No : AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
        });
        if (!console.Profile.Capabilities.Ansi)
            return;
        console.Progress()
            .AutoClear(true)
            .AutoRefresh(false)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn(), new TaskDescriptionColumn())
            .Start(display =>
            {
                ProgressTask task = display.AddTask("0 events", maxValue: 1);
                do
                {
                    foreach (string note in run.TakeNotes().Select(note => note.ToString()))
                        console.WriteLine(note);
                    (task.Value, task.IsIndeterminate, task.Description) =
                        (run.Progress, run.Progress == 0, $"{run.Events:N0} events");
                    display.Refresh();
                }
                while (!run.Wait(ConsoleRun.Tick));
            });
    }
}
