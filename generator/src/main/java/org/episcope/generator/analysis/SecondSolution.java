package org.episcope.generator.analysis;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Tape;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.Quantity;
import org.hipparchus.complex.Complex;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresBuilder;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresOptimizer;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer;
import org.hipparchus.util.Pair;

/**
 * Tests global identifiability, which a rank test cannot decide, by searching for other values of the unknown
 * parameters and initial states that give the same outputs. It simulates noise-free data and refits them from random
 * starting points. A second exact fit is a counterexample to global identifiability, but finding none proves nothing.
 */
final class SecondSolution {
    private static final int STARTS = 60;
    private static final int SAMPLES = 24;
    private static final int MOST_ITERATIONS = 60;

    /** The limit on the search's work, in arithmetic operations spent on simulation. */
    private static final long MOST_WORK = 400_000_000;

    /**
     * The number of Runge-Kutta steps between samples: {@code ROUGH} in the search, and {@code FINE} in the final
     * check, which also simulates four times as long.
     */
    private static final int ROUGH = 2;

    private static final int FINE = 200;

    /**
     * The largest relative residual that is allowed: {@code PROMISING} for a candidate, and {@code SAME} for a
     * confirmed solution.
     */
    private static final double PROMISING = 1e-3;

    private static final double SAME = 1e-8;

    /** A value counts as different from the declared one if their relative difference exceeds this. */
    private static final double DIFFERENT = 0.01;

    private final AutonomousSystem frozen;
    private final List<Expr> variables;
    private final Tape rates;
    private final Tape outputs;
    private final int outputCount;
    private final double[] declared;
    private final double scale;
    private final double horizon;
    private long work;

    /**
     * Takes the rate of each state and unknown parameter, and the measured expressions: the outputs and then the
     * residual of each total.
     */
    SecondSolution(AutonomousSystem frozen, Map<Expr, Expr> system, List<Expr> measured) {
        this.frozen = frozen;
        List<Expr> all = List.copyOf(system.keySet());
        variables = Influence.on(measured, all, List.copyOf(system.values())).stream()
                .map(all::get)
                .toList();
        List<Expr> inputs = Lists.concat(variables, List.of(frozen.graph.time()));
        rates = new Tape(
                Lists.concat(
                        variables.stream()
                                .map(variable -> system.getOrDefault(variable, variable))
                                .toList(),
                        List.of(frozen.graph.one())),
                inputs,
                frozen.values);
        outputs = new Tape(measured, inputs, frozen.values);
        outputCount = measured.size();
        declared = frozen.numbers(variables);
        scale = Arrays.stream(frozen.typicalState()).map(Math::abs).max().orElse(1);
        double fastest = Spectrum.of(frozen.jacobian(frozen.typicalState())).stream()
                .mapToDouble(Complex::norm)
                .max()
                .orElse(0);
        horizon = 12 / (fastest > 0 ? fastest : 1);
    }

    /**
     * Searches for a second solution in which at least one of the {@code identifiable} variables differs. Returns all
     * the values that differ in that solution, or an empty map if none is found.
     */
    Map<Expr, Double> find(List<Expr> identifiable) {
        Experiment rough = new Experiment(horizon, ROUGH);
        Random random = new Random(1);
        for (int start = 0; start < STARTS && work < MOST_WORK && !variables.isEmpty(); start++) {
            double spread = 0.5 + start % 3 * 0.5;
            Optional<double[]> witness = rough.fit(
                            random.doubles(variables.size())
                                    .map(u -> spread * (4 * u - 2))
                                    .toArray(),
                            PROMISING)
                    .filter(place -> isOther(place, identifiable))
                    .flatMap(place -> new Experiment(4 * horizon, 8 * ROUGH).fit(place, PROMISING))
                    .filter(place -> isOther(place, identifiable))
                    .flatMap(place -> new Experiment(4 * horizon, FINE).fit(place, SAME))
                    .filter(place -> isOther(place, identifiable));
            if (witness.isEmpty()) continue;
            double[] values = values(witness.get());
            Map<Expr, Double> differing = new LinkedHashMap<>();
            IntStream.range(0, values.length)
                    .filter(i -> Math.abs(witness.get()[i]) > 1e-6)
                    .forEach(i -> differing.put(variables.get(i), values[i]));
            return differing;
        }
        return Map.of();
    }

    private boolean isOther(double[] place, List<Expr> identifiable) {
        double[] values = values(place);
        return IntStream.range(0, place.length)
                        .anyMatch(i -> identifiable.contains(variables.get(i)) && Math.abs(place[i]) > DIFFERENT)
                && Stream.concat(frozen.model.states().stream(), frozen.model.parameters().stream())
                        .filter(quantity -> variables.contains(quantity.variable()))
                        .allMatch(quantity -> isInRange(quantity, values[variables.indexOf(quantity.variable())]));
    }

    private boolean isInRange(Quantity quantity, double value) {
        return value >= frozen.values.apply(quantity.low()) - SAME * scale
                && value <= frozen.values.apply(quantity.high());
    }

    /**
     * Converts search coordinates to values. A coordinate is log(value / declared value). If the declared value is 0,
     * the coordinate is the value in units of a tenth of the largest state.
     */
    private double[] values(double[] place) {
        return IntStream.range(0, place.length)
                .mapToDouble(i -> declared[i] == 0 ? scale * place[i] / 10 : declared[i] * Math.exp(place[i]))
                .toArray();
    }

    /** Noise-free data, simulated from the declared values over a given time, to which other values are fitted. */
    private final class Experiment {
        private final double step;
        private final int stepsPerSample;
        private final double[] target;
        private final double[] sizes = new double[outputCount];

        Experiment(double length, int stepsPerSample) {
            this.stepsPerSample = stepsPerSample;
            step = length / SAMPLES / stepsPerSample;
            target = simulate(new double[variables.size()]);
            for (int k = 0; k < target.length; k++)
                sizes[k % outputCount] = Math.max(sizes[k % outputCount], Math.abs(target[k]));
            // The residual of a total is always 0, so its error is scaled by the largest state instead.
            Arrays.setAll(sizes, j -> j < frozen.model.outputs().size() && sizes[j] > 0 ? sizes[j] : scale);
        }

        private double[] simulate(double[] place) {
            int size = variables.size() + 1;
            double[] x = Arrays.copyOf(values(place), size);
            x[size - 1] = frozen.values.apply(frozen.graph.time());
            double[] sampled = new double[(SAMPLES + 1) * outputCount];
            double[] row = new double[outputCount];
            double[] probe = new double[size];
            double[][] slopes = new double[4][size];
            for (int sample = 0; sample <= SAMPLES; sample++) {
                outputs.evaluate(x, row);
                System.arraycopy(row, 0, sampled, sample * outputCount, outputCount);
                for (int k = 0; k < stepsPerSample; k++) {
                    for (int stage = 0; stage < 4; stage++) {
                        for (int i = 0; i < size; i++)
                            probe[i] = stage == 0 ? x[i] : x[i] + (stage == 3 ? step : step / 2) * slopes[stage - 1][i];
                        rates.evaluate(probe, slopes[stage]);
                    }
                    for (int i = 0; i < size; i++)
                        x[i] += step / 6 * (slopes[0][i] + 2 * slopes[1][i] + 2 * slopes[2][i] + slopes[3][i]);
                }
            }
            work += 4L * SAMPLES * stepsPerSample * (rates.length() + 3L * size);
            return sampled;
        }

        private RealVector misfit(double[] place) {
            double[] miss = simulate(place);
            for (int k = 0; k < miss.length; k++) {
                double relative = (miss[k] - target[k]) / (Math.abs(target[k]) + 0.01 * sizes[k % outputCount]);
                miss[k] = Double.isFinite(relative) ? Math.copySign(Math.log1p(Math.abs(relative)), relative) : 1e3;
            }
            return new ArrayRealVector(miss, false);
        }

        private Pair<RealVector, RealMatrix> linearised(RealVector place) {
            RealVector here = misfit(place.toArray());
            RealMatrix slopes = MatrixUtils.createRealMatrix(here.getDimension(), place.getDimension());
            for (int i = 0; i < place.getDimension(); i++) {
                double[] moved = place.toArray();
                moved[i] += 1e-7;
                slopes.setColumnVector(i, misfit(moved).subtract(here).mapDivide(1e-7));
            }
            return new Pair<>(here, slopes);
        }

        Optional<double[]> fit(double[] start, double allowed) {
            try {
                LeastSquaresOptimizer.Optimum best = new LevenbergMarquardtOptimizer()
                        .withInitialStepBoundFactor(1)
                        .optimize(new LeastSquaresBuilder()
                                .model(this::linearised)
                                .target(new double[target.length])
                                .start(start)
                                .checker((iteration, before, now) ->
                                        iteration >= MOST_ITERATIONS || work > 2 * MOST_WORK || now.getRMS() < 1e-12)
                                .maxIterations(Integer.MAX_VALUE)
                                .maxEvaluations(10 * MOST_ITERATIONS)
                                .build());
                return Optional.of(best.getPoint().toArray())
                        .filter(place -> misfit(place).getLInfNorm() <= allowed);
            } catch (MathRuntimeException stuck) {
                return Optional.empty();
            }
        }
    }
}
