package org.episcope.estimation.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.Candidate;
import org.episcope.estimation.text.Elements;
import org.episcope.estimation.text.Text;

/**
 * The times of the rows in a plan, and which outputs each candidate measures at each. All candidates use the same
 * times, so that they are evaluated on identical simulated outbreaks.
 */
final class Timeline {
    private static final int MOST_ROWS = 5_000;

    final double[] times;

    private final double until;
    private final double every;
    private final List<String> outputs;
    private final List<Candidate> candidates;

    Timeline(double until, double every, List<String> outputs, List<Candidate> candidates) {
        this.until = until;
        this.every = every;
        this.outputs = outputs;
        this.candidates = candidates;
        List<Double> all = new ArrayList<>(regular(every));
        all.add(until);
        for (Candidate candidate : candidates) {
            Stream.concat(candidate.times().keySet().stream(), candidate.periods().keySet().stream())
                    .forEach(name -> elements("output", name, outputs));
            IntStream.range(0, outputs.size()).forEach(j -> all.addAll(ends(candidate, j)));
        }
        double[] sorted = all.stream().mapToDouble(time -> time).sorted().toArray();
        times = IntStream.range(0, sorted.length)
                .filter(k -> k == 0 || !isSame(sorted[k], sorted[k - 1]))
                .mapToDouble(k -> sorted[k])
                .toArray();
    }

    /**
     * Returns the known names that match a name: the name itself, or the elements of an array. Throws if there are
     * none.
     */
    static List<String> elements(String what, String name, List<String> known) {
        List<String> found = known.contains(name) ? List.of(name) : Elements.of(name, known);
        if (found.isEmpty())
            throw new IllegalArgumentException(
                    "there is no " + what + " " + Text.quote(name) + "; the observer has " + Text.quote(known));
        return found;
    }

    private boolean isSame(double a, double b) {
        return Math.abs(a - b) <= 1e-9 * until;
    }

    private List<Double> regular(double period) {
        if (!(period > 0 && period <= until * (1 + 1e-9) && until / period <= MOST_ROWS))
            throw new IllegalArgumentException(
                    "the time between measurements must be above 0 and at most the last time, for " + MOST_ROWS
                            + " rows at most");
        return IntStream.rangeClosed(1, (int) (until / period + 1e-9))
                .mapToObj(k -> k * period)
                .toList();
    }

    private <T> List<T> about(int output, Map<String, T> byName) {
        String name = outputs.get(output);
        return Stream.of(name, Elements.array(name))
                .distinct()
                .filter(byName::containsKey)
                .map(byName::get)
                .toList();
    }

    private List<Double> measured(Candidate candidate, int output) {
        if (candidates.stream()
                .allMatch(any -> about(output, any.times()).isEmpty()
                        && about(output, any.periods()).isEmpty())) return regular(every);
        List<Double> measured = new ArrayList<>();
        about(output, candidate.periods()).forEach(period -> measured.addAll(regular(period)));
        about(output, candidate.times()).forEach(measured::addAll);
        if (!measured.stream().allMatch(time -> time > 0 && time <= until * (1 + 1e-9)))
            throw new IllegalArgumentException("the times of candidate " + Text.quote(candidate.name())
                    + " must be above 0 and at most the last time");
        return measured;
    }

    /**
     * Returns the times at which an output's counting periods end. One ends at each measurement. Another ends one
     * regular period before each one-off measurement, so that the measurement covers only that period.
     */
    private List<Double> ends(Candidate candidate, int output) {
        List<Double> ends = new ArrayList<>(measured(candidate, output));
        about(output, candidate.times()).stream()
                .flatMap(List::stream)
                .map(time -> time - every)
                .filter(time -> time > 1e-9 * until)
                .forEach(ends::add);
        return ends;
    }

    private boolean[][] table(IntFunction<List<Double>> ofOutput) {
        boolean[][] table = new boolean[times.length][outputs.size()];
        for (int j = 0; j < outputs.size(); j++) {
            for (double time : ofOutput.apply(j)) {
                int found = Arrays.binarySearch(times, time - 2e-9 * until);
                table[found < 0 ? -found - 1 : found][j] = true;
            }
        }
        return table;
    }

    /** Returns, for each row and output, whether there is a value. */
    boolean[][] hasValue(Candidate candidate) {
        return table(j -> measured(candidate, j));
    }

    /** Returns, for each row and output, whether a period ends there. */
    boolean[][] endsPeriod(Candidate candidate) {
        return table(j -> ends(candidate, j));
    }
}
