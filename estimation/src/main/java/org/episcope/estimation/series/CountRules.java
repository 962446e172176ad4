package org.episcope.estimation.series;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;

/**
 * Converts the column of one counted output into counts that do not overlap. It handles running totals, rolling sums
 * and negative values, and warns of what it changed or found suspicious.
 */
final class CountRules {
    private static final int REGULAR_GAPS = 3;

    /** When the neighbouring counts are at least this large, a zero or a doubling is rarely due to chance. */
    private static final double LARGE = 20;

    private static final int FEWEST_TO_JUDGE_A_TOTAL = 30;

    private final String name;
    private final RowTable table;
    private final SeriesRows rows;
    private final TimeAxis axis;
    private final Period period;
    private final List<String> warnings;
    private final double[] values;

    /** The rows whose value is only a placeholder for a censored range. */
    private final List<Integer> censored;

    /** Prepares the rules for the output with index {@code output}, whose reporting period is {@code period}. */
    CountRules(RowTable table, SeriesRows rows, int output, TimeAxis axis, Period period, List<String> warnings) {
        this.table = table;
        this.rows = rows;
        this.axis = axis;
        this.period = period;
        this.warnings = warnings;
        name = table.roles.options.description().outputs().get(output);
        values = rows.outputs().get(output).clone();
        censored = rows.ranges().keySet().stream()
                .filter(place -> place.output() == output)
                .map(place -> Arrays.binarySearch(rows.times(), place.time()))
                .toList();
    }

    OutputColumn apply() {
        ReadOptions.Counts options = table.roles.options.counts();
        boolean isTotal = options.cumulative().contains(name);
        OutputColumn.Cover cover = OutputColumn.Cover.UNBROKEN;
        if (isTotal) {
            censored.forEach(row -> values[row] = Double.NaN);
            warnOf(
                    censored,
                    "the running total of `" + name + "` is censored",
                    "; each such total is taken as missing, and the next one covers its period");
            dropDips();
        } else if (!table.roles.isLineList()) {
            warnIfTotal();
        }
        if (!options.isUnbroken(name)) {
            boolean isGiven = !options.periodOf(name).isEmpty();
            cover = isGiven && dropOverlaps() ? OutputColumn.Cover.WINDOW : OutputColumn.Cover.PERIOD;
            int before = warnings.size();
            boolean hasGaps = Spacing.gapEnds(Doubles.timesOf(values, rows.times()), period).length > 0;
            if (cover == OutputColumn.Cover.PERIOD && hasGaps) warnOfGaps();
            if (cover == OutputColumn.Cover.PERIOD && warnings.size() == before) warnOfBlanks();
            if (cover == OutputColumn.Cover.PERIOD && hasGaps && warnings.size() == before) warnOfCatchingUp();
        }
        int[] known = Doubles.known(values);
        double[] times = table.endsOfPeriods(Doubles.at(rows.times(), known), period);
        if (isTotal) takeDifferences(known);
        dropNegatives(isTotal);
        warnOfZeros(known);
        // With --since-previous, the first value has no predecessor to mark the start of its period. It is assumed to
        // cover as long as the second value.
        int periods = options.sincePrevious().contains(name) && !isTotal && times.length > 1
                ? (int) Math.max(1, Math.rint((times[1] - times[0]) / period.mean()))
                : 1;
        return new OutputColumn(
                period,
                cover,
                times,
                Doubles.at(values, known),
                times.length == 0 ? Double.NaN : period.shift(times[0], -periods));
    }

    /**
     * Returns whether the values are a rolling sum, because they are closer together than their period. If so, it keeps
     * only the last value and, counting back from there, those that do not overlap.
     */
    private boolean dropOverlaps() {
        double[] times = Doubles.timesOf(values, rows.times());
        if (times.length < 2) return false;
        double usual = Period.usualStep(times);
        boolean overlaps = usual < 0.85 * period.mean()
                || Spacing.steps(times).anyMatch(step -> step <= period.mean() / Period.LONGEST_STEP);
        if (!overlaps) return false;
        double slack = Math.min(0.25 * usual, 0.02 * period.mean());
        double free = Double.POSITIVE_INFINITY;
        int dropped = 0;
        for (int row = values.length - 1; row >= 0; row--) {
            if (Double.isNaN(values[row])) continue;
            if (rows.times()[row] <= free + slack) {
                free = period.shift(rows.times()[row], -1);
            } else {
                values[row] = Double.NaN;
                dropped++;
            }
        }
        warnings.add("`" + name + "` has values closer than its period of " + axis.describe(period)
                + ", so it is read as a rolling sum: counted back from the last, " + (times.length - dropped)
                + " that do not overlap are used, and " + dropped + " are left out");
        return true;
    }

    /**
     * Marks as missing the values in a temporary dip of a running total, such as the 12 in 100, 12, 130. A total that
     * falls and then jumps back to its earlier level was mistyped or incomplete in between. After a real correction, it
     * climbs back in steps that are small compared with the fall.
     */
    private void dropDips() {
        int[] known = Doubles.known(values);
        List<Integer> dips = new ArrayList<>();
        for (int k = 1; k < known.length - 1; k++) {
            double earlier = values[known[k - 1]];
            double lowest = earlier;
            double leap = 0;
            int back = k;
            for (; back < known.length && values[known[back]] < earlier; back++) {
                lowest = Math.min(lowest, values[known[back]]);
                leap = back + 1 < known.length ? values[known[back + 1]] - values[known[back]] : 0;
            }
            if (back == k || back == known.length || leap < (earlier - lowest) / 2) continue;
            for (; k < back; k++) {
                values[known[k]] = Double.NaN;
                dips.add(known[k]);
            }
        }
        warnOf(
                dips,
                "the running total of `" + name + "` falls",
                ", and a later report undoes that; each such total is taken as missing");
    }

    private void takeDifferences(int[] known) {
        if (known.length == 0) return;
        for (int k = known.length - 1; k > 0; k--) values[known[k]] -= values[known[k - 1]];
        double following = Arrays.stream(known)
                .skip(1)
                .limit(7)
                .mapToDouble(row -> values[row])
                .max()
                .orElse(Double.POSITIVE_INFINITY);
        if (values[known[0]] > Math.max(10 * following, 50)) {
            warnings.add("the running total of `" + name + "` starts at " + Decimals.text(values[known[0]])
                    + ", far more than a period's count; counting starts from there");
            values[known[0]] = Double.NaN;
        }
    }

    private void dropNegatives(boolean isTotal) {
        warnOf(
                blankNegatives(),
                isTotal ? "the running total of `" + name + "` falls" : "`" + name + "` is negative",
                "; the count of each such row is taken as missing");
    }

    private List<Integer> blankNegatives() {
        List<Integer> negative = new ArrayList<>();
        for (int row = 0; row < values.length; row++) {
            if (!(values[row] < 0)) continue;
            negative.add(row);
            values[row] = Double.NaN;
        }
        return negative;
    }

    private void warnOf(List<Integer> found, String what, String remedy) {
        if (found.isEmpty()) return;
        Header header = table.table.header();
        if (header.timesAcross()) {
            warnings.add(what + " at "
                    + Text.list(
                            found.stream()
                                    .map(row -> axis.label(rows.times()[row]))
                                    .toList(),
                            20) + remedy);
            return;
        }
        List<String> lines = found.stream()
                .map(row -> rows.lines()[row])
                .filter(line -> line > 0)
                .map(header::lineName)
                .toList();
        if (!lines.isEmpty())
            warnings.add(what + " on line" + (lines.size() > 1 ? "s " : " ") + Text.list(lines, 20) + " of "
                    + header.source().name() + remedy);
    }

    /**
     * Warns if the values look like a running total. A total falls only at an occasional correction, whereas a count
     * per period falls repeatedly once it has passed its peak.
     */
    private void warnIfTotal() {
        if (fallsOften()) return;
        double[] known = Arrays.stream(values).filter(value -> value > 0).toArray();
        int[] falls = IntStream.range(1, known.length)
                .filter(i -> known[i] < known[i - 1])
                .toArray();
        boolean areCorrections = falls.length <= known.length / 12
                && IntStream.range(2, falls.length).noneMatch(k -> falls[k] - falls[k - 2] == 2);
        if (known.length >= FEWEST_TO_JUDGE_A_TOTAL
                && areCorrections
                && known[known.length - 1] > known[0]
                && known[known.length - 1] >= known[known.length * 3 / 4]) {
            warnings.add("`" + name + "` " + (falls.length == 0 ? "never" : "hardly ever")
                    + " falls; if it is a running total, add --cumulative " + name);
        }
    }

    private boolean fallsOften() {
        int falls = 0;
        double before = 0;
        for (double value : values) {
            if (!(value > 0)) continue;
            if (value < before && ++falls > values.length / 12) return true;
            before = value;
        }
        return false;
    }

    /**
     * Warns of successive gaps of the same length. They suggest a longer reporting period, as when daily reports become
     * weekly.
     */
    private void warnOfGaps() {
        int[] known = Doubles.known(values);
        double before = 0;
        for (int k = 1, run = 0; k < known.length; k++) {
            double periods = Math.rint((rows.times()[known[k]] - rows.times()[known[k - 1]]) / period.mean());
            run = periods < 2 ? 0 : Math.abs(periods - before) <= 0.12 * periods ? run + 1 : 1;
            before = periods;
            if (run == REGULAR_GAPS) {
                Header header = table.table.header();
                warnings.add("from line " + header.lineName(rows.lines()[known[k - run]]) + " of "
                        + header.source().name() + ", `" + name
                        + "` has a value only every " + Decimals.text(periods)
                        + " periods, and each is read as the count of one. If each covers the time since the one before, add --since-previous "
                        + name);
                return;
            }
        }
    }

    /**
     * Warns if values roughly double after most gaps. Such values probably include the cases of the gap, as a Monday's
     * report includes the weekend.
     */
    private void warnOfCatchingUp() {
        int[] known = Doubles.known(values);
        int gaps = 0;
        int doubled = 0;
        for (int k = 1; k < known.length - 1; k++) {
            if (!Spacing.isGap(rows.times()[known[k - 1]], rows.times()[known[k]], period)) continue;
            double usual = (values[known[k - 1]] + values[known[k + 1]]) / 2;
            if (usual >= LARGE) gaps++;
            if (usual >= LARGE && values[known[k]] > 1.8 * usual) doubled++;
        }
        if (doubled >= REGULAR_GAPS && doubled > gaps / 2) {
            warnings.add("`" + name + "` is far higher after " + doubled
                    + " of its gaps. If each value covers the time since the one before, add --since-previous " + name);
        }
    }

    /**
     * Warns of three or more zeros in a row between large counts. A filter may treat them as noise or as a real
     * decline, so the warning is given here, independently of the model.
     */
    private void warnOfZeros(int[] known) {
        List<String> runs = new ArrayList<>();
        for (int from = 1, to; from < known.length; from = to + 1) {
            to = from;
            while (to < known.length && values[known[to]] == 0) to++;
            if (to - from >= 3 && to < known.length && values[known[from - 1]] >= LARGE && values[known[to]] >= LARGE)
                runs.add("from " + axis.label(rows.times()[known[from]]) + " to "
                        + axis.label(rows.times()[known[to - 1]]));
        }
        if (!runs.isEmpty()) {
            warnings.add("`" + name + "` is 0 " + Text.list(runs, 5)
                    + ", between large counts. If nothing was reported then, leave those cells empty; and if the next value holds the backlog, add --since-previous "
                    + name);
        }
    }

    /** Warns if small counts are often missing and never 0, which suggests that the table omits its zeros. */
    private void warnOfBlanks() {
        double[] times = Doubles.timesOf(values, rows.times());
        if (times.length == 0) return;
        double[] all = rows.times();
        double periods = Math.rint((all[all.length - 1] - all[0]) / period.mean()) + 1;
        if (periods - times.length < Math.max(3, 0.2 * periods)) return;
        double least = Arrays.stream(values).filter(value -> value >= 0).min().orElse(0);
        if (least >= 1 && least <= 2) {
            warnings.add("`" + name + "` is missing in " + Decimals.text(periods - times.length) + " of "
                    + Decimals.text(periods) + " periods and is never 0; if those had no cases, add --missing-is-zero "
                    + name);
        }
    }
}
