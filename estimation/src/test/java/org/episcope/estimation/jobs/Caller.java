package org.episcope.estimation.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.episcope.estimation.Backtest;
import org.episcope.estimation.DataException;
import org.episcope.estimation.DataSet;
import org.episcope.estimation.Forecast;
import org.episcope.estimation.Job;
import org.episcope.estimation.Messages;
import org.episcope.estimation.ModelJob;
import org.episcope.estimation.Report;
import org.episcope.estimation.SavedRuns;
import org.episcope.estimation.Settings;
import org.episcope.generator.Bytecode;
import org.episcope.generator.ModelText;
import org.episcope.generator.Outcome;
import org.episcope.generator.Selection;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;

/** Runs one job through the library's public classes, and collects its table and its messages. */
final class Caller implements Messages {
    /** These options name the observer and the files to write, which a {@link Settings} leaves to its caller. */
    private static final Set<String> OWN =
            Set.of("--observer", "--out", "--report", "--state", "--draws", "--forecasts");

    private static final Map<List<Object>, Outcome<Bytecode>> COMPILED = new ConcurrentHashMap<>();

    private final byte[] input;
    private final List<String> operands = new ArrayList<>();
    private final Map<String, String> own = new HashMap<>();
    private final List<String> options = new ArrayList<>();
    private final ByteArrayOutputStream table = new ByteArrayOutputStream();
    private final StringBuilder messages = new StringBuilder();

    Caller(String input, String[] arguments) {
        this.input = input.getBytes(UTF_8);
        for (Iterator<String> rest = List.of(arguments).iterator(); rest.hasNext(); ) {
            String word = rest.next();
            if (OWN.contains(word)) {
                own.put(word, rest.next());
            } else if (word.startsWith("--")) {
                options.add(word);
                if (Settings.Option.of(word).filter(option -> !option.isFlag()).isPresent()) options.add(rest.next());
            } else {
                operands.add(word);
            }
        }
    }

    /** Compiles each model once for all tests. */
    static <T> Supplier<T> compile(ModelText model, Selection selection, Class<T> type, Messages messages) {
        Outcome<Bytecode> outcome =
                COMPILED.computeIfAbsent(List.of(model.text(), selection), key -> Bytecode.of(model, selection));
        outcome.messages().forEach(messages::note);
        return outcome.result()
                .orElseThrow(() -> new DataException("the model has errors"))
                .as(type);
    }

    /** Returns whether every series succeeded. */
    boolean call() throws IOException {
        Settings settings = Settings.of(options.toArray(String[]::new));
        if (settings.files().contains("-")) settings = settings.withFile("-", input);
        Selection observer = Selection.observer(own.getOrDefault("--observer", ""));
        ModelText first = Ran.model(operands.get(1));
        boolean succeeded = true;
        switch (operands.get(0)) {
            case "simulate" -> {
                Selection kind = settings.has(Settings.Option.STOCHASTIC) ? Selection.STOCHASTIC : Selection.MODEL;
                new ModelJob(settings, this)
                        .simulate(compile(first, kind, Configurable.class, this).get(), table);
            }
            case "tune" ->
                print(new ModelJob(settings, this)
                        .tune(
                                compile(first, observer, Observer.class, this),
                                compile(first, Selection.MODEL, Model.class, Messages.NONE))
                        .csv());
            default -> succeeded = runOnTable(settings, observer, first);
        }
        if (save("--out", table.toByteArray())) table.reset();
        return succeeded;
    }

    private boolean runOnTable(Settings settings, Selection observer, ModelText first) throws IOException {
        Job.Command command = Job.Command.valueOf(operands.get(0).toUpperCase(Locale.ROOT));
        List<Supplier<Observer>> models = operands.subList(1, operands.size() - 1).stream()
                .map(name -> compile(Ran.model(name), observer, Observer.class, this))
                .toList();
        Job job = new Job(settings, models).withMessages(this).checkedFor(command);
        Path file = Path.of(operands.get(operands.size() - 1));
        boolean isPiped = file.toString().equals("-");
        String source = isPiped ? "standard input" : file.getFileName().toString();
        DataSet data = isPiped ? job.read(new ByteArrayInputStream(input), source) : job.read(file);
        Report report = own.containsKey("--report")
                ? new Report(job.description(), source)
                        .withModel(first.text())
                        .withCombined(models.stream()
                                .map(model -> model.get().description().model())
                                .toList())
                : null;
        int failed =
                switch (command) {
                    case ESTIMATE -> estimate(job, data, report).failed();
                    case FIT -> fit(job, data).failed();
                    case FORECAST -> forecast(job, data, report, settings).failed();
                    case BACKTEST -> backtest(job, data, report);
                };
        if (report != null) save("--report", report.html().getBytes(UTF_8));
        return failed == 0;
    }

    private Job.Tally estimate(Job job, DataSet data, Report report) throws IOException {
        if (!own.containsKey("--state")) return job.writeEstimates(data, table, report, null);
        Path file = Path.of(own.get("--state"));
        SavedRuns saved =
                Files.exists(file) ? SavedRuns.fromBytes(Files.readAllBytes(file), file.toString()) : new SavedRuns();
        Job.Tally tally = job.writeEstimates(data, table, report, saved);
        if (tally.succeeded() > 0) save("--state", saved.toBytes());
        return tally;
    }

    private Job.Tally fit(Job job, DataSet data) throws IOException {
        ByteArrayOutputStream draws = new ByteArrayOutputStream();
        Job.Tally tally = job.writeFits(data, table, own.containsKey("--draws") ? draws : null);
        save("--draws", draws.toByteArray());
        return tally;
    }

    private Job.Tally forecast(Job job, DataSet data, Report report, Settings settings) throws IOException {
        if (!settings.has(Settings.Option.HUB)) return job.writeForecasts(data, table, report);
        Job.Submission submission = job.submission(data, report);
        if (submission.tally().hasRows()) {
            Files.createDirectories(submission.file().getParent());
            Files.writeString(submission.file(), submission.csv());
        }
        return submission.tally();
    }

    private int backtest(Job job, DataSet data, Report report) throws IOException {
        Backtest backtest = job.backtest(data);
        backtest.warnings().forEach(this::warn);
        print(backtest.csv());
        if (report != null) job.report(data, backtest, report);
        StringBuilder rows = new StringBuilder();
        for (int index = 0; index < data.size() && own.containsKey("--forecasts"); index++) {
            for (Forecast forecast : backtest.forecasts(index)) {
                if (rows.isEmpty()) rows.append(forecast.csvHeader(data.groupColumns()));
                rows.append(forecast.csvRows(data.group(index)));
            }
        }
        save("--forecasts", rows.toString().getBytes(UTF_8));
        return backtest.scores().isEmpty() ? 1 : 0;
    }

    private void print(String text) {
        table.writeBytes(text.getBytes(UTF_8));
    }

    /** Writes the file that an option names, and returns whether there is one. */
    private boolean save(String option, byte[] content) throws IOException {
        if (own.containsKey(option)) Files.write(Path.of(own.get(option)), content);
        return own.containsKey(option);
    }

    String table() {
        return table.toString(UTF_8);
    }

    synchronized String messages() {
        return messages.toString();
    }

    @Override
    public synchronized void note(String message) {
        messages.append(message).append('\n');
    }

    @Override
    public void warn(String message) {
        note("warning: " + message);
    }

    @Override
    public void error(String message) {
        note("error: " + message);
    }
}
