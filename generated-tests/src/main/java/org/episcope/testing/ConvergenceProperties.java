package org.episcope.testing;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.OutputEstimates;

/** The property that high-gain and Luenberger observers share: they converge from a wrong initial estimate. */
public abstract class ConvergenceProperties extends ObserverProperties {
    private static final int MOST_ROWS = 10_000;
    private static final int CLOSER = 20;
    private static final int CLOSE_ROWS = 20;

    /** The longest useful convergence time, as a multiple of the model's shortest time scale. */
    private static final int LONGEST = 1_000;

    ConvergenceProperties(Supplier<? extends Model> models, Supplier<? extends Observer> observers) {
        super(models, observers);
    }

    /** Returns the longest time between rows that the observer's own speed allows. */
    double longestSpacing(Observer observer) {
        return Double.POSITIVE_INFINITY;
    }

    /** Returns advice for the user whose observer does not converge. */
    abstract String remedy();

    static int[] corrected(Observer observer) {
        return Indices.array(
                Capabilities.of(observer, OutputEstimates.class).orElseThrow().correctedStates());
    }

    /**
     * Checks that the gap between an observer started up to 4% from the truth and one started at the truth shrinks by a
     * factor of 20 on the same data. Convergence from further away depends on the tuning.
     *
     * <p>A run is inconclusive, and is skipped, if either observer coasts (stops correcting its estimate), if the true
     * states leave their ranges first, if convergence takes over 1,000 times the model's shortest time scale, or if the
     * model without data converges about as fast.
     */
    @Property(seed = "8", tries = 3)
    public void convergesWhereTheStateCanBeSeen(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        Observer wrong = wronglyStarted(scenario, 0.1);
        Observer right = scenario.started(scenario.configured(observers.get()), scenario.start);
        double spacing = Math.min(5 * scenario.spacing, longestSpacing(right));
        Truth truth = Truth.of(scenario.model(), right.description(), spacing, MOST_ROWS);
        Gaps gaps = new Gaps(corrected(right), truth.scales());
        double[] wrongStart =
                scenario.states.stream().mapToDouble(wrong::initial).toArray();
        double limit = gaps.sum(wrong::estimate, right::estimate) / CLOSER;
        int close = 0;
        for (int row = 0; row < truth.size(); row++) {
            wrong.update(truth.time(row), truth.values().get(row));
            right.update(truth.time(row), truth.values().get(row));
            if (row > 0 && (wrong.isCoasting() || right.isCoasting()))
                throw Scenario.unmet("the observer coasts at t = " + right.time() + ", before it has converged");
            double[] state = truth.states().get(row);
            double gap = gaps.sum(wrong::estimate, right::estimate);
            close = gap <= limit && !gaps.isClampedAway(right, state) ? close + 1 : 0;
            if (close < CLOSE_ROWS) continue;
            if (truth.time(row) > LONGEST * 10 * scenario.spacing) {
                throw Scenario.unmet("the observer converges only by t = " + right.time() + ", over " + LONGEST
                        + " of the model's shortest time scale; try " + remedy());
            }
            Truth unaided =
                    Truth.of(scenario.started(scenario.model(), wrongStart), right.description(), truth.time(row), 1);
            if (unaided.size() > 1 && gaps.sum(i -> unaided.states().get(1)[i], i -> state[i]) <= 2 * gap) {
                throw Scenario.unmet(
                        "the model without data forgets its initial estimate as fast as the observer does; try "
                                + remedy());
            }
            return;
        }
        if (truth.size() <= MOST_ROWS)
            throw Scenario.unmet("the model's own solution leaves its ranges before the observer has converged");
        int worst = gaps.widest(wrong::estimate, right::estimate);
        throw new AssertionError("from two initial estimates, `" + scenario.states.get(worst) + "` is "
                + wrong.estimate(worst) + " and " + right.estimate(worst) + " at t = " + right.time()
                + ", where the truth is " + truth.states().get(MOST_ROWS)[worst] + ". The gaps come to "
                + gaps.sum(wrong::estimate, right::estimate) + " of the states' sizes, and the limit is " + limit + ", "
                + scenario + ". Try " + remedy() + ", or an `ekf`");
    }

    /** Measures how far apart two estimates of some states are, each in units of its own size. */
    private static final class Gaps {
        private final int[] states;
        private final double[] scales;

        Gaps(int[] states, double[] scales) {
            this.states = states;
            this.scales = scales;
        }

        private double of(int state, IntToDoubleFunction one, IntToDoubleFunction other) {
            return Math.abs(one.applyAsDouble(state) - other.applyAsDouble(state)) / scales[state];
        }

        double sum(IntToDoubleFunction one, IntToDoubleFunction other) {
            return Arrays.stream(states).mapToDouble(i -> of(i, one, other)).sum();
        }

        int widest(IntToDoubleFunction one, IntToDoubleFunction other) {
            return Arrays.stream(states)
                    .boxed()
                    .max(Comparator.comparingDouble(i -> of(i, one, other)))
                    .orElseThrow();
        }

        /**
         * Returns whether an estimate is clamped to an end of its range, away from the truth. Two estimates that have
         * diverged can be clamped to the same end, and that must not count as convergence.
         */
        boolean isClampedAway(Observer observer, double[] truth) {
            return Arrays.stream(states).anyMatch(i -> {
                String name = observer.description().states().get(i);
                return of(i, observer::estimate, k -> truth[k]) > 0.01
                        && (observer.estimate(i) == observer.minimum(name)
                                || observer.estimate(i) == observer.maximum(name));
            });
        }
    }
}
