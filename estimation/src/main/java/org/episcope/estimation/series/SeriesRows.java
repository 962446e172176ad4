package org.episcope.estimation.series;

import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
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
}
