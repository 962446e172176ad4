package org.episcope.estimation.series;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.episcope.estimation.text.Elements;
import org.episcope.runtime.Description;

/**
 * How to read a table. A string option that the user did not give is empty.
 *
 * @param description the observer that will receive the series
 * @param tables the parameter values that were read with {@code --table}
 */
public record ReadOptions(
        Description description,
        Columns columns,
        Rows rows,
        Times times,
        Counts counts,
        Cells cells,
        Repeats repeats,
        Map<String, Double> tables) {
    public ReadOptions {
        tables = ordered(tables);
    }

    /**
     * Which column holds what.
     *
     * @param named the column that the user named for an output, an input or a parameter
     * @param indices the column that the user named for an index
     * @param setElsewhere the parameters that are set by other means, and so are not read from a column with their name
     * @param decimal the decimal mark, or 0 to detect it
     * @param eachIsSeries whether each column of numbers is a series
     * @param selected the rows of each output or input, in a table that has a row for each time and measure
     * @param labels maps a label of the table to a label of the model, both normalised by {@link Elements#key}
     */
    public record Columns(
            Map<String, String> named,
            Map<String, String> indices,
            Set<String> setElsewhere,
            char decimal,
            boolean eachIsSeries,
            Map<String, Selected> selected,
            Map<String, String> labels) {
        public Columns {
            named = Map.copyOf(named);
            indices = ordered(indices);
            setElsewhere = Set.copyOf(setElsewhere);
            selected = ordered(selected);
            labels = ordered(labels);
        }
    }

    /** Selects the rows in which a column has a given value. */
    public record Selected(String column, String value) {}

    /**
     * How special cells are interpreted.
     *
     * @param missing additional codes for a missing value
     * @param limits the limit of detection of each output that has one
     */
    public record Cells(SortedSet<String> missing, Map<String, Double> limits) {
        public Cells {
            missing = Collections.unmodifiableSortedSet(new TreeSet<>(missing));
            limits = ordered(new TreeMap<>(limits));
        }
    }

    /**
     * How several rows with the same time are interpreted.
     *
     * @param areStrata whether they are strata, whose counts are added up
     * @param areIncrements whether a later publication adds to the earlier ones instead of replacing them
     * @param areReplicates whether they are replicate measurements of one quantity, even if they differ in some other
     *     column
     */
    public record Repeats(boolean areStrata, boolean areIncrements, boolean areReplicates) {
        static final Repeats NONE = new Repeats(false, false, false);
    }

    /**
     * Which rows make a series.
     *
     * @param where for a column, the values of the rows to keep, both as given and folded
     * @param by the columns that tell series apart
     * @param asOf the column that says when a row was published
     * @param areCases whether each row is one case
     */
    public record Rows(
            Map<String, Set<String>> where, List<String> by, String first, String last, String asOf, boolean areCases) {
        public Rows {
            Map<String, Set<String>> conditions = new LinkedHashMap<>();
            where.forEach((column, values) -> conditions.put(column, Set.copyOf(values)));
            where = ordered(conditions);
            by = List.copyOf(by);
        }
    }

    /**
     * What the times mean.
     *
     * @param columns the time columns, with commas between them
     * @param form the format of the times
     * @param start when the initial estimate holds
     * @param startsPeriod whether a row's time is the first day of its period
     */
    public record Times(String columns, String form, String start, boolean startsPeriod) {}

    /**
     * What the counts cover.
     *
     * @param period the reporting period of all outputs
     * @param periods those of single counts and counted inputs
     * @param cumulative the counts that are running totals
     * @param sincePrevious the counts that cover all the time since their previous value
     * @param missingIsZero the counts that are 0 where they are not given
     */
    public record Counts(
            String period,
            Map<String, String> periods,
            SortedSet<String> cumulative,
            SortedSet<String> sincePrevious,
            SortedSet<String> missingIsZero) {
        public Counts {
            periods = ordered(new TreeMap<>(periods));
            cumulative = Collections.unmodifiableSortedSet(new TreeSet<>(cumulative));
            sincePrevious = Collections.unmodifiableSortedSet(new TreeSet<>(sincePrevious));
            missingIsZero = Collections.unmodifiableSortedSet(new TreeSet<>(missingIsZero));
        }

        /** Returns the period that the user gave for an output. */
        String periodOf(String output) {
            return periods.getOrDefault(output, period);
        }

        /** Returns whether each value of a count covers all the time since the one before. */
        boolean isUnbroken(String output) {
            return cumulative.contains(output) || sincePrevious.contains(output);
        }
    }

    /** Returns the options for tables of inputs that go with no data. */
    public static ReadOptions forInputs(Description description, Map<String, String> columns, Times times) {
        return new ReadOptions(
                description,
                new Columns(columns, Map.of(), Set.of(), (char) 0, false, Map.of(), Map.of()),
                new Rows(Map.of(), List.of(), "", "", "", false),
                times,
                new Counts("", Map.of(), new TreeSet<>(), new TreeSet<>(), new TreeSet<>()),
                new Cells(new TreeSet<>(), Map.of()),
                Repeats.NONE,
                Map.of());
    }

    /** Returns the form in which a cell is compared with the model's labels. */
    String labelOf(String cell) {
        String key = Elements.key(cell);
        return columns.labels().getOrDefault(key, key);
    }

    boolean readsCounts() {
        return IntStream.range(0, description.outputs().size()).anyMatch(description::isCount);
    }

    /**
     * Returns an unmodifiable copy that keeps the map's order, because messages and state files depend on that order.
     */
    private static <V> Map<String, V> ordered(Map<String, V> map) {
        return Collections.unmodifiableMap(new LinkedHashMap<>(map));
    }
}
