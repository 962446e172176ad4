package org.episcope.estimation.run;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.episcope.estimation.Check;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.Description;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.observer.PopulationLimits;

/** Diagnoses the problems in the data or the initial estimates that can make a filter fit poorly, and warns of them. */
final class MisfitCauses {
    /**
     * The estimated total of the compartments is considered to have grown when it exceeds its initial value by this
     * factor.
     */
    private static final double GROWN = 1.1;

    private static final int FEWEST_TO_JUDGE_SMOOTHNESS = 20;

    private final Observer observer;
    private final PopulationLimits limits;
    private final RunResult result;
    private final Description description;

    /**
     * For each count, how much its largest possible total has risen since the start, through births, loss of immunity
     * and background reports.
     */
    private final double[] renewed;

    MisfitCauses(Observer observer, PopulationLimits limits, RunResult result) {
        this.observer = observer;
        this.limits = limits;
        this.result = result;
        description = observer.description();
        renewed = new double[description.outputs().size()];
    }

    void recordStep(double duration, double[] values) {
        for (int j = 0; j < renewed.length; j++) {
            if (!description.isCount(j)) continue;
            renewed[j] += duration * Math.max(0, limits.renewalRate(j));
            if (!Double.isNaN(values[j])) renewed[j] += Math.max(0, limits.background(j));
        }
    }

    private double[] values(int output) {
        int column = result.columns().output(output);
        double[] values = new double[result.rows().size()];
        int count = 0;
        for (double[] row : result.rows()) {
            if (!Double.isNaN(row[column])) values[count++] = row[column];
        }
        return Arrays.copyOf(values, count);
    }

    /** Warns of each cause that it finds, and returns for each output whether one of them explains a poor fit. */
    boolean[] warn(List<Check> checks) {
        boolean[] explained = new boolean[renewed.length];
        boolean tooMany = false;
        for (int j = 0; j < explained.length; j++) {
            double[] values = values(j);
            boolean isImpossible = warnOfTooManyCases(j, values);
            tooMany |= isImpossible;
            explained[j] = isImpossible || warnOfFractions(j, values) || warnOfSmoothing(j, values, checks.get(j));
        }
        if (!tooMany) warnOfGrownTotal();
        return explained;
    }

    private boolean warnOfTooManyCases(int output, double[] values) {
        double most = limits.mostCounted(output) + renewed[output];
        double sum = 0;
        for (double value : values) sum += value;
        if (!(sum > most)) return false;
        double noise = Math.sqrt(Arrays.stream(values)
                .map(value -> limits.noiseVariance(output, value))
                .sum());
        if (!(sum > 1.05 * most + 3 * noise)) return false;
        result.warn(
                "`" + description.outputs().get(output) + "` adds up to " + brief(sum)
                        + ", but the population and the reporting share can give " + brief(most)
                        + " at most. The model's population is too small for these cases: check the size of the population, the share that is reported, and that the column is not a running total");
        return true;
    }

    private boolean warnOfFractions(int output, double[] values) {
        if (!limits.countsPeople(output)
                || Arrays.stream(values).anyMatch(value -> value > 1)
                || Arrays.stream(values).filter(value -> value > 0 && value < 1).count() < 3) return false;
        result.warn(
                "`" + description.outputs().get(output)
                        + "` is never above 1 and not whole, so it looks like fractions, but its noise is that of a count of people, under which such values say almost nothing. Give it as counts, or use `~ lognormal(s)` or `~ normal(s)`");
        return true;
    }

    /**
     * Warns if a series looks smoothed, and returns whether it does. The squared second differences of a smoothed
     * series are far smaller than its reporting noise implies. That is also true of a series that just has less noise
     * than the model states, so the differences at lags 1 and 3 are compared. Their mean squares are about equal for
     * independent noise, in the ratio 1 to 3 for a moving average, and 1 to 81 for an exact solution of the model.
     */
    private boolean warnOfSmoothing(int output, double[] values, Check check) {
        if (values.length < FEWEST_TO_JUDGE_SMOOTHNESS || !limits.countsPeople(output)) return false;
        double near = bending(output, values, 1);
        if (!(near < 0.08)) return false;
        double far = bending(output, values, 3);
        boolean isAveraged = near > 0.04 * far && near < 0.6 * far && near > 2 * rounding(output, values);
        if (!(isAveraged || (!check.fits() && check.inside() >= 0.9 * check.rows()))) return false;
        result.warn(
                "`" + description.outputs().get(output)
                        + "` looks smoothed, as by a moving average: it scatters far less than its noise says. The filter takes each row as fresh evidence, so its estimates lag, and their intervals mislead. Use the raw counts if you can");
        return true;
    }

    /**
     * Returns the mean squared second difference at a lag, relative to its expectation under the reporting noise alone.
     */
    private double bending(int output, double[] values, int lag) {
        return overNoise(output, values, lag, i -> Math.pow(values[i - lag] - 2 * values[i] + values[i + lag], 2) / 6);
    }

    /** Returns the part of {@link #bending} that rounding to whole numbers would cause by itself. */
    private double rounding(int output, double[] values) {
        return overNoise(output, values, 1, i -> values[i] % 1 == 0 ? 1.0 / 12 : 0);
    }

    private double overNoise(int output, double[] values, int lag, IntToDoubleFunction variance) {
        double sum = 0;
        int count = 0;
        for (int i = lag; i < values.length - lag; i++) {
            double level = (values[i - lag] + values[i] + values[i + lag]) / 3;
            if (level < 5) continue;
            sum += variance.applyAsDouble(i) / limits.noiseVariance(output, level);
            count++;
        }
        return count < FEWEST_TO_JUDGE_SMOOTHNESS - 2 * lag ? Double.NaN : sum / count;
    }

    /**
     * Warns if the estimated total of the compartments grows although no flow enters them. The usual cause is an
     * initial estimate with no {@code sd}: the default is half its value, which lets the filter add people who do not
     * exist.
     */
    private void warnOfGrownTotal() {
        List<Description.Flow> flows = description.flows();
        if (flows.isEmpty() || flows.stream().anyMatch(flow -> flow.source() < 0)) return;
        int[] compartments = flows.stream()
                .flatMapToInt(flow -> IntStream.of(flow.source(), flow.target()))
                .filter(state -> state >= 0)
                .distinct()
                .toArray();
        double[] starts = IntStream.range(0, description.states().size())
                .mapToDouble(i -> observer.initial(description.states().get(i)))
                .toArray();
        double first = Arrays.stream(compartments).mapToDouble(i -> starts[i]).sum();
        int largest = Arrays.stream(compartments)
                .boxed()
                .max(Comparator.comparingDouble(i -> starts[i]))
                .orElseThrow();
        boolean isDefault = limits.hasDefaultDeviation(largest);
        double most = grownTotal(compartments, first, largest, isDefault ? 1 : 2);
        if (most == 0) return;
        String name = "`" + description.states().get(largest) + "`";
        result.warn("the estimated compartments grow to " + brief(most) + " in all, but began with " + brief(first)
                + ", and no flow brings any in. "
                + (isDefault
                        ? "The cause is the default `sd` of " + name
                                + ", which is half its value, and it spoils a fit too. If the population is known, give "
                                + name + " `sd 0`, or state a `total`"
                        : "If that total is known, state it with `total`, or give " + name + " a smaller `sd`"));
    }

    /**
     * Returns the largest estimated total that is well above the initial total, or 0 if there is none. An excess is put
     * down to noise if it is within {@code uncertainties} times the lower half-width of the largest compartment's 95%
     * interval.
     */
    private double grownTotal(int[] compartments, double first, int largest, double uncertainties) {
        int stride = result.columns().stride();
        double most = 0;
        for (double[] row : result.rows()) {
            double total = 0;
            for (int i : compartments) total += row[i * stride];
            double uncertainty = row[largest * stride] - row[largest * stride + 1];
            if (total > GROWN * first && total - first > uncertainties * uncertainty) most = Math.max(most, total);
        }
        return most;
    }

    private static String brief(double value) {
        return Decimals.text(Decimals.round(value, 3));
    }
}
