package org.episcope.cli;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.episcope.estimation.DataReader;
import org.episcope.estimation.DataSet;
import org.episcope.estimation.FileOptions;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;
import picocli.CommandLine.Option;

/** The options that say how to read a table. */
final class DataOptions {
    @Option(names = "--by", paramLabel = "COL", description = "One series for each value of this column.")
    private List<String> by = new ArrayList<>();

    @Option(names = "--each-column", description = "One series for each column of numbers.")
    private boolean eachColumn;

    @Option(
            names = "--time",
            paramLabel = "COL",
            description = "The time column, or YEARCOL,WEEKCOL. Default: the one that is evidently the time.")
    private List<String> time = new ArrayList<>();

    @Option(
            names = "--time-as",
            paramLabel = "FORM",
            description =
                    "How to read it: number, days, weeks, months, years, decimal-year, year, year-month,"
                            + " iso-week, epi-week, day-first, month-first, year-first, spreadsheet, or a pattern such as dd/MM/yyyy.")
    private List<String> timeAs = new ArrayList<>();

    @Option(names = "--time-starts-period", description = "A row's time is the start of its period, not the end.")
    private boolean timeStartsPeriod;

    @Option(
            names = "--column",
            paramLabel = "name=COL",
            description =
                    "Where an output, an input or a parameter for each series is. Default: the column of that name.")
    private List<String> columns = new ArrayList<>();

    @Option(
            names = "--cumulative",
            paramLabel = "NAME",
            description = "The column of that count or counted input is a running total.")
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
            description =
                    "The reporting period: a number in the model's unit, or week, month, 10d. NAME=P gives one count its own.")
    private List<String> periods = new ArrayList<>();

    @Option(names = "--first", paramLabel = "T", description = "Leave out the rows before this time or date.")
    private String first = "";

    @Option(names = "--last", paramLabel = "T", description = "Leave out the rows after this time or date.")
    private String last = "";

    @Option(
            names = "--as-of",
            paramLabel = "COL",
            description = "When each value was published; a later one replaces an earlier.")
    private String asOf = "";

    @Option(
            names = "--index",
            paramLabel = "a=COL",
            description = "In a long table, the column that names the element of an index.")
    private List<String> indices = new ArrayList<>();

    @Option(names = "--line-list", description = "Each row is a case: count the rows in each period.")
    private boolean lineList;

    @Option(
            names = "--missing-is-zero",
            paramLabel = "NAME",
            description = "For that count, an empty cell or an absent row is 0.")
    private List<String> missingIsZero = new ArrayList<>();

    @Option(
            names = "--inputs",
            paramLabel = "FILE",
            description = "Take inputs from a table with its own times, past and future.")
    private List<Path> inputs = new ArrayList<>();

    @Option(
            names = "--decimal",
            paramLabel = "point|comma",
            description = "The decimal mark, where the file does not show it.")
    private String decimal = "";

    @Option(
            names = "--sheet",
            paramLabel = "NAME",
            description = "The sheet of a workbook; repeat it to stack several.")
    private List<String> sheets = new ArrayList<>();

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "The encoding of a text, such as Shift_JIS or Windows-1251.")
    private List<String> encoding = new ArrayList<>();

    @Option(
            names = "--join",
            paramLabel = "FILE",
            description =
                    "Add the columns of another table, by time and series, or by series alone. Write FILE=VALUE to give it its own --time, --time-as, --sheet or --encoding.")
    private List<Path> joins = new ArrayList<>();

    @Option(
            names = "--sum",
            description = "Add up the counts of the rows that share a time, such as those of the sexes.")
    private boolean sum;

    @Option(names = "--increments", description = "With --as-of, each row adds to the earlier ones of its time.")
    private boolean increments;

    @Option(
            names = "--replicates",
            description = "Use all the values of one time, even where a column such as the site tells them apart.")
    private boolean replicates;

    @Option(
            names = "--select",
            paramLabel = "NAME=COL:V",
            description = "In a table that is long by measure, NAME takes the rows where COL is V.")
    private List<String> selections = new ArrayList<>();

    @Option(
            names = "--label",
            paramLabel = "a=LABEL:TEXT",
            description = "A label of the model's index a, and what the table calls it.")
    private List<String> labels = new ArrayList<>();

    @Option(
            names = "--limit",
            paramLabel = "NAME=L",
            description = "In that output, 0, ND, <LOD and the like are values under L.")
    private List<String> limits = new ArrayList<>();

    @Option(names = "--missing", paramLabel = "TEXT", description = "One more mark for a missing value, such as -999.")
    private List<String> missing = new ArrayList<>();

    /** Returns the other files that are read. */
    Stream<String> files() {
        return Stream.concat(inputs.stream(), joins.stream()).map(Path::toString);
    }

    /** Returns the columns that name a series of a table, with those that --where has fixed. */
    Map<String, String> columnsOf(DataSet data, int index) {
        Map<String, String> named = new HashMap<>();
        where.stream()
                .map(condition -> Values.split("--where", condition))
                .forEach(pair -> named.put(pair.getKey(), pair.getValue()));
        for (int k = 0; k < data.groupColumns().size(); k++)
            named.put(data.groupColumns().get(k), data.group(index).get(k));
        return named;
    }

    DataReader reader(Description description, Values values) {
        return reader(description, values, List.of(description));
    }

    /** Leaves out the options that name what only other models have. */
    DataReader reader(Description description, Values values, List<Description> all) {
        Predicate<String> isOwn =
                name -> Values.knows(description, name) || all.stream().noneMatch(other -> Values.knows(other, name));
        DataReader reader =
                new DataReader(description).start(start).first(first).last(last).asOf(asOf);
        values.loadTables(() -> description);
        Set<String> set = values.namesSet(description);
        set.forEach(reader::ignoreColumnFor);
        for (String assignment : columns) {
            Map.Entry<String, String> pair = Values.split("--column", assignment);
            if (Values.expand(pair.getKey(), description.parameters()).stream().anyMatch(set::contains))
                throw new Failure(Failure.BAD_USAGE, "`" + pair.getKey() + "` is given by both --set and --column");
            if (isOwn.test(pair.getKey())) reader.column(pair.getKey(), pair.getValue());
        }
        for (String period : periods) {
            if (period.contains("=")) {
                Map.Entry<String, String> pair = Values.split("--period", period);
                if (isOwn.test(pair.getKey())) reader.period(pair.getKey(), pair.getValue());
            } else {
                reader.period(period);
            }
        }
        indices.stream()
                .map(index -> Values.split("--index", index))
                .forEach(pair -> reader.index(pair.getKey(), pair.getValue()));
        inputs.forEach(reader::inputs);
        missingIsZero.stream().filter(isOwn).forEach(reader::missingIsZero);
        joins.forEach(reader::join);
        ofData(sheets, reader, FileOptions::sheet).forEach(reader::sheet);
        one("--time", ofData(time, reader, FileOptions::time)).ifPresent(reader::time);
        one("--time-as", ofData(timeAs, reader, FileOptions::timeAs)).ifPresent(reader::timeAs);
        one("--encoding", ofData(encoding, reader, FileOptions::encoding)).ifPresent(reader::encoding);
        if (sum) reader.sum();
        if (increments) reader.increments();
        if (replicates) reader.replicates();
        missing.forEach(reader::missing);
        for (String selection : selections) {
            List<String> parts = triple("--select", "NAME=COLUMN:VALUE", selection);
            if (isOwn.test(parts.get(0))) reader.select(parts.get(0), parts.get(1), parts.get(2));
        }
        labels.stream()
                .map(label -> triple("--label", "INDEX=LABEL:TEXT", label))
                .forEach(parts -> reader.label(parts.get(1), parts.get(2)));
        for (String limit : limits) {
            Map.Entry<String, String> pair = Values.split("--limit", limit);
            if (isOwn.test(pair.getKey())) reader.limit(pair.getKey(), Values.number(limit, pair.getValue()));
        }
        if (lineList) reader.lineList();
        cumulative.stream().filter(isOwn).forEach(reader::cumulative);
        sincePrevious.stream().filter(isOwn).forEach(reader::sincePrevious);
        where.stream()
                .map(condition -> Values.split("--where", condition))
                .forEach(pair -> reader.where(pair.getKey(), pair.getValue()));
        if (timeStartsPeriod) reader.timeStartsPeriod();
        by.forEach(reader::by);
        if (eachColumn) reader.eachColumn();
        return switch (decimal) {
            case "" -> reader;
            case "point", "." -> reader.decimal('.');
            case "comma", "," -> reader.decimal(',');
            default -> throw new Failure(Failure.BAD_USAGE, "--decimal takes point or comma");
        };
    }

    /** Gives each value that is written FILE=VALUE to that file, by its path or its name, and returns the others. */
    private List<String> ofData(List<String> values, DataReader reader, BiConsumer<FileOptions, String> setter) {
        List<String> rest = new ArrayList<>();
        for (String value : values) {
            String[] parts = value.split("=", 2);
            Stream.concat(inputs.stream(), joins.stream())
                    .filter(file -> parts.length == 2
                            && (file.toString().equals(parts[0].replaceFirst("^\\./", ""))
                                    || file.toString().equals(parts[0])
                                    || String.valueOf(file.getFileName()).equals(parts[0])))
                    .findFirst()
                    .ifPresentOrElse(file -> setter.accept(reader.optionsOf(file), parts[1]), () -> rest.add(value));
        }
        return rest;
    }

    private static Optional<String> one(String option, List<String> values) {
        if (values.size() > 1)
            throw new Failure(
                    Failure.BAD_USAGE, option + " is given twice; for a file of --join or --inputs, write FILE=VALUE");
        return values.stream().findFirst();
    }

    private static List<String> triple(String option, String form, String text) {
        String[] halves = text.split("=", 2);
        String[] rest = halves[halves.length - 1].split(":", 2);
        if (halves.length < 2 || rest.length < 2)
            throw new Failure(Failure.BAD_USAGE, option + " takes " + form + ", not " + Text.quote(text));
        return List.of(halves[0].strip(), rest[0].strip(), rest[1].strip());
    }

    /** Reads a file, or standard input for {@code -}, and says what was understood. */
    static DataSet read(DataReader reader, String file, Terminal terminal) {
        DataSet data = Failure.asUsage(() -> {
            try {
                return file.equals("-") ? reader.read(terminal.in(), "standard input") : reader.read(Path.of(file));
            } catch (IOException failure) {
                throw Failure.of(
                        "read",
                        failure instanceof FileSystemException named && named.getFile() != null
                                ? named.getFile()
                                : file,
                        failure);
            }
        });
        terminal.note(data.summary());
        data.warnings().forEach(terminal::warn);
        return data;
    }
}
