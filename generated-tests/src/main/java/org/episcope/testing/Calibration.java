package org.episcope.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.model.EquationsProbe;
import org.episcope.runtime.internal.numerics.Dense;
import org.episcope.runtime.internal.numerics.Reports;
import org.episcope.runtime.internal.observer.ObserverProbe;
import org.episcope.runtime.internal.simulation.ModelProbe;

/**
 * Measures the coverage of a Kalman filter's 95% intervals on simulations of its own stochastic model. All noise is
 * scaled down by one factor, so that the linearization is accurate, and the intervals are scaled with it. Errors are
 * measured relative to a run without noise, which removes the bias of a fixed step size.
 */
final class Calibration {
    private static final double SHRINKING = 1e-5;
    private static final int RUNS = 400;
    private static final int ROWS = 6;
    private static final int KICKS = 2;

    private final KalmanFilter filter;
    private final FilterEquations equations;
    private final EquationsProbe switches;
    private final double[] firstModes;
    private final Random random;
    private final double spacing;
    private final Noise[] noises;
    private final int estimated;
    private final List<double[][]> kicks = new ArrayList<>();

    Calibration(KalmanFilter filter, Scenario scenario) {
        this.filter = filter;
        equations = new FilterEquations(filter);
        switches = new EquationsProbe(filter);
        firstModes = switches.stateModes(0, equations.firstMean());
        random = scenario.random;
        spacing = 2 * scenario.spacing;
        noises = ModelProbe.layout(filter).noises().toArray(Noise[]::new);
        estimated = equations.size - equations.probe.layout().counterOutputs().size();
        filter.setAccuracy(1e-10);
    }

    double coverage() {
        List<double[]> plain = run(0);
        int held = 0;
        int judged = 0;
        for (int run = 0; run < RUNS; run++) {
            List<double[]> noisy = run(SHRINKING);
            for (int k = 0; k < plain.size(); k++) {
                double[] base = plain.get(k);
                // Skip an interval so narrow, relative to the value, that the integration error would dominate it.
                if (base[1] <= 1e-3 * Math.abs(base[2]) || base[1] == 0) continue;
                judged++;
                held += Math.abs(noisy.get(k)[0] - base[0]) <= 1.96 * SHRINKING * base[1] ? 1 : 0;
            }
        }
        if (judged == 0) throw Scenario.unmet("the filter has no uncertainty");
        return (double) held / judged;
    }

    /** Returns the error, the standard deviation and the true value of each estimate at each row. */
    private List<double[]> run(double shrinking) {
        filter.start(0);
        double[] prior = equations.probe.moments();
        double[] x = equations.firstMean();
        for (double[] column : root(equations.matrix(prior))) Dense.add(x, shrinking * random.nextGaussian(), column);
        List<double[]> results = new ArrayList<>();
        double step = spacing / KICKS;
        for (int row = 0; row < ROWS; row++) {
            for (int kick = row * KICKS; kick < (row + 1) * KICKS; kick++) {
                advance(kick * step, x, step / 2);
                if (kicks.size() == kick) kicks.add(root(equations.processNoise((kick + 0.5) * step, x)));
                for (double[] column : kicks.get(kick)) {
                    double draw = shrinking * Math.sqrt(step) * random.nextGaussian();
                    for (int i = 0; i < x.length; i++) x[i] += draw * column[i];
                }
                advance((kick + 0.5) * step, x, step / 2);
            }
            equations.probe.keepTotals(x);
            filter.update((row + 1) * spacing, report((row + 1) * spacing, x, shrinking));
            Arrays.fill(x, estimated, x.length, 0);
            double[] moments = equations.probe.moments();
            for (int i = 0; i < estimated; i++)
                results.add(new double[] {moments[i] - x[i], Math.sqrt(moments[equations.at(i, i)]), x[i]});
        }
        return results;
    }

    private double[] report(double time, double[] x, double shrinking) {
        double[] measured = new double[noises.length];
        double[] arguments = new double[noises.length];
        equations.probe.measure(time, x, measured, arguments);
        return IntStream.range(0, noises.length)
                .mapToDouble(j -> {
                    double mean = measured[j];
                    double deviation = Math.sqrt(
                            Reports.variance(noises[j], mean, arguments[j], ObserverProbe.noisePrecision(filter, j)));
                    double value = mean + shrinking * deviation * random.nextGaussian();
                    return value > 0
                                    || (noises[j] == Noise.NORMAL
                                            && !filter.description().isCount(j))
                            ? value
                            : Double.NaN;
                })
                .toArray();
    }

    /** Takes one classical Runge-Kutta step, or the filter's own steps over a switch or jump. */
    private void advance(double time, double[] x, double step) {
        if (!Arrays.equals(switches.stateModes(time, x), firstModes))
            throw Scenario.unmet("a state passes a switch, where a filter's covariance is only approximate");
        if (!switches.isSmoothBetween(time, time + step)) {
            equations.probe.advance(time, time + step, x);
            return;
        }
        double[] from = x.clone();
        double[] slope = new double[x.length];
        double[] reach = {0, 0.5, 0.5, 1};
        double[] weight = {1, 2, 2, 1};
        for (int stage = 0; stage < 4; stage++) {
            double[] at = from.clone();
            for (int i = 0; i < x.length; i++) at[i] += reach[stage] * step * slope[i];
            slope = equations.drift(time + reach[stage] * step, at);
            for (int i = 0; i < x.length; i++) x[i] += weight[stage] / 6 * step * slope[i];
        }
    }

    /** Returns the columns of a Cholesky factor of a matrix that may be singular. */
    private static double[][] root(double[][] matrix) {
        double[] diagonal =
                IntStream.range(0, matrix.length).mapToDouble(i -> matrix[i][i]).toArray();
        List<double[]> columns = new ArrayList<>();
        for (int k = 0; k < matrix.length; k++) {
            double pivot = matrix[k][k];
            if (pivot <= 1e-12 * diagonal[k]) continue;
            double[] column = Arrays.stream(matrix[k])
                    .map(entry -> entry / Math.sqrt(pivot))
                    .toArray();
            columns.add(column);
            for (int i = 0; i < matrix.length; i++) {
                for (int j = 0; j < matrix.length; j++) matrix[i][j] -= column[i] * column[j];
            }
        }
        return columns.toArray(double[][]::new);
    }
}
