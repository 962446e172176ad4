package org.episcope.estimation.series;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The numbers of one series as the file has them, in time order, with NaN where one is missing.
 *
 * @param times the values of the time column
 * @param lines the line of each row in the file; 0 for a row that is not in it, such as one from an earlier file
 * @param inputs the values of each input; an empty array for an input that has no column
 * @param ranges the censored and replicated values, for which {@code outputs} has only a placeholder
 */
@SuppressWarnings("ArrayRecordComponent") // Millions of numbers, never compared as a whole.
public record SeriesRows(
        double[] times,
        int[] lines,
        List<double[]> outputs,
        List<double[]> inputs,
        Map<String, double[]> parameters,
        SortedMap<Place, List<Range>> ranges,
        List<String> warnings) {
    /** One output at one value of the time column. */
    public record Place(int output, double time) {}

    /**
     * Creates rows with no warnings and no censored or replicated values. Those can be added to {@link #ranges}
     * afterwards.
     */
    public SeriesRows(
            double[] times,
            int[] lines,
            List<double[]> outputs,
            List<double[]> inputs,
            Map<String, double[]> parameters) {
        this(
                times,
                lines,
                outputs,
                inputs,
                parameters,
                new TreeMap<>(Comparator.comparingInt(Place::output).thenComparingDouble(Place::time)),
                new ArrayList<>());
    }

    /**
     * Copies the warnings of {@code other}, and its ranges at the times that this object has, and returns this object.
     */
    private SeriesRows withDetailsOf(SeriesRows other) {
        other.ranges.forEach((place, own) -> {
            if (Arrays.binarySearch(times, place.time + 0.0) >= 0) ranges.put(place, own);
        });
        other.warnings.stream()
                .filter(warning -> !warnings.contains(warning))
                .toList()
                .forEach(warnings::add);
        return this;
    }

    /** Returns the times, and then every other column. */
    public List<double[]> columns() {
        return Stream.of(List.of(times), outputs, inputs, parameters.values())
                .flatMap(Collection::stream)
                .toList();
    }

    /**
     * Returns these rows followed by later ones. The first {@code shared} of the later rows are not appended, because
     * they repeat the rows here from index {@code first} on.
     */
    public SeriesRows followedBy(SeriesRows later, int first, int shared) {
        BinaryOperator<double[]> join = (head, tail) -> DoubleStream.concat(
                        Arrays.stream(head), Arrays.stream(tail).skip(shared))
                .toArray();
        BinaryOperator<List<double[]>> joinAll = (heads, tails) -> IntStream.range(0, heads.size())
                .mapToObj(c -> join.apply(heads.get(c), tails.get(c)))
                .toList();
        double[] allTimes = join.apply(times, later.times);
        int[] allLines = new int[allTimes.length];
        System.arraycopy(later.lines, 0, allLines, first, later.lines.length);
        Map<String, double[]> allParameters = new LinkedHashMap<>(parameters);
        later.parameters.forEach((name, column) -> allParameters.merge(name, column, join));
        return new SeriesRows(
                        allTimes,
                        allLines,
                        joinAll.apply(outputs, later.outputs),
                        joinAll.apply(inputs, later.inputs),
                        allParameters)
                .withDetailsOf(this)
                .withDetailsOf(later);
    }

    /** Returns the rows up to a time. */
    public SeriesRows upTo(double last) {
        int size = (int) Arrays.stream(times).filter(time -> time <= last).count();
        return with(Arrays.copyOf(times, size), Arrays.copyOf(lines, size), column -> Arrays.copyOf(column, size));
    }

    /** Returns a copy with an empty row added at each time in {@code more} that has no row yet. */
    public SeriesRows withTimes(double[] more) {
        double[] all = Doubles.union(List.of(times, more));
        int[] positions = Arrays.stream(times)
                .mapToInt(time -> Arrays.binarySearch(all, time + 0.0))
                .toArray();
        int[] allLines = new int[all.length];
        for (int row = 0; row < positions.length; row++) allLines[positions[row]] = lines[row];
        return gathered(all, allLines, positions);
    }

    /**
     * Returns a copy on new times, in which row i moves to index {@code positions[i]}. If several rows move to one
     * index, the last value that is not missing is kept.
     */
    SeriesRows gathered(double[] newTimes, int[] newLines, int[] positions) {
        return with(newTimes, newLines, column -> {
            double[] moved = new double[newTimes.length];
            Arrays.fill(moved, Double.NaN);
            for (int row : Doubles.known(column)) moved[positions[row]] = column[row];
            return moved;
        });
    }

    private SeriesRows with(double[] newTimes, int[] newLines, UnaryOperator<double[]> change) {
        Map<String, double[]> changed = new LinkedHashMap<>(parameters);
        changed.replaceAll((name, column) -> change.apply(column));
        return new SeriesRows(
                        newTimes,
                        newLines,
                        outputs.stream().map(change).toList(),
                        inputs.stream()
                                .map(column -> column.length == 0 ? column : change.apply(column))
                                .toList(),
                        changed)
                .withDetailsOf(this);
    }

    /** Returns these rows and those of a later table, whose values replace the ones here. */
    public SeriesRows revisedBy(SeriesRows later) {
        SeriesRows all = withTimes(later.times);
        SeriesRows news = later.withTimes(times);
        List<double[]> columns = all.columns();
        List<double[]> revisions = news.columns();
        for (int c = 1; c < columns.size(); c++) {
            for (int row : Doubles.known(revisions.get(c)))
                columns.get(c)[row] = revisions.get(c)[row];
        }
        System.arraycopy(news.lines, 0, all.lines, 0, all.lines.length);
        all.ranges
                .keySet()
                .removeIf(place ->
                        !Double.isNaN(news.outputs.get(place.output)[Arrays.binarySearch(all.times, place.time)]));
        return all.withDetailsOf(later);
    }

    /** Returns these rows with the columns that another table gives, at the times of both. */
    SeriesRows joinedWith(SeriesRows other) {
        double[] valued = Doubles.union(Stream.concat(other.outputs.stream(), other.inputs.stream())
                .map(column -> Doubles.timesOf(column, other.times))
                .toList());
        SeriesRows all = withTimes(valued);
        UnaryOperator<double[]> moved = column -> {
            double[] own = new double[all.times.length];
            Arrays.fill(own, Double.NaN);
            for (int row : Doubles.known(column))
                own[Arrays.binarySearch(all.times, other.times[row] + 0.0)] = column[row];
            return own;
        };
        BinaryOperator<List<double[]>> either = (own, theirs) -> IntStream.range(0, own.size())
                .mapToObj(c ->
                        Doubles.known(theirs.get(c)).length > 0 || (own.get(c).length == 0 && theirs.get(c).length > 0)
                                ? moved.apply(theirs.get(c))
                                : own.get(c))
                .toList();
        other.parameters.forEach((name, column) -> all.parameters.put(
                name,
                DoubleStream.generate(() -> Arrays.stream(Doubles.present(column))
                                .findFirst()
                                .orElse(Double.NaN))
                        .limit(all.times.length)
                        .toArray()));
        return new SeriesRows(
                        all.times,
                        all.lines,
                        either.apply(all.outputs, other.outputs),
                        either.apply(all.inputs, other.inputs),
                        all.parameters)
                .withDetailsOf(all)
                .withDetailsOf(other);
    }
}
