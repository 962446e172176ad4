package org.episcope.estimation.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.Candidate;
import org.episcope.estimation.fit.PriorDensity;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.BoundedObserver;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.Simulation;
import org.episcope.runtime.internal.model.Declarations;
import org.episcope.runtime.internal.model.Prior;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.SamplePaths;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/**
 * Runs an observer on outbreaks simulated from its own model. The data are the measurements of one candidate, without
 * reporting noise.
 */
final class SimulatedStudy {
    private static final double Z = 1.959963984540054;

    /**
     * The finite-difference step for the sensitivity to a parameter, in standard deviations of its prior on the normal
     * scale.
     */
    private static final double NUDGE = 0.05;

    private final Observer observer;
    private final Candidate candidate;
    private final double every;
    private final double[] times;
    private final boolean[][] hasValue;
    private final boolean[][] endsPeriod;
    private final int[] targets;
    private final Map<String, Prior> priors;

    /**
     * The result of one filter run: the final estimates of the targets with their relative standard deviations, and the
     * one-step-ahead prediction of each measurement with its standard deviation.
     */
    private record Outcome(RealVector targets, RealVector deviations, RealVector predictions, RealVector spreads) {}

    SimulatedStudy(Observer observer, Candidate candidate, Timeline timeline, double every, List<String> targets) {
        this.observer = observer;
        this.candidate = candidate;
        this.every = every;
        times = timeline.times;
        hasValue = timeline.hasValue(candidate);
        endsPeriod = timeline.endsPeriod(candidate);
        this.targets = targets.stream().mapToInt(observer::indexOf).toArray();
        configure(observer, observer.description().parameters());
        Declarations declared = new Declarations(observer);
        priors = declared.priors();
        priors.keySet().retainAll(declared.unestimated());
    }

    private void configure(Configurable target, List<String> parameters) {
        List<String> inputs = target.description().inputs();
        double[] rows = IntStream.rangeClosed(0, (int) (times[times.length - 1] / every) + 1)
                .mapToDouble(k -> k * every)
                .toArray();
        new TreeMap<>(candidate.settings()).forEach((given, value) -> {
            for (String name : Timeline.elements(
                    "parameter or input",
                    given,
                    Stream.concat(parameters.stream(), inputs.stream()).toList())) {
                if (target.description().parameters().contains(name)) target.set(name, value);
                if (!inputs.contains(name)) continue;
                boolean isCounted = target.description().inputKind(inputs.indexOf(name)) == InputKind.COUNTED;
                target.setInput(
                        name,
                        isCounted ? rows : new double[] {0},
                        DoubleStream.generate(() -> value)
                                .limit(isCounted ? rows.length - 1 : 1)
                                .toArray());
            }
        });
    }

    private void update(int row, double[] values) {
        for (int j = 0; j < values.length; j++) {
            if (observer.description().isCount(j) && !endsPeriod[row][j]) observer.keepCounting(j);
        }
        observer.update(times[row], values);
    }

    private double[] row(int row, IntToDoubleFunction value) {
        return IntStream.range(0, hasValue[row].length)
                .mapToDouble(j -> hasValue[row][j] ? value.applyAsDouble(j) : Double.NaN)
                .toArray();
    }

    /**
     * Returns the half-width of each target's final bounds divided by their midpoint. The data are the model's
     * deterministic solution from its declared starting values.
     */
    double[] boundsOn(Model model) {
        configure(model, observer.description().parameters());
        List<String> outputs = observer.description().outputs();
        List<Simulation> solutions =
                outputs.stream().map(unused -> model.simulate(0)).toList();
        observer.start(0);
        for (int row = 0; row < times.length; row++) {
            for (int j = 0; j < outputs.size(); j++) {
                if (endsPeriod[row][j]) solutions.get(j).advance(times[row]);
            }
            update(row, row(row, j -> solutions.get(j).output(outputs.get(j))));
        }
        BoundedObserver bounds = (BoundedObserver) observer;
        return Arrays.stream(targets)
                .mapToDouble(i -> bounds.upper(i) - bounds.lower(i) == Double.POSITIVE_INFINITY
                        ? Double.POSITIVE_INFINITY
                        : relative((bounds.upper(i) - bounds.lower(i)) / 2, bounds.estimate(i)))
                .toArray();
    }

    private static double relative(double error, double value) {
        return error == 0 ? 0 : error / Math.abs(value);
    }

    /**
     * Returns the variance of the logarithm of each target at the end of one simulated outbreak. This is the filter's
     * own variance, plus the variance due to the parameters that have priors. Their posterior covariance is
     * approximated from the priors and the Fisher information of the filter's predictions.
     */
    double[] variances(long seed) {
        Random random = new Random(seed);
        double[] scores = priors.keySet().stream()
                .mapToDouble(unused -> random.nextGaussian())
                .toArray();
        double[][] data = draw(scores, random);
        Outcome plain = filter(scores, data);
        double[] variances = IntStream.range(0, targets.length)
                .mapToDouble(k -> Math.pow(plain.deviations.getEntry(k), 2))
                .toArray();
        if (scores.length == 0) return variances;
        List<RealVector> onData = new ArrayList<>();
        RealMatrix onTargets = MatrixUtils.createRealMatrix(targets.length, scores.length);
        for (int p = 0; p < scores.length; p++) {
            double[] nudged = scores.clone();
            nudged[p] += NUDGE;
            Outcome other = filter(nudged, data);
            onData.add(other.predictions
                    .subtract(plain.predictions)
                    .ebeDivide(plain.spreads)
                    .mapDivide(NUDGE));
            onTargets.setColumnVector(
                    p,
                    other.targets
                            .subtract(plain.targets)
                            .ebeDivide(plain.targets.map(value -> value == 0 ? 1 : value))
                            .mapDivide(NUDGE));
        }
        RealMatrix information = MatrixUtils.createRealIdentityMatrix(scores.length);
        for (int p = 0; p < scores.length; p++) {
            for (int q = 0; q < scores.length; q++)
                information.addToEntry(p, q, onData.get(p).dotProduct(onData.get(q)));
        }
        DecompositionSolver posterior = new CholeskyDecomposition(information).getSolver();
        Arrays.setAll(
                variances,
                k -> variances[k] + onTargets.getRowVector(k).dotProduct(posterior.solve(onTargets.getRowVector(k))));
        return variances;
    }

    private void start(double[] scores) {
        Map<String, Double> values = new LinkedHashMap<>();
        priors.forEach((name, prior) -> values.put(
                name,
                PriorDensity.quantile(prior, new NormalDistribution().cumulativeProbability(scores[values.size()]))));
        observer.set(values);
        observer.start(0);
    }

    private double[][] draw(double[] scores, Random random) {
        SamplePaths paths = Capabilities.of(observer, SamplePaths.class).orElseThrow();
        start(scores);
        try {
            paths.begin(random::nextGaussian);
            double[][] data = new double[times.length][];
            for (int row = 0; row < times.length; row++) {
                update(row, row(row, j -> Double.NaN));
                data[row] = row(row, j -> paths.output(0, j));
            }
            return data;
        } finally {
            paths.end();
        }
    }

    private Outcome filter(double[] scores, double[][] data) {
        BayesianFilter filter = (BayesianFilter) observer;
        DoubleStream.Builder predictions = DoubleStream.builder();
        DoubleStream.Builder spreads = DoubleStream.builder();
        start(scores);
        for (int row = 0; row < times.length; row++) {
            update(row, data[row]);
            for (int j = 0; j < data[row].length; j++) {
                double spread = (filter.predictedUpper(j) - filter.predictedLower(j)) / (2 * Z);
                if (!hasValue[row][j]) continue;
                predictions.add(filter.predicted(j));
                spreads.add(spread > 0 ? spread : Double.POSITIVE_INFINITY);
            }
        }
        return new Outcome(
                new ArrayRealVector(
                        Arrays.stream(targets).mapToDouble(filter::estimate).toArray()),
                new ArrayRealVector(Arrays.stream(targets)
                        .mapToDouble(i -> deviation(filter, i))
                        .toArray()),
                new ArrayRealVector(predictions.build().toArray()),
                new ArrayRealVector(spreads.build().toArray()));
    }

    /**
     * Returns the standard deviation of an estimate's logarithm, computed from its 95% interval. The state's range may
     * truncate the interval on either side, so the longer half on the log scale is used.
     */
    private static double deviation(BayesianFilter filter, int i) {
        double value = filter.estimate(i);
        if (!(value > 0) || filter.lower(i) < 0) return relative((filter.upper(i) - filter.lower(i)) / (2 * Z), value);
        return Math.log(Math.max(
                        filter.upper(i) / value,
                        filter.lower(i) > 0 ? Math.min(value / filter.lower(i), Math.exp(Z)) : Math.exp(Z)))
                / Z;
    }
}
