package org.episcope.testing;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.Inspection;

/** What the observers that estimate a point share: they forget their first guess. */
public abstract class ConvergenceProperties extends ObserverProperties {
    private static final int MOST_ROWS = 10_000;

    ConvergenceProperties(Supplier<? extends Model> models, Supplier<? extends Observer> observers) {
        super(models, observers);
    }

    /** Returns the time between rows that suits the observer's speed. */
    abstract double spacing(Observer observer, Scenario scenario);

    /**
     * Given the same rows, an observer started up to 4% off the truth comes 20 times closer to one started on it. From
     * further off, that depends on the tuning. The precondition is that the state can be seen, so a run in which either one
     * coasts, or the truth leaves its ranges, proves nothing and passes.
     */
    @Property(seed = "8", tries = 3)
    public void convergesWhereTheStateCanBeSeen(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        Observer wrong = wronglyStarted(scenario, 0.1);
        Observer right = scenario.started(scenario.configured(observers.get()), scenario.start);
        Truth truth = Truth.of(scenario.model(), right.description(), spacing(right, scenario), MOST_ROWS);
        double[] scales = truth.scales();
        int[] corrected = Inspection.table(right, "corrected");
        DoubleSupplier distance = () -> Arrays.stream(corrected)
                .mapToDouble(i -> Math.abs(wrong.estimate(i) - right.estimate(i)) / scales[i])
                .sum();
        double first = distance.getAsDouble();
        int close = 0;
        for (int row = 0; row < truth.size() && close < 20; row++) {
            wrong.update(truth.time(row), truth.values().get(row));
            right.update(truth.time(row), truth.values().get(row));
            if (row > 0 && (wrong.isCoasting() || right.isCoasting())) return;
            // Two estimates that have run away are clamped to the same end of a range, and that is no agreement.
            double[] state = truth.states().get(row);
            boolean clamped = Arrays.stream(corrected)
                    .anyMatch(i -> Math.abs(right.estimate(i) - state[i]) > 0.01 * scales[i]
                            && (right.estimate(i) == right.minimum(scenario.states.get(i))
                                    || right.estimate(i) == right.maximum(scenario.states.get(i))));
            close = !clamped && distance.getAsDouble() <= first / 20 ? close + 1 : 0;
        }
        if (close < 20 && truth.size() > MOST_ROWS) {
            throw new AssertionError("two first guesses " + first + " apart are still " + distance.getAsDouble()
                    + " apart at t = " + right.time() + ", " + scenario);
        }
    }
}
