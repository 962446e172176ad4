package org.episcope.estimation.series;

import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The numbers of one series as the file has them, in time order, with NaN where one is missing.
 *
 * @param times the values of the time column
 * @param lines 0 for a row that only an earlier file had
 * @param inputs empty for an input that has no column
 */
@SuppressWarnings("ArrayRecordComponent") // Millions of numbers, never compared as a whole.
public record SeriesRows(
        double[] times, int[] lines, List<double[]> outputs, List<double[]> inputs, Map<String, double[]> parameters) {
    /** Returns the times, and then every other column. */
    public List<double[]> columns() {
        return Stream.of(List.of(times), outputs, inputs, parameters.values())
                .flatMap(Collection::stream)
                .toList();
    }

    /** Appends later rows, of which the first {@code shared} repeat those from {@code first} on here. */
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
                allParameters);
    }

    /** Returns the rows up to a time. */
    public SeriesRows upTo(double last) {
        int size = (int) Arrays.stream(times).filter(time -> time <= last).count();
        return with(Arrays.copyOf(times, size), Arrays.copyOf(lines, size), column -> Arrays.copyOf(column, size));
    }

    /** Returns a copy that has an empty row at each of some times that had none. */
    public SeriesRows withTimes(double[] more) {
        double[] all = Doubles.union(List.of(times, more));
        int[] positions = Arrays.stream(times)
                .mapToInt(time -> Arrays.binarySearch(all, time + 0.0))
                .toArray();
        int[] allLines = new int[all.length];
        for (int row = 0; row < positions.length; row++) allLines[positions[row]] = lines[row];
        return gathered(all, allLines, positions);
    }

    /** Moves each row to a position among other times. Where several meet, the last value counts. */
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
                changed);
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
        return all;
    }
}
