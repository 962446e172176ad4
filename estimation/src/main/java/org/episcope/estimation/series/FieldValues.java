package org.episcope.estimation.series;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.episcope.estimation.text.Text;

/**
 * Computes one field's value at each time of a series. Several rows for one time are combined as revisions, increments,
 * strata or replicates.
 */
final class FieldValues {
    /**
     * The value at each time. For a censored or replicated value it is only a placeholder, and {@link #ranges} has the
     * data.
     */
    final double[] numbers;

    /** The censored and replicated values, keyed by the index of their time. */
    final Map<Integer, List<Range>> ranges = new TreeMap<>();

    final List<String> warnings = new ArrayList<>();

    /** What the field's values are. */
    enum Kind {
        COUNT,
        LEVEL,
        COUNTED_INPUT,
        INPUT,
        PARAMETER
    }

    private final RowTable table;
    private final ReadOptions options;
    private final Field field;
    private final String name;
    private final Kind kind;
    private final double limit;
    private final boolean isAdded;
    private final boolean hasZeros;

    /**
     * For each time that has a value, the number of rows of each stratum. The next map holds one example row of each
     * stratum, for messages.
     */
    private final Map<Integer, Map<Integer, Integer>> present = new TreeMap<>();

    private final Map<Integer, Integer> examples = new TreeMap<>();
    private final List<Integer> blanks = new ArrayList<>();

    /**
     * Reads the field's values.
     *
     * @param rows the rows of the series, sorted by time and then by publication
     * @param firsts the index in {@code rows} at which each time begins, followed by the number of rows
     */
    FieldValues(RowTable table, Field field, String name, Kind kind, int[] rows, int[] firsts) {
        this.table = table;
        this.field = field;
        this.name = name;
        this.kind = kind;
        options = table.roles.options;
        limit = options.cells().limits().getOrDefault(name, Double.NaN);
        isAdded = options.repeats().areStrata()
                && (kind == Kind.COUNT || kind == Kind.COUNTED_INPUT)
                && field.column() != Field.CASES;
        hasZeros = options.counts().missingIsZero().contains(name);
        boolean isPlain = field.isHere()
                && field.column() != Field.CASES
                && field.labels().isEmpty()
                && firsts.length - 1 == rows.length
                && !table.cells.hasRanges(field.column())
                && Double.isNaN(limit)
                && !hasZeros
                && !isAdded;
        numbers = isPlain ? table.cells.numbers(field.column(), rows) : new double[firsts.length - 1];
        for (int k = 0; !isPlain && k < numbers.length; k++) {
            List<Range> values = field.isHere() ? at(k, Arrays.copyOfRange(rows, firsts[k], firsts[k + 1])) : List.of();
            numbers[k] = values.isEmpty()
                    ? Double.NaN
                    : values.get(values.size() - 1).middle();
            if (values.size() > 1 || values.stream().anyMatch(value -> !value.isExact())) ranges.put(k, values);
        }
        if (isAdded && !hasZeros) warnOfStrata(rows, firsts);
    }

    private List<Range> at(int time, int[] rows) {
        if (field.column() == Field.CASES)
            return List.of(Range.exactly((double)
                    Arrays.stream(rows).filter(row -> table.selects(field, row)).count()));
        Map<Integer, List<Integer>> standing = new LinkedHashMap<>();
        Map<Integer, Integer> absent = new LinkedHashMap<>();
        for (int row : rows) {
            if (!table.selects(field, row)
                    || (options.repeats().areStrata() && table.strata().isTotal(row))) continue;
            int stratum = isAdded ? table.strata().of(row) : 0;
            if (read(row).isEmpty()) absent.put(stratum, row);
            else stand(standing.computeIfAbsent(stratum, unused -> new ArrayList<>()), row);
        }
        absent.keySet().removeAll(standing.keySet());
        absent.values().removeIf(row -> hasZeros && table.cells.isBlank(field.column(), row));
        if (standing.isEmpty()) return hasZeros && !absent.isEmpty() ? List.of(Range.UNKNOWN) : List.of();
        List<Range> values = standing.values().stream()
                .flatMap(List::stream)
                .map(row -> read(row).orElseThrow())
                .toList();
        if (kind == Kind.LEVEL) return values;
        if (kind == Kind.INPUT || (kind == Kind.COUNTED_INPUT && !isAdded)) return values.subList(0, 1);
        if (kind == Kind.PARAMETER) return List.of(parameter(values));
        Range sum = values.stream().reduce(Range::plus).orElseThrow();
        if (!isAdded) return List.of(sum);
        Map<Integer, Integer> counts = new HashMap<>();
        standing.forEach((stratum, own) -> {
            examples.putIfAbsent(stratum, own.get(0));
            counts.put(stratum, options.repeats().areIncrements() ? 1 : own.size());
        });
        absent.keySet().forEach(stratum -> counts.put(stratum, Integer.MAX_VALUE));
        present.put(time, counts);
        blanks.addAll(absent.values());
        return List.of(absent.isEmpty() || kind != Kind.COUNT ? sum : new Range(sum.low(), Double.POSITIVE_INFINITY));
    }

    private Optional<Range> read(int row) {
        if (kind == Kind.COUNT)
            return table.cells.range(field.column(), row, limit).map(Range::ofCount);
        if (kind == Kind.LEVEL) return table.cells.range(field.column(), row, limit);
        return table.cells.isGiven(field.column(), row)
                ? Optional.of(Range.exactly(table.cells.number(field.column(), row)))
                : Optional.empty();
    }

    /**
     * Adds a row to the rows currently in force for its stratum. A row from a later publication replaces them, unless
     * publications are increments.
     */
    private void stand(List<Integer> standing, int row) {
        int last = standing.isEmpty() ? -1 : standing.get(standing.size() - 1);
        if (last >= 0 && table.publications.of(row) > table.publications.of(last)) {
            if (!(options.repeats().areIncrements() && kind == Kind.COUNT)) standing.clear();
        } else if (last >= 0 && !mayRepeat(last, row)) {
            throw table.repeatedTime(
                    last,
                    row,
                    options.repeats().areStrata() && kind != Kind.COUNT
                            ? ". --sum adds counts only, and `" + name + "` is none"
                            : "");
        }
        standing.add(row);
    }

    private boolean mayRepeat(int earlier, int row) {
        return switch (kind) {
            case COUNT -> isAdded;
            case LEVEL -> options.repeats().areReplicates() || !table.strata().differ(earlier, row);
            case COUNTED_INPUT, INPUT -> isAdded || read(earlier).equals(read(row));
            case PARAMETER -> true;
        };
    }

    /**
     * Returns a parameter's value from the rows of one time. With {@code --sum}, values that differ between strata are
     * added up, as their populations would be. Otherwise the last value is used.
     */
    private Range parameter(List<Range> values) {
        if (!options.repeats().areStrata() || values.stream().distinct().count() == 1)
            return values.get(values.size() - 1);
        if (warnings.isEmpty())
            warnings.add(
                    "`" + name
                            + "` differs between the rows that --sum adds up, so it is added up too; if it is not a population or other amount, give it with --set");
        return values.stream().reduce(Range::plus).orElseThrow();
    }

    private void warnOfStrata(int[] rows, int[] firsts) {
        Map<Integer, Integer> usual = new HashMap<>();
        Map<Integer, Map<Integer, Integer>> tallies = new HashMap<>();
        present.values()
                .forEach(counts ->
                        counts.forEach((stratum, count) -> tallies.computeIfAbsent(stratum, unused -> new TreeMap<>())
                                .merge(count, 1, Integer::sum)));
        examples.keySet()
                .forEach(stratum -> usual.put(
                        stratum,
                        Collections.max(
                                        tallies.getOrDefault(stratum, Map.of(1, 1))
                                                .entrySet(),
                                        Map.Entry.comparingByValue())
                                .getKey()));
        List<String> lacking = new ArrayList<>();
        List<String> doubled = new ArrayList<>();
        present.forEach((time, counts) -> {
            String when = table.table.time().text(rows[firsts[time]]);
            examples.entrySet().stream()
                    .filter(example ->
                            counts.getOrDefault(example.getKey(), 0) < usual.getOrDefault(example.getKey(), 0)
                                    && usual.getOrDefault(example.getKey(), 0) < Integer.MAX_VALUE)
                    .findFirst()
                    .ifPresent(example -> lacking.add(table.strata().name(example.getValue()) + " at " + when));
            examples.entrySet().stream()
                    .filter(example ->
                            counts.getOrDefault(example.getKey(), 0) > usual.getOrDefault(example.getKey(), 0)
                                    && counts.getOrDefault(example.getKey(), 0) < Integer.MAX_VALUE)
                    .findFirst()
                    .ifPresent(example -> doubled.add(table.strata().name(example.getValue()) + " at " + when));
        });
        if (!lacking.isEmpty())
            warnings.add("--sum: at " + Text.count(lacking.size(), "time") + " a stratum of `" + name
                    + "` has no row, and adds nothing: " + Text.list(lacking, 3)
                    + ". If such rows are left out because they are 0, add --missing-is-zero " + name);
        if (!doubled.isEmpty())
            warnings.add("--sum: at " + Text.count(doubled.size(), "time") + " `" + name
                    + "` has more rows than usual, and all are added: " + Text.list(doubled, 3));
        if (!blanks.isEmpty())
            warnings.add("--sum: a stratum of `" + name + "` has no value on "
                    + (blanks.size() == 1 ? "line " : "lines ")
                    + Text.list(
                            blanks.stream()
                                    .map(row -> table.table.header().lineName(table.table.line(row)))
                                    .toList(),
                            8)
                    + (kind == Kind.COUNT
                            ? ", so the sum of the others is taken as a lower bound there"
                            : ", and adds nothing"));
    }
}
