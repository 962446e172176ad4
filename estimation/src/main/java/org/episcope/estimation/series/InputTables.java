package org.episcope.estimation.series;

import java.io.IOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;
import org.episcope.runtime.Description;
import org.jspecify.annotations.Nullable;

/**
 * The tables of {@code --inputs}, which give inputs at their own times. A table that has the {@code --by} columns gives
 * each series its own inputs.
 */
public final class InputTables {
    private final Description description;
    private final List<RowTable> tables = new ArrayList<>();
    private final List<SeriesFinder> finders = new ArrayList<>();
    private final Set<String> inputs = new HashSet<>();
    private final Map<ColumnRoles, ExtraFile> files = new LinkedHashMap<>();

    /** Finds the tables' columns. */
    public InputTables(ReadOptions options, List<ExtraFile> sources) throws IOException {
        description = options.description();
        for (ExtraFile file : sources) {
            Header header = ColumnRoles.header(options, file.source(), ColumnRoles.Purpose.INPUTS, file.timeColumns());
            ColumnRoles roles = ColumnRoles.ofExtra(options, header, ColumnRoles.Purpose.INPUTS, file.timeColumns());
            for (String input : roles.inputs.keySet()) {
                if (!inputs.add(input))
                    throw header.error("input `" + input + "` is in an earlier table of --inputs too");
            }
            files.put(roles, file);
        }
    }

    /** Reads the rows of the tables, given the time scale of the main table, and returns this object. */
    public InputTables load(TimeFormat.Scale ofData) throws IOException {
        for (Map.Entry<ColumnRoles, ExtraFile> file : files.entrySet()) {
            tables.add(new RowTable(
                    file.getKey(), detector -> file.getValue().format(detector, file.getKey().options, ofData)));
            finders.add(new SeriesFinder(tables.get(tables.size() - 1)));
        }
        return this;
    }

    /** Returns the inputs that have a column. */
    Set<String> inputs() {
        return inputs;
    }

    /** Returns 1 January of the year of the earliest date, if there are dates. */
    public Optional<LocalDate> newYear() {
        return tables.stream()
                .filter(table -> table.format.scale() != TimeFormat.Scale.NUMBERS)
                .map(table -> TimeAxis.newYear(table.format.scale(), table.times(row -> true)[0]))
                .min(Comparator.naturalOrder());
    }

    /** Returns a summary of how each table was read. */
    public List<String> summaries() {
        return tables.stream()
                .map(table -> Text.quote(table.roles.inputs.keySet()) + " from "
                        + table.table.header().source().name() + " (" + String.join("; ", TableSummary.reading(table))
                        + ")")
                .toList();
    }

    private Stream<String> emptyColumns(RowTable table) {
        return table.roles.inputs.keySet().stream()
                .filter(input -> IntStream.range(0, table.size())
                        .allMatch(series -> Doubles.known(table.rows(series, Double.POSITIVE_INFINITY)
                                                .inputs()
                                                .get(description.inputs().indexOf(input)))
                                        .length
                                == 0))
                .map(SeriesBuilder::emptyInput);
    }

    /** Returns warnings about how the tables were read. */
    public List<String> warnings() {
        return tables.stream()
                .flatMap(table -> Stream.concat(TableSummary.warnings(table).stream(), emptyColumns(table))
                        .map(warning -> table.table.header().source().name() + ": " + warning))
                .toList();
    }

    /**
     * Returns the timetable of each input for one series.
     *
     * @param group the series' value in each {@code --by} column
     * @param zero the date of the row at {@code t} = 0, if there is one
     * @param period the length of a row's period in units of {@code t}, which is used if a table has a single row
     * @param published the time of the last publication to use
     */
    public Map<String, Timetable> timetables(
            Map<String, String> group, @Nullable LocalDate zero, double period, double published) {
        Map<String, Timetable> timetables = new LinkedHashMap<>();
        for (int k = 0; k < tables.size(); k++) {
            RowTable table = tables.get(k);
            Header header = table.table.header();
            if (zero == null && table.format.scale() != TimeFormat.Scale.NUMBERS) {
                throw header.error(
                        "these inputs have dates, but neither the data nor the model do; give the model a line such as `time "
                                + description.timeUnit() + " from 2020-01-01`");
            }
            int series = finders.get(k)
                    .find(group)
                    .orElseThrow(() -> header.error("there are no inputs for " + Text.quote(group.values())));
            SeriesRows rows = table.rows(series, published);
            Period spacing = Spacing.of(rows.times(), table.format);
            if (spacing == null) spacing = table.format.named();
            if (spacing == null)
                spacing = new Period(
                        period
                                * table.axis(zero, new Period(1, 0), rows.times())
                                        .unit(),
                        0);
            for (String input : table.roles.inputs.keySet()) {
                int index = description.inputs().indexOf(input);
                if (Doubles.known(rows.inputs().get(index)).length > 0) {
                    timetables.put(input, Timetable.of(table, rows, index, table.axis(zero, spacing, rows.times())));
                }
            }
        }
        return timetables;
    }
}
