package org.episcope.runtime.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.episcope.runtime.Configurable;
import org.jspecify.annotations.Nullable;

/**
 * Warns when a factor outside a count, such as {@code rho} in {@code rho * count(onset)}, changes during the count's
 * period. The whole count is multiplied by the factor's value at the row, which may not be what the modeller meant.
 */
public final class ChangingFactors {
    /**
     * The threshold for a warning: the factor's mean absolute difference from its value at the row, relative to its
     * size.
     */
    private static final double MUCH = 0.1;

    private static final int SAMPLES = 14;

    private final @Nullable Parameters owner;
    private final List<Integer> outputs;
    private final boolean[] isReported;

    /** Takes a model or an observer. Nothing is known of the factors in one that was not generated. */
    public ChangingFactors(Configurable watched) {
        owner = watched instanceof Parameters generated ? generated : null;
        outputs = owner == null ? List.of() : owner.layout.model.time().factorOutputs();
        isReported = new boolean[watched.description().outputs().size()];
    }

    /** Checks an output's period that has just ended. It returns a warning at most once for each output. */
    public Optional<String> check(int output, double from, double to, Supplier<String> row) {
        if (owner == null || isReported[output] || !outputs.contains(output) || !(to > from)) return Optional.empty();
        if (isWeeklyPattern(output, from, to)) return Optional.empty();
        double[] signals = owner.signals.clone();
        double[] atRow = new double[outputs.size()];
        owner.inputs.layForRow(to, owner.calendar);
        owner.computeCountFactors(to, atRow);
        double[] within = new double[atRow.length];
        double[] distances = new double[atRow.length];
        double[] sizes = Arrays.stream(atRow).map(Math::abs).toArray();
        for (int sample = 0; sample < SAMPLES; sample++) {
            double time = from + (to - from) * (sample + 0.5) / SAMPLES;
            owner.inputs.lay(time);
            owner.computeCountFactors(time, within);
            for (int k = 0; k < atRow.length; k++) {
                distances[k] += Math.abs(within[k] - atRow[k]) / SAMPLES;
                sizes[k] = Math.max(sizes[k], Math.abs(within[k]));
            }
        }
        System.arraycopy(signals, 0, owner.signals, 0, signals.length);
        for (int k = 0; k < atRow.length; k++)
            isReported[output] |= outputs.get(k) == output && distances[k] > MUCH * sizes[k];
        return isReported[output]
                ? Optional.of(
                        "a factor on the count in `" + owner.layout.outputs().get(output)
                                + "` changes within the period that ends at " + row.get()
                                + ", but the whole count gets its value at the row. To weigh each case at its own time, move the factor inside, as in `count(share * infection)`")
                : Optional.empty();
    }

    /**
     * Returns whether a daily count has a day-of-week factor. Such a count is meant to take its own day's factor, so it
     * needs no warning.
     */
    private boolean isWeeklyPattern(int output, double from, double to) {
        return Math.abs((to - from) / day() - 1) < 1e-6
                && Arrays.equals(factorsAt(to), factorsAt(to + 7 * day()))
                && variesInWeek(output, to);
    }

    /**
     * Returns whether an output may differ between the days of a week. It returns false only if the output has
     * day-of-week factors on its count and they are equal on all seven days.
     */
    public boolean dependsOnWeekday(int output, double time) {
        return !outputs.contains(~output) || variesInWeek(~output, time);
    }

    private boolean variesInWeek(int output, double time) {
        double[] first = factorsAt(time);
        for (int later = 1; later < 7; later++) {
            double[] own = factorsAt(time + later * day());
            for (int k = 0; k < own.length; k++) {
                if (own[k] != first[k] && outputs.get(k) == output) return true;
            }
        }
        return false;
    }

    private double day() {
        return 1 / TimeLayout.days(Objects.requireNonNull(owner).layout.timeUnit());
    }

    private double[] factorsAt(double time) {
        double[] factors = new double[outputs.size()];
        Objects.requireNonNull(owner).computeCountFactors(time - 1e-6 * day(), factors);
        return factors;
    }
}
