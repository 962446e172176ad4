package org.episcope.estimation.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.episcope.estimation.run.NoiseSampler;
import org.episcope.runtime.Description;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.Simulation;
import org.episcope.runtime.internal.model.Declarations;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.OutputEstimates;

/** A simulated outbreak with noisy reports, which measures how well an observer tracks the true states. */
public final class SimulatedOutbreak {
    /**
     * The mean error that is tolerated in an infected state, as a fraction of its true value. For any other state the
     * tolerance is {@link #OTHER_ERROR}, as a fraction of its range.
     */
    private static final double INFECTED_ERROR = 0.25;

    private static final double OTHER_ERROR = 0.05;

    /**
     * The error is measured over the rows in which the cumulative cases go from this fraction of their final total to
     * the fraction {@link #TO}.
     */
    private static final double FROM = 0.5;

    private static final double TO = 0.95;

    private final double[] times;
    private final double[][] states;
    private final double[][] reports;
    private final double[] cases;
    private final boolean[] infected;
    private final double[] ranges;

    /**
     * Simulates from a model's present starting values.
     *
     * @param times the start, and then the time of each row
     * @param reader the observer whose outputs are wanted
     */
    public SimulatedOutbreak(Model model, Description reader, double[] times, long seed) {
        this.times = times.clone();
        List<String> names = model.description().states();
        int[] outputs = reader.outputs().stream()
                .mapToInt(model.description().outputs()::indexOf)
                .toArray();
        states = new double[times.length][names.size()];
        reports = new double[times.length][outputs.length];
        cases = new double[times.length];
        NoiseSampler noise = new NoiseSampler(seed);
        Simulation simulation = model.simulate(times[0]);
        for (int row = 1; row < times.length; row++) {
            simulation.advance(times[row]);
            Arrays.setAll(states[row], simulation::state);
            Arrays.setAll(reports[row], j -> noise.draw(simulation, outputs[j]));
            cases[row] = cases[row - 1] + Math.abs(simulation.output(outputs[0]));
        }
        Declarations declared = new Declarations(model);
        infected = new boolean[names.size()];
        ranges = new double[names.size()];
        for (int i = 0; i < names.size(); i++) {
            int state = i;
            infected[i] = declared.isInfected(i);
            ranges[i] = model.maximum(names.get(i)) - model.minimum(names.get(i));
            if (Double.isInfinite(ranges[i]))
                ranges[i] = Arrays.stream(states)
                        .mapToDouble(row -> Math.abs(row[state]))
                        .max()
                        .orElse(0);
        }
    }

    /**
     * Draws a model's initial states at random around their current values, according to their {@code sd} and within
     * their ranges. The draws are lognormal for infected states that start above 0, and normal for the others.
     */
    static void drawStart(Model model, Random random) {
        List<String> names = model.description().states();
        Declarations declared = new Declarations(model);
        double[] initials = names.stream().mapToDouble(model::initial).toArray();
        double[] deviations = IntStream.range(0, initials.length)
                .mapToDouble(declared::startDeviation)
                .toArray();
        // In each population total, one state is not drawn and takes up the remainder. It is the last uninfected state,
        // because the infected ones are too small for that.
        Set<Integer> rest = declared.totals().stream()
                .map(members -> members.stream()
                        .filter(i -> !declared.isInfected(i))
                        .reduce((a, b) -> b)
                        .orElse(members.get(0)))
                .collect(Collectors.toSet());
        for (int i = 0; i < initials.length; i++) {
            String name = names.get(i);
            for (int attempt = 0; attempt < 100 && !rest.contains(i); attempt++) {
                double z = random.nextGaussian();
                double value = declared.isInfected(i) && initials[i] > 0
                        ? initials[i] * Math.exp(z * Math.min(1.5, deviations[i] / initials[i]))
                        : initials[i] + z * deviations[i];
                if (value < model.minimum(name) || value > model.maximum(name)) continue;
                model.setInitial(name, value);
                break;
            }
        }
    }

    /** Returns the sum of the first output's true values. */
    double size() {
        return cases[cases.length - 1];
    }

    /** Returns a state's true value in the last row. */
    public double last(int state) {
        return states[states.length - 1][state];
    }

    /**
     * Runs an observer over all the rows, and returns the largest ratio of a state's mean error to its tolerance. A
     * result of at most 1 is a success. The result is infinite if the observer fails.
     */
    public double error(Observer observer) {
        List<Integer> judged =
                Capabilities.of(observer, OutputEstimates.class).orElseThrow().correctedStates();
        double[] sums = new double[infected.length];
        int rows = 0;
        try {
            observer.start(times[0]);
            for (int row = 1; row < times.length; row++) {
                observer.update(times[row], reports[row]);
                if (cases[row] < FROM * size() || cases[row - 1] > TO * size()) continue;
                rows++;
                for (int i : judged) {
                    double miss = Math.abs(observer.estimate(i) - states[row][i]);
                    if (miss > 0)
                        sums[i] += miss / (infected[i] ? INFECTED_ERROR * states[row][i] : OTHER_ERROR * ranges[i]);
                }
            }
        } catch (EstimationException | IllegalArgumentException failure) {
            return Double.POSITIVE_INFINITY;
        }
        return Arrays.stream(sums).max().orElse(0) / rows;
    }
}
