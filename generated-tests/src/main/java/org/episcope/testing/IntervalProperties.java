package org.episcope.testing;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.Model;
import org.episcope.runtime.internal.interval.AbstractCountObserver;

/** The properties of an {@code interval} observer. */
public abstract class IntervalProperties extends ObserverProperties {
    /** Takes the constructors of the model and of the observer. */
    protected IntervalProperties(Supplier<? extends Model> models, Supplier<? extends IntervalObserver> observers) {
        super(models, observers);
    }

    /**
     * Returns data that only just satisfy the observer's assumptions. The noisy data on which the inherited properties
     * normally run would violate them.
     */
    @Override
    final Trial roughTrial(long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        IntervalObserver observer = (IntervalObserver) scenario.configured(observers.get());
        Random random = scenario.random;
        List<String> all = observer.description().parameters();
        for (String own : all.subList(models.get().description().parameters().size(), all.size())) {
            boolean bounded = Double.isFinite(observer.maximum(own) - observer.minimum(own));
            double value = bounded
                    ? observer.minimum(own) + random.nextDouble() * (observer.maximum(own) - observer.minimum(own))
                    : scenario.near(observer, own, observer.get(own), 1);
            observer.set(own, value);
        }
        for (int i = 0; i < scenario.start.length; i++) {
            String state = scenario.states.get(i);
            double width = Math.abs(scenario.start[i]) * random.nextInt(3) / 2;
            if (random.nextInt(4) > 0) {
                observer.setInitial(
                        state,
                        Math.max(
                                observer.minimum(state),
                                scenario.start[i] - width * random.nextInt(2) * random.nextDouble()),
                        Math.min(
                                observer.maximum(state),
                                scenario.start[i] + width * random.nextInt(2) * random.nextDouble()));
            }
        }
        return hardest(scenario, observer);
    }

    private static Trial hardest(Scenario scenario, IntervalObserver observer) {
        return observer instanceof AbstractCountObserver
                ? CountAdversary.trial(scenario, observer)
                : new Adversary(scenario, observer).trial();
    }

    /**
     * Checks that the bounds contain the true states and derived values, with no allowance for rounding. The uncertain
     * signals are seasonal, at one bound, or moving between their bounds, and the errors in the data reach the
     * tolerance.
     */
    @Property(seed = "14", tries = 12)
    public void containsTheTruth(@ForAll long seed) {
        contain(roughTrial(seed));
    }

    /** Checks that the bounds contain the truth when both start exactly at the true state. */
    @Override
    @Property(seed = "7")
    public void staysNearTheTruthOnExactData(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        contain(hardest(
                scenario, (IntervalObserver) scenario.started(scenario.configured(observers.get()), scenario.start)));
    }

    private static void contain(Trial trial) {
        IntervalObserver observer = (IntervalObserver) trial.observer();
        trial.run(row -> {
            double[] truth = DoubleStream.concat(
                            Arrays.stream(trial.truth().states().get(row)),
                            Arrays.stream(trial.truth().derived().get(row)))
                    .toArray();
            for (int i = 0; i < truth.length; i++) {
                if (Double.isFinite(truth[i]) && !(observer.lower(i) <= truth[i] && truth[i] <= observer.upper(i))) {
                    throw new AssertionError(
                            observer.description().estimates().get(i) + " is " + truth[i]
                                    + ", outside [" + observer.lower(i) + ", " + observer.upper(i) + "] at t = "
                                    + observer.time() + ", " + trial.scenario()
                                    + ". The bounds must contain the true state exactly. Try a smaller `step` or none, and remove any `gain` lines");
                }
            }
        });
    }
}
