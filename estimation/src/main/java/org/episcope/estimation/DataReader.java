package org.episcope.estimation;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.series.ReadOptions;
import org.episcope.estimation.series.SeriesTable;
import org.episcope.estimation.table.ParameterTable;
import org.episcope.estimation.table.Source;
import org.episcope.estimation.table.TimeFormatDetector;
import org.episcope.estimation.text.Elements;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table for an observer. Each method is the command line's option of that name, and {@code docs/data.md} has
 * the rules. An option that makes no sense throws {@link IllegalArgumentException}, and data that cannot be used
 * {@link DataException}.
 */
public final class DataReader {
    private final Description description;
    private final Map<String, String> columns = new LinkedHashMap<>();
    private final Map<String, Set<String>> where = new LinkedHashMap<>();
    private final List<String> by = new ArrayList<>();
    private final SortedSet<String> cumulative = new TreeSet<>();
    private final SortedSet<String> sincePrevious = new TreeSet<>();
    private final Set<String> setElsewhere = new HashSet<>();
    private final SortedSet<String> missingIsZero = new TreeSet<>();
    private final Map<String, String> periods = new LinkedHashMap<>();
    private final Map<String, String> indices = new LinkedHashMap<>();
    private final List<Path> inputs = new ArrayList<>();
    private final Map<String, Path> tables = new LinkedHashMap<>();
    private final List<String> sheets = new ArrayList<>();
    private @Nullable Charset encoding;
    private String first = "";
    private String last = "";
    private String asOf = "";
    private boolean lineList;
    private String time = "";
    private String timeAs = "";
    private String start = "";
    private String period = "";
    private char decimal;
    private boolean eachColumn;
    private boolean timeStartsPeriod;

    /** Starts with the defaults, for an observer's {@link Description}. */
    public DataReader(Description description) {
        this.description = description;
    }

    /** Names the time column; or a year's and a week's or month's, with a comma between. */
    public DataReader time(String columns) {
        time = columns;
        return this;
    }

    /** Says how to read the time. */
    public DataReader timeAs(String form) {
        Objects.requireNonNull(TimeFormatDetector.recogniser(form));
        timeAs = form;
        return this;
    }

    /** Says that a row's time is the first day of its period, not the last. */
    public DataReader timeStartsPeriod() {
        timeStartsPeriod = true;
        return this;
    }

    /** Says which column holds an output, an input, or a parameter for each series; in a long table, a whole array. */
    public DataReader column(String name, String column) {
        List<String> known = Stream.of(description.outputs(), description.inputs(), description.parameters())
                .flatMap(List::stream)
                .toList();
        if (!known.contains(name) && Elements.of(name, known).isEmpty()) {
            throw new IllegalArgumentException("--column: " + Text.quote(name)
                    + " is not an output that the observer reads, an input or a parameter; those are "
                    + Text.quote(known));
        }
        columns.put(name, column);
        return this;
    }

    /** Says that a parameter is set elsewhere, so that a column of its name is not read. */
    public DataReader ignoreColumnFor(String parameter) {
        setElsewhere.add(parameter);
        return this;
    }

    /** Says that the column of a count or counted input, or of each element of an array of them, is a running total. */
    public DataReader cumulative(String count) {
        cumulative.addAll(countsOrInputs("--cumulative", count));
        return this;
    }

    /** Says that each value of a count covers the time since its previous value, however long that is. */
    public DataReader sincePrevious(String count) {
        sincePrevious.addAll(counts("--since-previous", count));
        return this;
    }

    /** Says that an empty cell or an absent row of a count is 0. */
    public DataReader missingIsZero(String count) {
        missingIsZero.addAll(counts("--missing-is-zero", count));
        return this;
    }

    /** Says that each row is one case, so that the rows in each period are counted. */
    public DataReader lineList() {
        lineList = true;
        return this;
    }

    /** Says which column of a long table names the element of an index. */
    public DataReader index(String index, String column) {
        indices.put(index, column);
        return this;
    }

    /** Names the column that says when each value was published. A later value for a time replaces an earlier one. */
    public DataReader asOf(String column) {
        asOf = column;
        return this;
    }

    /** Leaves out the rows before a time: a value of {@code t}, or a date. */
    public DataReader first(String time) {
        first = time;
        return this;
    }

    /** Leaves out the rows after a time: a value of {@code t}, or a date. */
    public DataReader last(String time) {
        last = time;
        return this;
    }

    /** Takes inputs from another table, which has its own times and may reach into the future. */
    public DataReader inputs(Path file) {
        inputs.add(file);
        return this;
    }

    /** Takes an array of parameters from a table, by its labels, for every series. */
    public DataReader table(String parameter, Path file) {
        tables.put(parameter, file);
        return this;
    }

    private List<String> countsOrInputs(String option, String name) {
        List<String> counted = description.inputs().stream()
                .filter(input -> input.equals(name) || Elements.array(input).equals(name))
                .filter(input -> description.inputKind(description.inputs().indexOf(input)) == InputKind.COUNTED)
                .toList();
        return counted.isEmpty() ? counts(option, name) : counted;
    }

    private List<String> counts(String option, String count) {
        List<String> counts = IntStream.range(0, description.outputs().size())
                .filter(description::isCount)
                .mapToObj(description.outputs()::get)
                .toList();
        List<String> meant = counts.stream()
                .filter(name -> name.equals(count)
                        || name.startsWith(count + "[")
                        || count.equals(columns.get(name))
                        || count.equals(columns.get(Elements.array(name))))
                .toList();
        if (meant.isEmpty()) {
            throw new IllegalArgumentException(
                    option + ": " + Text.quote(count) + " is not a count that the observer reads; it reads "
                            + (counts.isEmpty() ? "none" : Text.quote(counts)));
        }
        return meant;
    }

    /** Keeps the rows that have a value in a column. Several values for one column are alternatives. */
    public DataReader where(String column, String value) {
        where.computeIfAbsent(column, unused -> new HashSet<>()).addAll(List.of(value, Text.fold(value)));
        return this;
    }

    /** Makes a series for each value of a column, or for each combination if it is called again. */
    public DataReader by(String column) {
        by.add(column);
        return this;
    }

    /** Makes a series of each column of numbers. */
    public DataReader eachColumn() {
        eachColumn = true;
        return this;
    }

    /** Says when the first guess holds: a value of {@code t}, or with dates also a date. */
    public DataReader start(String time) {
        start = time;
        return this;
    }

    /** Gives the reporting period: a number in the model's unit, or a length such as {@code week} or {@code 10d}. */
    public DataReader period(String length) {
        period = length;
        return this;
    }

    /** Gives the period of one count or counted input, or of each element of an array of them. */
    public DataReader period(String name, String length) {
        countsOrInputs("--period", name).forEach(each -> periods.put(each, length));
        return this;
    }

    /** Says whether the decimal mark is {@code '.'} or {@code ','}. */
    public DataReader decimal(char mark) {
        if (mark != '.' && mark != ',') throw new IllegalArgumentException("the decimal mark is a point or a comma");
        decimal = mark;
        return this;
    }

    /** Chooses a workbook's sheet. Called again, it stacks them, with a column {@code sheet} that names each row's. */
    public DataReader sheet(String name) {
        sheets.add(name);
        return this;
    }

    /** Names the encoding of a text, such as {@code Shift_JIS}. */
    public DataReader encoding(String name) {
        try {
            encoding = Charset.forName(name.strip().replace(' ', '-'));
        } catch (IllegalArgumentException unknown) {
            throw new IllegalArgumentException(
                    "--encoding " + Text.quote(name)
                            + " is not known; some that are: UTF-8, Shift_JIS, GBK, Windows-1250, Windows-1251",
                    unknown);
        }
        return this;
    }

    /** Reads a file. */
    public DataSet read(Path file) throws IOException {
        return read(Source.of(file));
    }

    /** Reads a stream to its end; {@code name} is what messages call it. */
    public DataSet read(InputStream in, String name) throws IOException {
        return read(Source.of(name, in));
    }

    private DataSet read(Source source) throws IOException {
        List<Source> others = new ArrayList<>();
        for (Path file : inputs) others.add(Source.of(file));
        return new DataSet(SeriesTable.read(options(), source.readAs(encoding, sheets), others));
    }

    private ReadOptions options() throws IOException {
        if (!Collections.disjoint(cumulative, missingIsZero))
            throw new IllegalArgumentException(
                    "--missing-is-zero does not go with --cumulative, where the next total covers a gap");
        if (lineList && (timeStartsPeriod || !cumulative.isEmpty() || !sincePrevious.isEmpty() || !periods.isEmpty()))
            throw new IllegalArgumentException(
                    "--line-list counts its own periods, so it does not go with --cumulative, --since-previous, --time-starts-period or --period NAME=LENGTH");
        Map<String, Double> parameters = new LinkedHashMap<>();
        for (Map.Entry<String, Path> table : tables.entrySet())
            parameters.putAll(
                    ParameterTable.read(Source.of(table.getValue()), table.getKey(), description.parameters()));
        return new ReadOptions(
                description,
                new ReadOptions.Columns(columns, indices, setElsewhere, decimal, eachColumn),
                new ReadOptions.Rows(where, by, first, last, asOf, lineList),
                new ReadOptions.Times(time, timeAs, start, timeStartsPeriod),
                new ReadOptions.Counts(period, periods, cumulative, sincePrevious, missingIsZero),
                parameters);
    }
}
