package org.episcope.estimation;

import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.table.CsvText;
import org.episcope.estimation.table.Decimals;
import org.episcope.estimation.table.Text;
import org.episcope.estimation.time.Clock;
import org.jspecify.annotations.Nullable;

/** The result of a run: a row for each row of the series and of the forecast, with the columns that the command prints. */
public final class Estimates {
    final Readout readout;
    final Clock clock;
    final List<Step> steps = new ArrayList<>();
    final List<double[]> rows = new ArrayList<>();
    final List<String> warnings = new ArrayList<>();
    final List<Check> checks = new ArrayList<>();

    /** The parameters' values in this run. */
    final double[] parameters;

    boolean isSmoothed;
    int forecastRows;

    @Nullable
    String failure;

    private final List<String> columns;

    Estimates(Readout readout, Clock clock, double[] parameters) {
        this.readout = readout;
        this.clock = clock;
        this.parameters = parameters;
        columns = readout.columns();
    }

    /** Returns the names of the columns after {@code time}. */
    public List<String> columns() {
        return columns;
    }

    /** Returns the number of rows, those of the forecast included. */
    public int size() {
        return rows.size();
    }

    /** Returns how many rows at the end are the forecast. */
    public int forecastRows() {
        return forecastRows;
    }

    /** Returns a row's {@code t}. */
    public double time(int row) {
        return steps.get(row).time();
    }

    /** Returns a row's time as it is printed: an ISO date, or {@code t}. */
    public String label(int row) {
        return clock.label(steps.get(row).at());
    }

    /** Returns a column's values; NaN where a value is missing or undefined. */
    public double[] column(String name) {
        int index = columns.indexOf(name);
        if (index < 0)
            throw new IllegalArgumentException("there is no column `" + name + "`; there are " + Text.quote(columns));
        return rows.stream().mapToDouble(row -> row[index]).toArray();
    }

    /** Returns how well each output was predicted; nothing unless the observer is a filter. */
    public List<Check> checks() {
        return List.copyOf(checks);
    }

    /** Returns what a reader of these estimates should know. */
    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** Returns why the run stopped early, if it did. The rows before that are kept. */
    public Optional<String> failure() {
        return Optional.ofNullable(failure);
    }

    /** Returns the CSV header, after the columns that name a series. */
    public String csvHeader(List<String> groupColumns) {
        return CsvText.header(Stream.of(groupColumns, List.of("time"), columns)
                .flatMap(List::stream)
                .toList());
    }

    /** Returns the rows as CSV, each after the cells that name the series. Guaranteed bounds are rounded outwards. */
    public String csvRows(List<String> group) {
        String prefix = group.stream().map(name -> CsvText.cell(name) + ",").collect(Collectors.joining());
        RoundingMode[] rounding =
                IntStream.range(0, columns.size()).mapToObj(readout::rounding).toArray(RoundingMode[]::new);
        StringBuilder text = new StringBuilder(rows.size() * (prefix.length() + 12 * (columns.size() + 1)));
        for (int r = 0; r < rows.size(); r++) {
            text.append(prefix).append(label(r));
            double[] row = rows.get(r);
            for (int c = 0; c < row.length; c++) Decimals.append(text.append(','), row[c], rounding[c]);
            text.append('\n');
        }
        return text.toString();
    }
}
