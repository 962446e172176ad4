package org.episcope.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.episcope.estimation.DataSet;
import org.episcope.estimation.Job;
import org.episcope.estimation.Report;
import org.episcope.generator.ModelText;
import org.episcope.generator.Selection;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The base class of the commands that run models over a table. */
abstract class TableCommand extends Subcommand {
    @Option(
            names = "--observer",
            paramLabel = "NAME",
            description = "Run this observer of the model. Default: its first.")
    private String observer = "";

    @Option(
            names = "--out",
            paramLabel = "FILE",
            description = "Write the table as CSV to a file, or with - to the screen.")
    @Nullable
    Path out;

    @Mixin
    Values values = new Values();

    @Mixin
    DataOptions dataOptions = new DataOptions();

    final Screen screen;

    private List<ModelText> texts = List.of();
    private List<Supplier<Observer>> makers = List.of();

    TableCommand(Terminal terminal) {
        super(terminal);
        screen = new Screen(terminal);
    }

    /** Returns the models and then the table, as they were written. */
    abstract List<String> arguments();

    private String file() {
        return arguments().get(arguments().size() - 1);
    }

    /** Compiles the models, and checks them and the options against the command. */
    final Job job(Job.Command command) {
        texts = arguments().subList(0, arguments().size() - 1).stream()
                .map(Catalogue::load)
                .toList();
        makers = texts.stream()
                .<Supplier<Observer>>map(
                        text -> CompileCache.load(terminal, text, Selection.observer(observer), Observer.class))
                .toList();
        return new Job(settings, makers).withMessages(screen).checkedFor(command);
    }

    final DataSet read(Job job) {
        return file().equals("-") ? job.read(terminal.in(), "standard input") : job.read(Path.of(file()));
    }

    /**
     * Opens the destination of the result table. If the output is a screen and --out is not given, a summary is shown
     * instead.
     */
    final Destination rows() {
        return out == null && terminal.showsResults() ? screen.summarise() : Destination.of(out, terminal);
    }

    final @Nullable Report newReport(Job job, @Nullable Path page) {
        if (page == null) return null;
        String source = file().equals("-")
                ? "standard input"
                : String.valueOf(Path.of(file()).getFileName());
        return new Report(job.description(), source)
                .withModel(texts.get(0).text())
                .withCombined(makers.stream()
                        .map(maker -> maker.get().description().model())
                        .toList());
    }

    final void write(@Nullable Report report, @Nullable Destination page, @Nullable Path name) {
        if (report == null || page == null) return;
        page.write(report.html()).commit();
        terminal.note("wrote " + name);
    }

    final boolean givesBounds() {
        return makers.get(0).get() instanceof IntervalObserver;
    }
}
