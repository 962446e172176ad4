package org.episcope.estimation;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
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
import org.episcope.estimation.series.ExtraFile;
import org.episcope.estimation.series.ReadOptions;
import org.episcope.estimation.series.RowEvidence;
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
 * Reads a table of data for an observer. Each configuration method corresponds to the command-line option of the same
 * name, which {@code docs/data.md} describes. An invalid option throws {@link IllegalArgumentException}, and data that
 * cannot be used throw {@link DataException}.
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
    private final List<Path> joins = new ArrayList<>();
    private final Map<Path, FileOptions> files = new HashMap<>();
    private final Map<String, ReadOptions.Selected> selected = new LinkedHashMap<>();
    private final Map<String, String> labels = new LinkedHashMap<>();
    private final Map<String, Double> limits = new LinkedHashMap<>();
    private final SortedSet<String> missing = new TreeSet<>();
    /** The settings that supply the content of any files that are held in memory instead of being read from disk. */
    Settings kept = new Settings();

    private boolean sum;
    private boolean increments;
    private boolean replicates;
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

    /** Names the time column. For a year column with a week or month column, give both: {@code year,week}. */
    public DataReader time(String columns) {
        time = columns;
        return this;
    }

    /** Sets the format of the time column, such as {@code iso-week} or {@code dd/MM/yyyy}. */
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

    /**
     * Names the column that holds an output, an input, or a parameter that has a value for each series. In a
     * long-format table, one column can hold a whole array.
     */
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

    /** Names the column of a long-format table that holds the labels of an index, such as the age group of each row. */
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

    /**
     * Reads an array of parameters from a separate table, matching elements by label. The values apply to every series.
     */
    public DataReader table(String parameter, Path file) {
        tables.put(parameter, file);
        return this;
    }

    /** Adds up the counts of the rows that share a time, a series and an element, such as those of the sexes. */
    public DataReader sum() {
        sum = true;
        return this;
    }

    /**
     * Says that each row is an increment to the earlier rows for the same time, as in a reporting triangle. This needs
     * {@link #asOf}.
     */
    public DataReader increments() {
        increments = true;
        return this;
    }

    /**
     * Treats the values that share a time as replicate measurements of one quantity, even if their rows differ in
     * another column, such as the sampling site.
     */
    public DataReader replicates() {
        replicates = true;
        return this;
    }

    /** Adds the columns of another file: by time and series if it has times, and otherwise by the columns that both have. */
    public DataReader join(Path file) {
        joins.add(file);
        return this;
    }

    /**
     * Returns the options for reading a file that is given to {@link #join} or {@link #inputs}. Use them where its time
     * column, time format, sheet or encoding cannot be detected.
     */
    public FileOptions optionsOf(Path file) {
        return files.computeIfAbsent(file, unused -> new FileOptions());
    }

    /**
     * Reads an output or an input from only those rows in which {@code column} equals {@code value}. This is for a
     * long-format table that stacks several measures, such as cases and deaths, in one column.
     */
    public DataReader select(String name, String column, String value) {
        elements(
                "--select",
                name,
                Stream.concat(description.outputs().stream(), description.inputs().stream())
                        .toList());
        selected.put(name, new ReadOptions.Selected(column, value));
        return this;
    }

    /** Maps a label that the table uses to an index label of the model. */
    public DataReader label(String ofModel, String ofTable) {
        List<String> known = Stream.of(description.outputs(), description.inputs(), description.parameters())
                .flatMap(List::stream)
                .flatMap(name -> Elements.labels(name).stream())
                .distinct()
                .toList();
        if (!known.contains(ofModel))
            throw new IllegalArgumentException("--label: " + Text.quote(ofModel)
                    + " is not a label of the model; it has " + (known.isEmpty() ? "none" : Text.quote(known)));
        String earlier = labels.put(Elements.key(ofTable), Elements.key(ofModel));
        if (earlier != null && !earlier.equals(Elements.key(ofModel)))
            throw new IllegalArgumentException(
                    "--label: " + Text.quote(ofTable) + " is mapped to two labels of the model");
        return this;
    }

    /**
     * Sets an output's limit of detection. Cells such as 0, {@code ND} and {@code <LOD} are then read as values
     * censored below that limit.
     */
    public DataReader limit(String output, double limit) {
        if (!(limit > 0 && Double.isFinite(limit)))
            throw new IllegalArgumentException("--limit: the limit of " + Text.quote(output) + " must be above 0");
        elements("--limit", output, description.outputs()).forEach(name -> limits.put(name, limit));
        return this;
    }

    /** Adds a mark for a missing value, such as {@code -999}. */
    public DataReader missing(String mark) {
        missing.add(mark.strip());
        return this;
    }

    private static List<String> elements(String option, String name, List<String> known) {
        List<String> meant = known.contains(name) ? List.of(name) : Elements.of(name, known);
        if (meant.isEmpty())
            throw new IllegalArgumentException(
                    option + ": the observer reads no " + Text.quote(name) + "; it reads " + Text.quote(known));
        return meant;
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

    /**
     * Keeps only the rows in which {@code column} equals {@code value}. If this is called several times for one column,
     * a row may match any of the values.
     */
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

    /** Sets the time at which the initial estimate applies: a value of {@code t}, or a date if the table has dates. */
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

    /**
     * Selects a sheet of a workbook. If this is called several times, the sheets are stacked, and an added column
     * {@code sheet} says which sheet each row came from.
     */
    public DataReader sheet(String name) {
        sheets.add(name);
        return this;
    }

    /** Names the encoding of a text, such as {@code Shift_JIS}. */
    public DataReader encoding(String name) {
        encoding = FileOptions.charset(name);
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

    DataSet read(Source source) throws IOException {
        return new DataSet(SeriesTable.read(options(), source.readAs(encoding, sheets), open(joins), open(inputs)));
    }

    /** Finds, from a table's first rows, the columns whose values affect how the whole table is parsed. */
    RowEvidence evidence(Source firstRows, int width) throws IOException {
        return RowEvidence.of(options(), firstRows, width, open(joins), open(inputs));
    }

    private List<ExtraFile> open(List<Path> paths) throws IOException {
        List<ExtraFile> opened = new ArrayList<>();
        for (Path file : paths) opened.add(optionsOf(file).open(kept.source(file.toString())));
        return opened;
    }

    private ReadOptions options() throws IOException {
        if (!Collections.disjoint(cumulative, missingIsZero))
            throw new IllegalArgumentException(
                    "--missing-is-zero cannot be combined with --cumulative, where the next total covers a gap");
        if (lineList && (timeStartsPeriod || !cumulative.isEmpty() || !sincePrevious.isEmpty() || !periods.isEmpty()))
            throw new IllegalArgumentException(
                    "--line-list counts its own periods, so it cannot be combined with --cumulative, --since-previous, --time-starts-period or --period NAME=LENGTH");
        if (increments && asOf.isEmpty())
            throw new IllegalArgumentException(
                    "--increments needs --as-of, for the column that says when each row was published");
        if (!Collections.disjoint(limits.keySet(), missingIsZero)
                || !Collections.disjoint(limits.keySet(), cumulative)
                || (lineList && !limits.isEmpty()))
            throw new IllegalArgumentException(
                    "--limit cannot be combined with --missing-is-zero, --cumulative or --line-list for the same output");
        if (!limits.isEmpty() && missing.stream().anyMatch(mark -> mark.equals("0") || mark.equalsIgnoreCase("ND")))
            throw new IllegalArgumentException(
                    "--limit reads 0 and ND as values under the limit, so --missing cannot name them too");
        Map<String, Double> parameters = new LinkedHashMap<>();
        for (Map.Entry<String, Path> table : tables.entrySet())
            parameters.putAll(
                    ParameterTable.read(Source.of(table.getValue()), table.getKey(), description.parameters()));
        return new ReadOptions(
                description,
                new ReadOptions.Columns(columns, indices, setElsewhere, decimal, eachColumn, selected, labels),
                new ReadOptions.Rows(where, by, first, last, asOf, lineList),
                new ReadOptions.Times(time, timeAs, start, timeStartsPeriod),
                new ReadOptions.Counts(period, periods, cumulative, sincePrevious, missingIsZero),
                new ReadOptions.Cells(missing, limits),
                new ReadOptions.Repeats(sum, increments, replicates),
                parameters);
    }
}
