package org.episcope.estimation.series;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;
import org.episcope.runtime.Description;
import org.jspecify.annotations.Nullable;

/** Applies the rules on periods, gaps, running totals and inputs to the rows of one series. */
final class SeriesBuilder {
    /** A longer step than this many periods is a gap. */
    private static final double LONGEST_STEP = 1.5;

    /** In a longer gap only the last periods get an update each; the observer crosses the rest at once. */
    private static final int MOST_EMPTY_PERIODS = 5_000;

    private static final int REGULAR_GAPS = 3;

    private final ReadOptions options;
    private final Description description;
    private final TimeFormat format;
    private final String file;
    private final SeriesRows rows;
    private final Period period;
    private final boolean readsCounts;
    private final double[] times;
    private final List<String> warnings = new ArrayList<>();

    /** The stretch of time in which each value of a count covers all since the one before it. */
    private record Span(int output, double from, double to) {}

    SeriesBuilder(ReadOptions options, TimeFormat format, String file, SeriesRows rows, @Nullable Period period) {
        this.options = options;
        this.format = format;
        this.file = file;
        this.rows = rows;
        description = options.description();
        readsCounts = IntStream.range(0, description.outputs().size()).anyMatch(description::isCount);
        if (period == null && readsCounts)
            throw error(0, "one row does not show the reporting period; give it with --period");
        this.period = period == null ? new Period(1, 0) : period;
        // A date is the first day of its period, so the last is one day short of the next period's first.
        double lastDay = format.scale() == TimeFormat.Scale.CALENDAR && this.period.mean() >= 1 ? 1 : 0;
        boolean shifted = options.timeStartsPeriod() && format.named() == null;
        times = shifted
                ? Arrays.stream(rows.times())
                        .map(time -> this.period.shift(time, 1) - lastDay)
                        .toArray()
                : rows.times();
    }

    private DataException error(int row, String message) {
        return new DataException(file + ":" + rows.lines()[row] + ": " + message);
    }

    PreparedSeries build() {
        TimeAxis axis = TimeAxis.of(format, description.timeUnit(), times[0], period);
        List<Span> spans = spans();
        double start = start(axis, spans);
        List<double[]> values =
                IntStream.range(0, rows.outputs().size()).mapToObj(this::output).toList();
        List<double[]> inputs =
                IntStream.range(0, rows.inputs().size()).mapToObj(this::input).toList();
        double[] nothing = new double[values.size()];
        Arrays.fill(nothing, Double.NaN);
        List<Step> steps = new ArrayList<>();
        for (int row = 0; row < times.length; row++) {
            double before = row == 0 ? start : times[row - 1];
            for (double at : emptyPeriods(before, times[row])) {
                double share = row == 0 ? 1 : (at - before) / (times[row] - before);
                steps.add(
                        new Step(at, axis.time(at), false, nothing, inputsAt(inputs, row, share), open(spans, at, -1)));
            }
            double[] present = new double[values.size()];
            for (int j = 0; j < present.length; j++) present[j] = values.get(j)[row];
            steps.add(new Step(
                    times[row],
                    axis.time(times[row]),
                    true,
                    present,
                    inputsAt(inputs, row, 1),
                    open(spans, times[row], row)));
        }
        return new PreparedSeries(axis, axis.time(start), steps, parameters(), warnings, description);
    }

    private List<Span> spans() {
        List<Span> spans = new ArrayList<>();
        for (int j = 0; j < rows.outputs().size(); j++) {
            String name = description.outputs().get(j);
            if (!options.cumulative().contains(name) && !options.sincePrevious().contains(name)) continue;
            int[] known = known(rows.outputs().get(j));
            if (known.length < 2) continue;
            // Nothing says when the first count began, so it is taken to cover as many periods as the second.
            int periods = options.cumulative().contains(name)
                    ? 1
                    : (int) Math.max(1, Math.rint((times[known[1]] - times[known[0]]) / period.mean()));
            spans.add(new Span(j, period.shift(times[known[0]], -periods), times[known[known.length - 1]]));
        }
        return spans;
    }

    /** Returns the counts whose period goes on past a time, which is that of a row unless that is -1. */
    private List<Integer> open(List<Span> spans, double at, int row) {
        if (spans.isEmpty()) return List.of();
        return spans.stream()
                .filter(span -> at > span.from() + period.mean() / 2 && at < span.to())
                .map(Span::output)
                .filter(j -> row < 0 || Double.isNaN(rows.outputs().get(j)[row]))
                .toList();
    }

    private static int[] known(double[] values) {
        return IntStream.range(0, values.length)
                .filter(row -> !Double.isNaN(values[row]))
                .toArray();
    }

    private double start(TimeAxis axis, List<Span> spans) {
        if (options.start().isEmpty())
            return spans.stream()
                    .mapToDouble(Span::from)
                    .reduce(readsCounts ? period.shift(times[0], -1) : times[0], Math::min);
        double number = Numbers.parse(options.start(), '.');
        double date = !axis.isDated() ? Double.NaN : format.value().applyAsDouble(options.start());
        if (axis.isDated() && options.start().matches("\\d{4}-\\d\\d-\\d\\d.*"))
            date = axis.valueAt(TimeFormat.dates("").value().applyAsDouble(options.start()));
        double start = Double.isNaN(date) ? axis.origin() + number * axis.unit() : date;
        if (Double.isNaN(start)) {
            throw new IllegalArgumentException("--start " + Text.quote(options.start()) + " must be a number"
                    + (axis.isDated() ? " or a date" : ", as the times are"));
        }
        if (start > times[0] || (readsCounts && start == times[0])) {
            throw error(
                    0,
                    "--start " + options.start() + " must " + (readsCounts ? "be before" : "not be after")
                            + " the first row, which is at " + axis.label(times[0]));
        }
        return start;
    }

    /** Returns the ends of the periods that have no row, counted back from the row that follows them. */
    private double[] emptyPeriods(double before, double row) {
        double periods = (row - before) / period.mean();
        if (periods <= LONGEST_STEP * (1 + 1e-9)) return new double[0];
        int count = (int) Math.min(MOST_EMPTY_PERIODS, Math.ceil(periods - LONGEST_STEP));
        return IntStream.range(0, count)
                .mapToDouble(k -> period.shift(row, k - count))
                .toArray();
    }

    private static double[] inputsAt(List<double[]> inputs, int row, double share) {
        double[] values = new double[inputs.size()];
        for (int i = 0; i < values.length; i++) {
            double[] input = inputs.get(i);
            values[i] = input.length == 0
                    ? Double.NaN
                    : share == 1 ? input[row] : input[row - 1] + share * (input[row] - input[row - 1]);
        }
        return values;
    }

    /** Returns an input with its missing values on the line between their neighbours, or level with the nearest. */
    private double[] input(int index) {
        double[] values = rows.inputs().get(index).clone();
        int[] known = known(values);
        if (known.length == 0 && values.length > 0)
            throw error(0, "the column of input `" + description.inputs().get(index) + "` has no value");
        for (int row = 0, next = 0; row < values.length; row++) {
            if (next < known.length && known[next] == row) {
                next++;
                continue;
            }
            int from = known[Math.max(0, next - 1)];
            int to = known[Math.min(next, known.length - 1)];
            values[row] = from == to
                    ? values[from]
                    : values[from]
                            + (times[row] - times[from]) / (times[to] - times[from]) * (values[to] - values[from]);
        }
        return values;
    }

    private double[] output(int index) {
        String name = description.outputs().get(index);
        double[] values = rows.outputs().get(index).clone();
        if (Arrays.stream(values).allMatch(Double::isNaN)) warnings.add("`" + name + "` has no value in any row");
        if (!description.isCount(index)) return values;
        boolean cumulative = options.cumulative().contains(name);
        if (cumulative) {
            takeDifferences(name, values);
        } else if (looksCumulative(values)) {
            warnings.add("`" + name + "` never falls; if it is a running total, add --cumulative " + name);
        }
        if (!cumulative && !options.sincePrevious().contains(name)) warnOfRegularGaps(name, known(values));
        List<Integer> lines = new ArrayList<>();
        for (int row = 0; row < values.length; row++) {
            if (values[row] < 0) {
                values[row] = Double.NaN;
                if (rows.lines()[row] > 0) lines.add(rows.lines()[row]);
            }
        }
        if (!lines.isEmpty()) {
            warnings.add((cumulative ? "the running total of `" + name + "` falls" : "`" + name + "` is negative")
                    + " on line" + (lines.size() > 1 ? "s " : " ") + Text.list(lines, 20) + " of " + file
                    + "; the count of each such row is taken as missing");
        }
        return values;
    }

    /** Gap after gap of one length is more likely a longer reporting period, such as weekly deaths in a daily table. */
    private void warnOfRegularGaps(String name, int[] known) {
        double before = 0;
        for (int k = 1, run = 0; k < known.length; k++) {
            double periods = Math.rint((times[known[k]] - times[known[k - 1]]) / period.mean());
            run = periods < 2 ? 0 : Math.abs(periods - before) <= 0.12 * periods ? run + 1 : 1;
            before = periods;
            if (run == REGULAR_GAPS) {
                warnings.add("from line " + rows.lines()[known[k - run]] + " of " + file + ", `" + name
                        + "` has a value only every " + Decimals.text(periods)
                        + " periods, and each is read as the count of one. If each covers the time since the one before, add --since-previous "
                        + name);
                return;
            }
        }
    }

    private static boolean looksCumulative(double[] values) {
        double[] known = Arrays.stream(values).filter(value -> value > 0).toArray();
        long falls = IntStream.range(1, known.length)
                .filter(i -> known[i] < known[i - 1])
                .count();
        return known.length >= 30 && falls == 0 && known[known.length - 1] > known[0];
    }

    private void takeDifferences(String name, double[] values) {
        int[] known = known(values);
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

    private Map<String, Double> parameters() {
        Map<String, Double> parameters = new LinkedHashMap<>();
        rows.parameters().forEach((name, column) -> {
            double[] given =
                    Arrays.stream(column).filter(value -> !Double.isNaN(value)).toArray();
            if (given.length == 0) throw error(0, "the column of parameter `" + name + "` is empty in this series");
            if (Arrays.stream(given).anyMatch(value -> value != given[0])) {
                warnings.add("the column of parameter `" + name + "` varies; its earliest value, "
                        + Decimals.text(given[0]) + ", is used");
            }
            parameters.put(name, given[0]);
        });
        return parameters;
    }
}
