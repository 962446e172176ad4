package org.episcope.testing;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.PropagationMode;
import org.episcope.runtime.BoundedObserver;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.model.EquationsProbe;

/** What every generated observer must satisfy. {@code docs/java.md} states the preconditions. */
@AddLifecycleHook(value = SkipWhenUnmet.class, propagateTo = PropagationMode.ALL_DESCENDANTS)
@PropertyDefaults(tries = 5, shrinking = ShrinkingMode.OFF)
public abstract class ObserverProperties {
    final Supplier<? extends Model> models;
    final Supplier<? extends Observer> observers;

    ObserverProperties(Supplier<? extends Model> models, Supplier<? extends Observer> observers) {
        this.models = () -> EquationsProbe.expanded(models.get());
        this.observers = () -> EquationsProbe.expanded(observers.get());
    }

    /** An observer that is ready to start, with the true trajectory and the rows of data to give it. */
    record Trial(Scenario scenario, Observer observer, Truth truth, List<double[]> rows) {
        /** Starts the observer, and calls back after each row. */
        void run(IntConsumer afterRow) {
            observer.start(0);
            for (int row = 0; row < rows.size(); row++) {
                observer.update(truth.time(row), rows.get(row));
                afterRow.accept(row);
            }
        }
    }

    /**
     * Returns an observer with a wrong initial estimate, and rows with errors of up to 5% and one value in ten missing.
     */
    Trial roughTrial(long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        Observer observer = wronglyStarted(scenario, 1);
        Truth truth = Truth.of(scenario.model(), observer.description(), scenario.spacing, Scenario.ROWS);
        Random random = scenario.random;
        return new Trial(
                scenario,
                observer,
                truth,
                truth.values().stream()
                        .map(row -> Arrays.stream(row)
                                .map(value -> value == 0 || random.nextInt(10) == 0
                                        ? Double.NaN
                                        : value * (0.95 + 0.1 * random.nextDouble()))
                                .toArray())
                        .toList());
    }

    final Observer wronglyStarted(Scenario scenario, double spread) {
        Observer observer = scenario.configured(observers.get());
        return scenario.started(
                observer,
                IntStream.range(0, scenario.start.length)
                        .mapToDouble(i -> scenario.near(observer, scenario.states.get(i), scenario.start[i], spread))
                        .toArray());
    }

    /** Checks that each state's estimate is finite, within its range, and inside its own interval if it has one. */
    @Property(seed = "4")
    public void staysFiniteAndInRange(@ForAll long seed) {
        Trial trial = roughTrial(seed);
        Observer observer = trial.observer();
        trial.run(row -> {
            for (int i = 0; i < trial.scenario().states.size(); i++) {
                String name = trial.scenario().states.get(i);
                double value = observer.estimate(i);
                double lower = observer instanceof BoundedObserver bounded ? bounded.lower(i) : value;
                double upper = observer instanceof BoundedObserver bounded ? bounded.upper(i) : value;
                boolean unbounded = observer instanceof IntervalObserver && Double.isInfinite(upper - lower);
                boolean inside = lower >= observer.minimum(name) && upper <= observer.maximum(name) && lower <= upper;
                if (!inside || !(unbounded || (Double.isFinite(value) && lower <= value && value <= upper))) {
                    throw new AssertionError(name + " is " + value + " in [" + lower + ", " + upper + "] at t = "
                            + observer.time() + ", but its range is [" + observer.minimum(name) + ", "
                            + observer.maximum(name) + "], " + trial.scenario()
                            + ". Look for a rate that divides by 0, or try a smaller `step`");
                }
            }
        });
    }

    /** Checks that updating the observer and reading its estimates allocate no memory. */
    @Property(seed = "5", tries = 2)
    public void allocatesNothing(@ForAll long seed) {
        Trial trial = roughTrial(seed);
        Observer observer = trial.observer();
        double[] sink = new double[1];
        IntConsumer read = row ->
                sink[0] += observer.estimate(observer.description().estimates().size() - 1)
                        + (observer instanceof BoundedObserver bounded ? bounded.upper(0) : 0);
        long bytes = Allocation.bytes(() -> trial.run(read));
        if (bytes > 0)
            throw new AssertionError(
                    bytes + " bytes were allocated in " + trial.rows().size() + " updates");
    }

    /** Checks that a new observer restored from a snapshot continues exactly like the original. */
    @Property(seed = "6")
    public void resumesFromASnapshotBitForBit(@ForAll long seed) {
        Trial trial = roughTrial(seed);
        int handover = trial.scenario().random.nextInt(trial.rows().size());
        Observer restored = observers.get();
        trial.run(row -> {
            if (row == handover) restored.restore(trial.observer().snapshot());
            if (row > handover)
                restored.update(trial.truth().time(row), trial.rows().get(row));
            boolean same = row < handover
                    || (Arrays.equals(restored.snapshot(), trial.observer().snapshot())
                            && IntStream.range(
                                            0,
                                            restored.description().estimates().size())
                                    .allMatch(i -> Double.compare(
                                                    restored.estimate(i),
                                                    trial.observer().estimate(i))
                                            == 0));
            if (!same)
                throw new AssertionError(
                        "restored at row " + handover + ", it differs at row " + row + ", " + trial.scenario());
        });
    }

    /**
     * Checks that an observer that starts at the truth and gets exact data stays within 2% of each state's size. The
     * rows are moved closer together until linear interpolation between them is accurate enough.
     */
    @Property(seed = "7")
    public void staysNearTheTruthOnExactData(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        double[] worst = new double[scenario.start.length];
        for (int refinement = 1; refinement <= 256; refinement *= 4) {
            Observer observer = scenario.started(scenario.configured(observers.get()), scenario.start);
            Truth truth = Truth.of(
                    scenario.model(),
                    observer.description(),
                    scenario.spacing / refinement,
                    Scenario.ROWS * refinement);
            double[] scales = truth.scales();
            List<double[]> rows = truth.values().stream()
                    .map(row -> Arrays.stream(row)
                            .map(value -> value == 0 && observer instanceof KalmanFilter ? Double.NaN : value)
                            .toArray())
                    .toList();
            if (truth.size() <= Scenario.ROWS * refinement)
                throw Scenario.unmet("the model's own solution leaves its ranges between two rows");
            Arrays.fill(worst, 0);
            new Trial(scenario, observer, truth, rows).run(row -> {
                for (int i = 0; i < scales.length; i++)
                    worst[i] = Math.max(
                            worst[i],
                            Math.abs(observer.estimate(i) - truth.states().get(row)[i]) / scales[i]);
            });
            if (Arrays.stream(worst).allMatch(error -> error <= 0.02)) return;
        }
        int state = IntStream.range(0, worst.length)
                .boxed()
                .max(Comparator.comparingDouble(i -> worst[i]))
                .orElseThrow();
        throw new AssertionError("`" + scenario.states.get(state) + "` strays from the truth by " + worst[state]
                + " of its size, and the limit is 0.02, " + scenario
                + ". Try a smaller `step` or none, or milder gains");
    }
}
