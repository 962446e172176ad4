package org.episcope.testing;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Model;
import org.episcope.runtime.Simulation;
import org.episcope.runtime.internal.simulation.ModelProbe;
import org.opentest4j.TestAbortedException;

/**
 * Random parameters and initial states for a test, drawn within a factor of 1.5 of the declared values and within the
 * declared ranges. The whole ranges are not sampled, because an unbounded range has no uniform distribution, and a
 * model is rarely meant to hold far from its declared values.
 *
 * <p>The precondition of every property is that the model's solution is finite and within the ranges for {@link #ROWS}
 * rows. If a draw violates it, another is tried, closer to the declared values. If the declared values violate it too,
 * the test is skipped.
 */
final class Scenario {
    static final int ROWS = 40;

    final Random random;
    final Map<String, Double> parameters = new LinkedHashMap<>();
    final List<String> states;
    final double[] start;

    /** The time between rows, which is a tenth of the model's shortest time scale. */
    double spacing;

    private final Supplier<? extends Model> models;

    private Scenario(Supplier<? extends Model> models, Random random, double spread) {
        this.models = models;
        this.random = random;
        Model model = models.get();
        states = model.description().states();
        for (String name : model.description().parameters()) {
            if (spread > 0
                    && random.nextInt(
                                    Math.max(2, model.description().parameters().size() / 10))
                            == 0) {
                parameters.put(name, near(model, name, model.get(name), spread));
            }
        }
        model.set(parameters);
        double size = states.stream()
                .mapToDouble(name -> Math.abs(model.initial(name)))
                .max()
                .orElse(0);
        start = states.stream()
                .mapToDouble(name -> {
                    double declared = model.initial(name);
                    // A state that may be negative is not a number of people, so the population's size says nothing
                    // about its scale.
                    double scale = size == 0 ? 1 : model.minimum(name) < 0 ? Math.min(size, 1) : size;
                    return near(model, name, declared != 0 || spread == 0 ? declared : 1e-3 * scale, spread);
                })
                .toArray();
        // Totals and delays decide some of the starting values.
        Simulation begun = started(model, start).simulate(0);
        Arrays.setAll(start, begun::state);
    }

    static Scenario draw(Supplier<? extends Model> models, long seed) {
        Random random = new Random(seed);
        for (double spread : new double[] {1, 1, 1, 0.3, 0.3, 0.1, 0.01, 0}) {
            try {
                Scenario scenario = new Scenario(models, random, spread);
                if (scenario.findSpacing()) return scenario;
            } catch (IllegalArgumentException | EstimationException unfit) {
                // The draw broke a range that depends on other parameters, or the solution does not exist.
            }
        }
        throw unmet("the model's own solution leaves its ranges, or does not exist, from its declared values");
    }

    static TestAbortedException unmet(String precondition) {
        return SkipWhenUnmet.note(new TestAbortedException("skipped, because " + precondition));
    }

    /** Draws a value near another, within the range of a state or parameter. */
    double near(Configurable owner, String name, double value, double spread) {
        double drawn = value * Math.pow(1.5, spread * (2 * random.nextDouble() - 1));
        double high = owner.maximum(name);
        return Math.max(owner.minimum(name), drawn <= high ? drawn : Math.min(value, high) - (drawn - high) / 2);
    }

    private boolean findSpacing() {
        Model model = model();
        spacing = 0.1 / Math.max(fastestRate(model, 0, start), 1e-3);
        for (int attempt = 0; attempt < 2; attempt++) {
            List<double[]> path = path(spacing, ROWS);
            if (path.size() <= ROWS) return false;
            double fastest = Math.max(
                    fastestRate(model, spacing * ROWS / 2, path.get(ROWS / 2)),
                    fastestRate(model, spacing * ROWS, path.get(ROWS)));
            spacing = Math.min(spacing, 0.1 / fastest);
        }
        return spacing > 0;
    }

    /**
     * Estimates an upper bound on the Jacobian's spectral radius, by power iteration on the absolute values of its
     * entries. The bound does not depend on the units of the states.
     */
    private static double fastestRate(Model model, double time, double[] state) {
        int size = state.length;
        double[] jacobian = new double[size * size];
        model.jacobian(time, state, jacobian);
        double[] vector = DoubleStream.generate(() -> 1).limit(size).toArray();
        double logGrowth = 0;
        for (int power = 1; power <= 24; power++) {
            double[] previous = vector;
            double[] next = IntStream.range(0, size)
                    .mapToDouble(i -> IntStream.range(0, size)
                            .mapToDouble(j -> Math.abs(jacobian[i * size + j]) * previous[j])
                            .sum())
                    .toArray();
            double norm = Arrays.stream(next).max().orElse(0);
            if (norm == 0) return 1;
            vector = Arrays.stream(next).map(entry -> entry / norm).toArray();
            if (power > 12) logGrowth += Math.log(norm) / 12;
        }
        return Math.exp(logGrowth);
    }

    /** Returns a model at this scenario's parameters and start. */
    Model model() {
        return started(configured(models.get()), start);
    }

    <T extends Configurable> T configured(T target) {
        try {
            target.set(parameters);
        } catch (IllegalArgumentException refused) {
            // The observer's own requirements, such as negative poles, can be narrower than the model's ranges.
            throw unmet("the observer refuses the drawn parameters: " + refused.getMessage());
        }
        return target;
    }

    /**
     * Sets the initial states. The largest state of each declared total is not set, so that it makes up the remainder.
     */
    <T extends Configurable> T started(T target, double[] from) {
        Set<Integer> rest = ModelProbe.layout(target).totals().stream()
                .map(members -> Collections.max(members, Comparator.comparingDouble(i -> from[i])))
                .collect(Collectors.toSet());
        for (int i = 0; i < from.length; i++) {
            if (!rest.contains(i)) target.setInitial(states.get(i), from[i]);
        }
        return target;
    }

    /** Returns the states at each row from time 0 on, for as long as they are finite and within their ranges. */
    private List<double[]> path(double step, int rows) {
        Model model = model();
        return Truth.of(model, model.description(), step, rows).states();
    }

    @Override
    public String toString() {
        return "with parameters " + parameters + " from " + Arrays.toString(start);
    }
}
