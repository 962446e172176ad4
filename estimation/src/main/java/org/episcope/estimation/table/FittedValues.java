package org.episcope.estimation.table;

import java.io.IOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.TimeCell;
import org.episcope.estimation.time.TimeFormat;

/**
 * A table written by a fit. It holds either estimates, in the columns {@code parameter} and {@code estimate}, or
 * posterior draws, with a column for each parameter. The first columns may identify a series, and a row in which they
 * are empty applies to every series.
 */
public final class FittedValues {
    private static final int MOST_ROWS = 5_000_000;

    private final Header header;
    private final int nameColumn;
    private final List<Row> rows = new ArrayList<>();

    private record Row(long line, List<String> cells) {}

    /** Reads the whole table. */
    public FittedValues(Source source) throws IOException {
        header = Header.find(source, List.of("parameter", "estimate"), List.of());
        nameColumn = header.column("parameter").orElse(-1);
        header.sheet().read(line -> {
            if (line.number() <= header.line() || line.width() == 0 || line.isComment()) return true;
            if (rows.size() == MOST_ROWS)
                throw header.error("a table of fitted values may have " + MOST_ROWS + " rows at most");
            rows.add(new Row(
                    line.number(),
                    IntStream.range(0, header.names().size())
                            .mapToObj(line::cell)
                            .toList()));
            return true;
        });
    }

    private boolean holdsDraws() {
        return nameColumn < 0;
    }

    /**
     * Returns the names that have a value for any series. In a table of draws, {@code isKnown} distinguishes the
     * model's names from the columns that identify a series.
     */
    public Set<String> names(Predicate<String> isKnown) {
        return (holdsDraws()
                        ? header.names().stream().filter(isKnown)
                        : rows.stream().map(row -> row.cells().get(nameColumn)))
                .collect(Collectors.toSet());
    }

    /**
     * Returns each name's estimate for one series, as a number in Java's format or an ISO date. The map {@code series}
     * has the series' value in each column that identifies it.
     */
    public Map<String, String> values(Map<String, String> series) {
        Map<String, String> values = new LinkedHashMap<>();
        if (holdsDraws()) return values;
        int estimate = header.require("estimate", "");
        for (Row row : rowsOf(
                series,
                IntStream.range(0, Math.min(nameColumn, estimate)).boxed().toList())) {
            String cell = row.cells().get(estimate);
            double value = number(cell);
            boolean isDate = Double.isNaN(value)
                    && TimeCell.of(cell)
                            .filter(time -> time.form() == TimeCell.Form.DATE)
                            .isPresent();
            double day = isDate ? TimeFormat.dates("").value().applyAsDouble(cell) : Double.NaN;
            if (Double.isNaN(value) && Double.isNaN(day))
                throw error(row, estimate, "a number or a date such as 2020-03-23");
            values.put(
                    row.cells().get(nameColumn),
                    isDate ? LocalDate.ofEpochDay((long) Math.floor(day)).toString() : Double.toString(value));
        }
        return values;
    }

    /** Returns the draws for a series; none if the table holds estimates. */
    public List<Map<String, Double>> draws(Map<String, String> series, Predicate<String> isKnown) {
        if (!holdsDraws()) return List.of();
        List<String> names = header.names();
        int first = IntStream.range(0, names.size())
                .filter(c -> isKnown.test(names.get(c)))
                .findFirst()
                .orElse(names.size());
        if (first == names.size() || rows.isEmpty())
            throw header.error(
                    "there is no column `parameter`, as `fit` prints, and no column of draws for a parameter of this model");
        return rowsOf(series, IntStream.range(0, first).boxed().toList()).stream()
                .map(row -> {
                    Map<String, Double> draw = new LinkedHashMap<>();
                    for (int c = first; c < names.size(); c++) {
                        double value = number(row.cells().get(c));
                        if (!Double.isFinite(value)) throw error(row, c, "a number");
                        draw.put(names.get(c), value);
                    }
                    return draw;
                })
                .toList();
    }

    /**
     * Returns a column's name without the apostrophe that was added to stop a spreadsheet from reading it as a formula.
     */
    private String columnName(int column) {
        return header.names().get(column).replaceFirst("^'(?=[-=+@])", "");
    }

    private double number(String cell) {
        return Numbers.parse(cell, header.sheet().separator() != ',' && !cell.contains(".") ? ',' : '.');
    }

    private DataException error(Row row, int column, String wanted) {
        return new DataException(header.source().name() + ":" + row.line() + ": column `"
                + header.names().get(column) + "`: " + Text.quote(row.cells().get(column)) + " is not " + wanted);
    }

    /**
     * Returns the rows that apply to a series. It is an error if they hold several sets of values that differ in an
     * identifying column for which the series has no value.
     */
    private List<Row> rowsOf(Map<String, String> series, List<Integer> labels) {
        Predicate<Row> isShared =
                row -> labels.stream().allMatch(c -> row.cells().get(c).isEmpty());
        List<Integer> known =
                labels.stream().filter(c -> series.containsKey(columnName(c))).toList();
        List<Row> kept = rows.stream()
                .filter(isShared.or(row -> known.stream().allMatch(c -> {
                    String name = series.get(columnName(c));
                    return row.cells().get(c).equals(name) || row.cells().get(c).equals("'" + name);
                })))
                .toList();
        if (kept.stream().allMatch(isShared) && !rows.stream().allMatch(isShared))
            throw header.error("it has no values for this series");
        boolean repeats = holdsDraws()
                ? kept.stream()
                                .map(row ->
                                        labels.stream().map(row.cells()::get).toList())
                                .distinct()
                                .count()
                        > 1
                : kept.stream()
                                .map(row -> row.cells().get(nameColumn))
                                .distinct()
                                .count()
                        < kept.size();
        if (repeats && known.size() < labels.size()) {
            String column = header.names()
                    .get(labels.stream()
                            .filter(c -> !known.contains(c))
                            .findFirst()
                            .orElseThrow());
            throw header.error("it has values for each " + Text.quote(column) + "; choose with --by " + column
                    + " or --where " + column + "=NAME");
        }
        return kept;
    }
}
