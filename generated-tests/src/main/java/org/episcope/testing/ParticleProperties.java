package org.episcope.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Model;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.internal.model.EquationsProbe;
import org.episcope.runtime.internal.particle.ParticleLayout;
import org.episcope.runtime.internal.particle.ParticleProbe;
import org.episcope.runtime.internal.simulation.ModelProbe;
import org.hipparchus.random.RandomDataGenerator;

/**
 * The properties of a {@code particle} observer. The test data are simulated from the filter's own stochastic model.
 */
public abstract class ParticleProperties extends ObserverProperties {
    private static final int ROWS = 12;
    private static final int PATHS = 40;

    /** Takes the constructors of the model and of the filter. */
    protected ParticleProperties(Supplier<? extends Model> models, Supplier<? extends ParticleFilter> filters) {
        super(models, filters);
    }

    private ParticleFilter filter(Scenario scenario) {
        return (ParticleFilter) scenario.configured(observers.get());
    }

    @Override
    Trial roughTrial(long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        ParticleFilter filter = filter(scenario);
        List<double[]> rows =
                follow(filter, new ParticlePaths(filter, 2 * scenario.spacing, ROWS), 0, scenario, () -> {});
        if (rows.isEmpty()) throw Scenario.unmet("the filter has too few particles to give an interval");
        return new Trial(scenario, filter, new Truth(2 * scenario.spacing, List.of(), List.of(), List.of()), rows);
    }

    /**
     * Gives a filter the reports of one path, and returns the rows that it processed before it failed or its particles
     * collapsed.
     */
    private static List<double[]> follow(
            ParticleFilter filter, ParticlePaths paths, int path, Scenario scenario, Runnable afterRow) {
        RandomDataGenerator random = new RandomDataGenerator(scenario.random.nextLong());
        List<double[]> rows = new ArrayList<>();
        filter.start(0);
        for (int row = 0; row <= ROWS; row++) {
            double[] values = paths.reports(row, path, random);
            try {
                filter.update(row * (2 * scenario.spacing), values);
            } catch (EstimationException unexplained) {
                break;
            }
            if (!Double.isNaN(filter.statistic(ParticleFilter.Statistic.COLLAPSED_AT))) break;
            rows.add(values);
            afterRow.run();
        }
        return rows;
    }

    /**
     * Checks that in each particle the numbers of people are non-negative integers, and each declared total is
     * unchanged.
     */
    @Property(seed = "14", tries = 2)
    public void movesWholePeople(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        ParticleFilter filter = filter(scenario);
        ParticlePaths paths = new ParticlePaths(filter, 2 * scenario.spacing, ROWS);
        List<Integer> people = ParticleProbe.layout(filter).people();
        for (int p = 0; p < paths.particles; p++) {
            int particle = p;
            for (int i : people) {
                double held = paths.value(ROWS, i, p);
                if (held < 0 || held != Math.rint(held))
                    throw new AssertionError("`" + scenario.states.get(i) + "` holds " + held + " people, " + scenario);
            }
            for (List<Integer> total : ModelProbe.layout(filter).totals()) {
                double change = total.stream()
                        .mapToDouble(i -> paths.value(ROWS, i, particle) - paths.value(0, i, 0))
                        .sum();
                if (change != 0 && people.containsAll(total))
                    throw new AssertionError("the total with `" + scenario.states.get(total.get(0)) + "` is off by "
                            + change + ", " + scenario);
            }
        }
    }

    /** Checks that a second run on the same data gives an identical snapshot. */
    @Property(seed = "15", tries = 2)
    public void repeatsItself(@ForAll long seed) {
        Trial trial = roughTrial(seed);
        trial.run(row -> {});
        byte[] first = trial.observer().snapshot();
        trial.run(row -> {});
        if (!Arrays.equals(first, trial.observer().snapshot()))
            throw new AssertionError("a second run differs from the first, " + trial.scenario());
    }

    /** Checks that the particles' mean change over a short time agrees with the model's differential equations. */
    @Property(seed = "16", tries = 2)
    public void followsTheEquationsOnAverage(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        ParticleFilter filter = filter(scenario);
        double time = scenario.spacing / 10;
        ParticleLayout layout = ParticleProbe.layout(filter);
        int size = scenario.states.size();
        if (!new EquationsProbe(filter).isSmoothBetween(0, time))
            throw Scenario.unmet("a switch or a jump falls at the start");
        if (filter.description().estimates().size()
                > size + filter.description().derived().size())
            throw Scenario.unmet("a parameter is tracked, so each particle has equations of its own");
        if (!layout.wandering().isEmpty()) throw Scenario.unmet("a diffusion is cut off at the ends of a range");
        ParticlePaths paths = new ParticlePaths(filter, time, 1);
        Model model = scenario.model();
        double[] state = new double[size];
        double[] rates = new double[size];
        double[] expected = new double[size];
        double[] errors = new double[size];
        double[] squares = new double[size];
        for (int p = 0; p < paths.particles; p++) {
            for (int i = 0; i < size; i++) state[i] = paths.value(0, i, p);
            model.dynamics(time / 2, state, rates);
            for (int i = 0; i < size; i++) {
                double error = paths.value(1, i, p) - state[i] - rates[i] * time;
                expected[i] += Math.abs(rates[i] * time) + 1e-3 * Math.abs(state[i]);
                errors[i] += error;
                squares[i] += error * error;
            }
        }
        for (int i = 0; i < size; i++) {
            // Allow 15 people more, since a rare flow may by chance move nobody in any particle, and the sample
            // variance is then 0.
            double chance = 5 * Math.sqrt(squares[i]) + (layout.people().contains(i) ? 15 : 0);
            if (Math.abs(errors[i]) > chance + 0.1 * expected[i]) {
                throw new AssertionError("`" + scenario.states.get(i) + "` moves by " + errors[i] / paths.particles
                        + " more than its equation says in a time of " + time + ", " + scenario
                        + ". Look for a rate that is negative");
            }
        }
    }

    /**
     * Checks that the 95% intervals cover the true states at least 88% of the time. The truth is a random path here, so
     * coverage is tested in place of the distance from it.
     */
    @Override
    @Property(seed = "7", tries = 1)
    public void staysNearTheTruthOnExactData(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        ParticleFilter filter = filter(scenario);
        ParticlePaths paths = new ParticlePaths(filter, 2 * scenario.spacing, ROWS);
        int[] held = new int[2];
        for (int p = 0; p < Math.min(PATHS, paths.particles); p++) {
            int path = p;
            follow(filter, paths, p, scenario, () -> {
                int row = (int) Math.rint(filter.time() / (2 * scenario.spacing));
                for (int i = 0; i < scenario.states.size(); i++) {
                    String name = scenario.states.get(i);
                    double truth = Math.min(paths.value(row, i, path), filter.maximum(name));
                    held[filter.lower(i) <= truth && truth <= filter.upper(i) ? 1 : 0]++;
                }
            });
        }
        if (held[1] < 0.88 * (held[0] + held[1]))
            throw new AssertionError("the 95% intervals cover the truth " + 100.0 * held[1] / (held[0] + held[1])
                    + "% of the time, " + scenario + ". Try more `particles`");
    }
}
