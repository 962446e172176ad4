package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import org.episcope.runtime.internal.numerics.Covariance;
import org.episcope.runtime.internal.numerics.Discontinuities;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.Special;
import org.episcope.runtime.internal.ode.PiecewiseStepper;
import org.episcope.runtime.internal.ode.SwitchedOde;

/**
 * One sample path of the stochastic model that the Kalman filter assumes. For up to a day at a time, each flow's rate
 * is multiplied by a lognormal factor with mean 1 and the variance of the flow's process noise. Because the noise
 * multiplies the flows, none changes direction and closed populations keep their totals.
 */
final class RandomPath implements SwitchedOde {
    private static final double ACCURACY = 1e-7;
    private static final int MOST_IMPLICIT = 400;

    /**
     * Computes the rates with each flow multiplied by a factor, and the variance per unit time of each factor and then
     * of each variable.
     */
    interface Kernel {
        void apply(double t, double[] variables, double[] factors, double[] rates, double[] variances);
    }

    private final Kernel kernel;
    private final Variables variables;
    private final InstantMap jumps;
    private final KnownTotals totals;
    private final PiecewiseStepper stepper;
    private final DoubleSupplier normals;
    private final double[] point;
    private final double[] factors;
    private final double[] variances;

    RandomPath(
            Kernel kernel,
            int flows,
            Variables variables,
            InstantMap jumps,
            KnownTotals totals,
            Discontinuities switches,
            DoubleSupplier normals) {
        this.kernel = kernel;
        this.variables = variables;
        this.jumps = jumps;
        this.totals = totals;
        this.normals = normals;
        point = new double[variables.size];
        factors = new double[flows];
        variances = new double[flows + variables.size];
        stepper = new PiecewiseStepper(this, switches, point.length, MOST_IMPLICIT);
    }

    double normal() {
        return normals.getAsDouble();
    }

    /**
     * Replaces a mixture by one random draw from it. It picks a component by weight, and then uses a Gaussian copula
     * with that component's correlations and marginal distributions.
     */
    void draw(Mixture mixture) {
        double place = Special.normalBelow(normal());
        Belief belief = mixture.ordinary().belief;
        for (Component component : mixture.components) {
            if (place > 0 && component.isAlive()) belief = component.belief;
            place -= component.weight();
        }
        double[] scores = correlated(belief.covariance);
        for (int i = 0; i < point.length; i++) {
            double deviation = belief.covariance.deviation(i);
            point[i] = variables.clamp(
                    i,
                    variables.positive[i]
                            ? LogScale.quantile(belief.moments[i], deviation, scores[i])
                            : belief.moments[i] + deviation * scores[i]);
        }
        totals.enforce(point);
        mixture.reset();
        Arrays.fill(mixture.ordinary().belief.moments, 0);
        System.arraycopy(point, 0, mixture.ordinary().belief.moments, 0, point.length);
    }

    /**
     * Returns standard normal draws with the correlations of a covariance, by a Cholesky factorization that allows a
     * singular matrix.
     */
    private double[] correlated(Covariance covariance) {
        int size = point.length;
        double[][] root = new double[size][size];
        double[] scores = new double[size];
        for (int k = 0; k < size; k++) {
            double z = normal();
            for (int i = k; i < size; i++) {
                double scale = covariance.deviation(i) * covariance.deviation(k);
                double rest = scale > 0 ? covariance.get(k, i) / scale : 0;
                for (int j = 0; j < k; j++) rest -= root[i][j] * root[k][j];
                if (i == k && rest < 1e-10) break;
                root[i][k] = i == k ? Math.sqrt(rest) : Maths.clamp(rest / root[k][k], -1, 1);
                scores[i] += root[i][k] * z;
            }
        }
        return scores;
    }

    /**
     * Simulates the variables at the front of {@code moments} from one time to another, and returns the time reached.
     */
    double advance(double from, double to, double day, double[] moments) {
        System.arraycopy(moments, 0, point, 0, point.length);
        int pieces = (int) Math.ceil((to - from) / day - 1e-6);
        double[] rates = new double[point.length];
        for (int piece = 0; piece < pieces; piece++) {
            double length = (to - from) / pieces;
            double start = from + piece * length;
            double end = piece + 1 == pieces ? to : start + length;
            wander(start, length / 2, rates);
            for (int f = 0; f < factors.length; f++) {
                double spread = Math.log1p(Double.isFinite(variances[f]) ? variances[f] / length : 0);
                factors[f] = Math.exp(Math.sqrt(spread) * normal() - spread / 2);
            }
            double reached = stepper.advance(start, end, point, 0);
            if (reached != end) return reached;
            wander(end, length / 2, rates);
        }
        System.arraycopy(point, 0, moments, 0, point.length);
        return to;
    }

    /** Adds the drift of the tracked parameters, and any diffusion of the states. */
    private void wander(double t, double length, double[] rates) {
        kernel.apply(t, point, factors, rates, variances);
        for (int i = 0; i < variables.firstCounter; i++)
            point[i] = variables.clamp(i, point[i] + Math.sqrt(variances[factors.length + i] * length) * normal());
        totals.enforce(point);
    }

    @Override
    public void derivatives(double t, double[] y, double[] rates) {
        kernel.apply(t, y, factors, rates, variances);
    }

    @Override
    public void allowedError(double[] before, double[] after, double[] allowed) {
        variables.stateRanges.allowRelativeError(ACCURACY, point.length, before, after, allowed);
        for (int i = variables.states; i < allowed.length; i++)
            allowed[i] += i < variables.firstCounter ? ACCURACY : 1e-14 * Maths.largest(after, variables.states);
    }

    @Override
    public void jump(double t, double[] y) {
        jumps.moveMean(t, y);
    }

    @Override
    public boolean settle(double t, double[] y) {
        return variables.stateRanges.clamp(y);
    }
}
