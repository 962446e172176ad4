package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.episcope.estimation.DataException;
import org.episcope.estimation.Fit;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.Description;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.OutputEstimates;

/**
 * Tunes the parameters that set how fast a high-gain or pole-placement observer converges, by trying values on
 * simulated outbreaks.
 */
public final class SpeedSearch {
    /** The number of outbreaks used for tuning. The same number of other outbreaks is used to evaluate the result. */
    public static final int OUTBREAKS = 20;

    private static final int MOST_UNKNOWNS = 6;

    /**
     * The coarse search starts this many halvings below the initial value, and ends up to {@link #ABOVE} doublings
     * above it.
     */
    private static final int BELOW = 12;

    private static final int ABOVE = 6;

    private final Supplier<? extends Observer> observers;
    private final List<SimulatedOutbreak> outbreaks;
    private final IntConsumer progress;
    private final Map<Map<String, Double>, Double> losses = new LinkedHashMap<>();

    /**
     * The best value of each parameter, with the range of values that did nearly as well.
     *
     * @param successes the number of evaluation outbreaks in which the observer's error was within tolerance
     */
    public record Result(List<Fit.Value> values, int successes) {}

    private SpeedSearch(
            Supplier<? extends Observer> observers, List<SimulatedOutbreak> outbreaks, IntConsumer progress) {
        this.observers = observers;
        this.outbreaks = outbreaks;
        this.progress = progress;
    }

    /**
     * Tunes the unknowns of {@code options}. The random seed is fixed, so the result is reproducible.
     *
     * @param models supplies new, configured models
     * @param observers supplies new, configured observers
     * @param times the start time, followed by the time of each row
     */
    public static Result search(
            FitOptions options,
            Supplier<? extends Model> models,
            Supplier<? extends Observer> observers,
            double[] times) {
        Observer sample = observers.get();
        Description description = sample.description();
        if (Capabilities.of(sample, OutputEstimates.class)
                .filter(outputs -> !outputs.correctedStates().isEmpty())
                .isEmpty()) {
            throw new IllegalArgumentException(
                    "`" + description.observer() + "` is of kind `" + description.kind()
                            + "`, which has no speed to tune; choose a high-gain or pole-placement observer with --observer. `fit` finds a filter's settings");
        }
        if (options.unknowns().isEmpty() || options.unknowns().size() > MOST_UNKNOWNS)
            throw new IllegalArgumentException("tuning takes from 1 to " + MOST_UNKNOWNS + " unknowns");
        Map<String, Double> best = new LinkedHashMap<>();
        for (String name : options.unknowns()) {
            if (sample.get(name) == 0)
                throw new IllegalArgumentException(
                        "`" + name + "` is searched on a log scale, so its starting value must not be 0");
            best.put(name, sample.get(name));
        }
        List<SimulatedOutbreak> all = simulate(models, description, times);
        SpeedSearch search = new SpeedSearch(observers, all.subList(0, OUTBREAKS), options.progress());
        for (int round = 0; round < Math.min(2, best.size()); round++) {
            for (String name : options.unknowns()) search.improve(best, name);
        }
        for (String name : options.unknowns()) search.hasten(best, name);
        return new Result(
                options.unknowns().stream()
                        .map(name -> search.summary(best, name))
                        .toList(),
                (int) Arrays.stream(search.errors(best, all.subList(OUTBREAKS, all.size())))
                        .filter(error -> error <= 1)
                        .count());
    }

    /**
     * Simulates the outbreaks from random initial states. Those no larger than a quarter of the largest are discarded,
     * because no observer can track an outbreak that hardly takes off.
     */
    private static List<SimulatedOutbreak> simulate(
            Supplier<? extends Model> models, Description reader, double[] times) {
        Random random = new Random(1);
        List<SimulatedOutbreak> drawn = new ArrayList<>();
        String failure = "";
        for (int attempt = 0; attempt < 50 * OUTBREAKS; attempt++) {
            Model model = models.get();
            try {
                SimulatedOutbreak.drawStart(model, random);
                drawn.add(new SimulatedOutbreak(model, reader, times, random.nextLong()));
            } catch (EstimationException | IllegalArgumentException refused) {
                failure = ": " + refused.getMessage();
            }
            double largest =
                    drawn.stream().mapToDouble(SimulatedOutbreak::size).max().orElse(0);
            drawn.removeIf(outbreak -> !(outbreak.size() > largest / 4));
            if (drawn.size() == 2 * OUTBREAKS) return drawn;
        }
        throw new DataException("too few starts near the initial estimate give an outbreak to tune on" + failure);
    }

    /**
     * Tunes one parameter by doubling it from slow to fast, and then refining around the best value. The doubling stops
     * once it is clearly past the best, because fast observers are costly to run.
     */
    private void improve(Map<String, Double> best, String name) {
        double first = Objects.requireNonNull(best.get(name));
        double least = Double.POSITIVE_INFINITY;
        for (int doubling = -BELOW, worse = 0; doubling <= ABOVE && worse < 3; doubling++) {
            double value = Math.scalb(first, doubling);
            double loss = loss(with(best, name, value));
            worse = least < 0.7 && loss > least + 0.05 ? worse + 1 : 0;
            if (loss < least) best.put(name, value);
            least = Math.min(least, loss);
        }
        for (double factor : new double[] {Math.pow(2, 0.5), Math.pow(2, 0.25)}) {
            double middle = Objects.requireNonNull(best.get(name));
            for (double value : new double[] {Decimals.round(middle / factor, 3), Decimals.round(middle * factor, 3)}) {
                if (loss(with(best, name, value)) < loss(best)) best.put(name, value);
            }
        }
    }

    /**
     * Picks the fastest of the values that did about equally well, because a faster observer recovers sooner from
     * disturbances that the simulations did not include.
     */
    private void hasten(Map<String, Double> best, String name) {
        double enough = Collections.min(losses.values()) + 0.02;
        losses.forEach((tried, loss) -> {
            double value = Objects.requireNonNull(tried.get(name));
            if (loss <= enough
                    && with(best, name, value).equals(tried)
                    && Math.abs(value) > Math.abs(Objects.requireNonNull(best.get(name)))) best.put(name, value);
        });
    }

    private static Map<String, Double> with(Map<String, Double> values, String name, double value) {
        Map<String, Double> changed = new HashMap<>(values);
        changed.put(name, value);
        return changed;
    }

    /**
     * Returns a smoothed fraction of outbreaks in which the observer fails. An error exactly at the tolerance counts as
     * half a failure.
     */
    private double loss(Map<String, Double> values) {
        return losses.computeIfAbsent(Map.copyOf(values), key -> {
            progress.accept(losses.size() * OUTBREAKS);
            return Arrays.stream(errors(key, outbreaks))
                    .map(error -> 1 - 1 / (1 + Math.pow(error, 3)))
                    .average()
                    .orElseThrow();
        });
    }

    private double[] errors(Map<String, Double> values, List<SimulatedOutbreak> on) {
        return on.parallelStream()
                .mapToDouble(outbreak -> {
                    Observer observer = observers.get();
                    try {
                        observer.set(values);
                    } catch (IllegalArgumentException outOfRange) {
                        return Double.POSITIVE_INFINITY;
                    }
                    // The tolerances are several percent, so a loose solver accuracy is enough. The default would make
                    // the search several times slower.
                    observer.setAccuracy(1e-6);
                    return outbreak.error(observer);
                })
                .toArray();
    }

    private Fit.Value summary(Map<String, Double> best, String name) {
        double enough = loss(best) + 0.05;
        DoubleSummaryStatistics near = losses.entrySet().stream()
                .filter(tried -> tried.getValue() <= enough)
                .mapToDouble(tried -> Objects.requireNonNull(tried.getKey().get(name)))
                .summaryStatistics();
        return new Fit.Value(name, Objects.requireNonNull(best.get(name)), near.getMin(), near.getMax());
    }
}
