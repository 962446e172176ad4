package org.episcope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.episcope.estimation.DataReader;
import org.episcope.estimation.DataSet;
import org.episcope.runtime.Description;
import picocli.CommandLine.Option;

/** The options that say how to read a table. */
final class DataOptions {
    @Option(
            names = "--time",
            paramLabel = "COL",
            description = "The time column, or YEARCOL,WEEKCOL. Default: the one that is evidently the time.")
    private String time = "";

    @Option(
            names = "--time-as",
            paramLabel = "FORM",
            description =
                    "How to read it: number, days, weeks, months, years, decimal-year, year, year-month,"
                            + " iso-week, epi-week, day-first, month-first, year-first, spreadsheet, or a pattern such as dd/MM/yyyy.")
    private String timeAs = "";

    @Option(names = "--time-starts-period", description = "A row's time is the start of its period, not the end.")
    private boolean timeStartsPeriod;

    @Option(
            names = "--column",
            paramLabel = "name=COL",
            description =
                    "Where an output, an input or a parameter for each series is. Default: the column of that name.")
    private List<String> columns = new ArrayList<>();

    @Option(names = "--cumulative", paramLabel = "NAME", description = "That count's column is a running total.")
    private List<String> cumulative = new ArrayList<>();

    @Option(
            names = "--since-previous",
            paramLabel = "NAME",
            description = "Each value of that count covers the time since its previous value, not one period.")
    private List<String> sincePrevious = new ArrayList<>();

    @Option(names = "--where", paramLabel = "COL=V", description = "Keep the rows that match.")
    private List<String> where = new ArrayList<>();

    @Option(names = "--start", paramLabel = "T", description = "When the first guess holds.")
    private String start = "";

    @Option(
            names = "--period",
            paramLabel = "P",
            description = "The reporting period: a number in the model's unit, or week, month, 10d.")
    private String period = "";

    @Option(
            names = "--decimal",
            paramLabel = "point|comma",
            description = "The decimal mark, where the file does not show it.")
    private String decimal = "";

    DataReader reader(Description description, Values values) {
        DataReader reader = new DataReader(description)
                .time(time)
                .timeAs(timeAs)
                .start(start)
                .period(period);
        Set<String> set = values.parameters(description).keySet();
        set.forEach(reader::ignoreColumnFor);
        for (String assignment : columns) {
            Map.Entry<String, String> pair = Values.split("--column", assignment);
            if (set.contains(pair.getKey()))
                throw new Failure(Failure.BAD_USAGE, "`" + pair.getKey() + "` is given by both --set and --column");
            reader.column(pair.getKey(), pair.getValue());
        }
        cumulative.forEach(reader::cumulative);
        sincePrevious.forEach(reader::sincePrevious);
        where.stream()
                .map(condition -> Values.split("--where", condition))
                .forEach(pair -> reader.where(pair.getKey(), pair.getValue()));
        if (timeStartsPeriod) reader.timeStartsPeriod();
        return switch (decimal) {
            case "" -> reader;
            case "point", "." -> reader.decimal('.');
            case "comma", "," -> reader.decimal(',');
            default -> throw new Failure(Failure.BAD_USAGE, "--decimal takes point or comma");
        };
    }

    /** Reads a file, or standard input for {@code -}, and says what was understood. */
    static DataSet read(DataReader reader, String file, Terminal terminal) {
        DataSet data = Failure.asUsage(() -> {
            try {
                return file.equals("-") ? reader.read(terminal.in(), "standard input") : reader.read(Path.of(file));
            } catch (IOException failure) {
                throw Failure.of("read", file, failure);
            }
        });
        terminal.note(data.summary());
        data.warnings().forEach(terminal::warn);
        return data;
    }
}
