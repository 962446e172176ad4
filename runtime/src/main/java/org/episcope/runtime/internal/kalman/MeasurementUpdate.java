package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.numerics.Dense;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.Maths;

/**
 * The measurement update of one belief by one value, under the hypothesis that the value is ordinary. The <em>link</em>
 * is the output itself under normal noise, and otherwise its shifted logarithm. It is linearized as ℓ + qᵀv in the step
 * v, and {@link ScalarUpdate} gives the gain g and the precision p. The mean then takes the step v = g·Pq in the
 * {@link LogCoordinates}, and the covariance becomes P − p·(Pq)(Pq)ᵀ.
 *
 * <p>A very informative value, such as a serosurvey, can move the mean so far that the linearization no longer holds.
 * The update is then iterated to the posterior mode, by Gauss-Newton steps with a line search (Bell and Cathey 1993).
 */
final class MeasurementUpdate {
    /**
     * The iterated update is blended in as the linearization error grows from the first of these limits to the second.
     * Both are in standard deviations of the reporting noise.
     */
    private static final double SMALL_ERROR = 0.1;

    private static final double LARGE_ERROR = 0.3;

    /** No step of the iteration changes the logarithm of a variable by more than this. */
    private static final double LONGEST_STEP = 2;

    /** The line search keeps at least this part of a step. */
    private static final double SHORTEST_PART = 0.1;

    private static final int MOST_STEPS = 16;

    /** A link is extrapolated no further than this, which keeps its exponential finite. */
    private static final double LONGEST_LINK = 200;

    /** The value's log-density under the prediction, from the last {@link #weigh}. */
    double logDensity;

    /** The output at the belief's mean before the update. */
    double predicted;

    /** Whether a value with normal noise always gets the standard linear Kalman update. */
    boolean keepsNormalLinear;

    /** Whether all outputs of a row are linearized at the predicted mean, as in the standard joint Kalman update. */
    boolean isJoint;

    private final Outputs outputs;
    private final LogCoordinates coordinates;
    private final ScalarUpdate scalar = new ScalarUpdate();

    /** Gives the value's likelihood at an output that is known exactly. */
    private final ScalarUpdate exact = new ScalarUpdate();

    private final int size;

    /** The update from the first linearization, the current iterate, and the next trial step. */
    private final Solution first;

    private final Solution best;
    private final Solution trial;

    /** The predicted output plus the shift of its logarithm, and that shift. */
    private double unit;

    private double shift;
    private double curvature;
    private boolean isAbove;

    /** The deviance if the update was iterated, and otherwise NaN. */
    private double iteratedDeviance;

    /**
     * One candidate update: the step v = P·pull, the link's gradient q, the product Pq, the link's prior variance qᵀPq,
     * and the value's observed information.
     */
    private static final class Solution {
        final double[] step;
        final double[] pull;
        final double[] gradient;
        final double[] cross;
        double variance;
        double information;

        Solution(int size) {
            step = new double[size];
            pull = new double[size];
            gradient = new double[size];
            cross = new double[size];
        }

        /** Moves a part of the way to another solution's step. */
        void approach(Solution other, double part) {
            Dense.blend(step, part, other.step);
            Dense.blend(pull, part, other.pull);
        }
    }

    MeasurementUpdate(Outputs outputs, LogCoordinates coordinates, int size) {
        this.outputs = outputs;
        this.coordinates = coordinates;
        this.size = size;
        first = new Solution(size);
        best = new Solution(size);
        trial = new Solution(size);
    }

    /**
     * Computes the update and the value's log-density without changing the belief. It also fills in the reading's
     * noise.
     */
    void weigh(Belief belief, Reading reading) {
        if (!isJoint) outputs.evaluate(reading.time, belief.moments);
        outputs.describe(reading);
        boolean isNormal = reading.noise == Noise.NORMAL;
        predicted = outputs.extrapolate(reading.output, belief.moments);
        outputs.gradient(reading.output, first.gradient);
        cross(belief, first);
        unit = predicted;
        shift = 0;
        if (!isNormal) {
            predicted = Math.max(0, predicted);
            unit = LogScale.unit(predicted, first.variance);
            shift = unit - predicted;
            toLink(first, unit);
        }
        solve(reading, unit, shift, first);
        isAbove = reading.isCensored() ? scalar.gain > 0 : reading.value > predicted;
        logDensity = scalar.logDensity;
        iteratedDeviance = Double.NaN;
        curvature = isNormal ? curvatureUnderNormalNoise(belief) : 1;
        coordinates.locate(belief, first.step, curvature);
        // The update for a censored value uses moment matching, so there is no mode to iterate to.
        if (curvature == 0 || scalar.gain == 0 || reading.isCensored()) return;
        double reached = shifted(reading, outputAtPoint(reading));
        // The relative difference is an upper bound on the log-ratio, so this test avoids a logarithm for nearly all
        // values.
        double most = (reached - scalar.mode) / (isNormal ? 1 : Maths.min(reached, scalar.mode));
        if (!(most * most * first.information > SMALL_ERROR * SMALL_ERROR)) return;
        double missed = isNormal ? most : Math.log(reached / scalar.mode);
        double part =
                curvature * Maths.smoothStep(Math.abs(missed) * Math.sqrt(first.information), SMALL_ERROR, LARGE_ERROR);
        if (part > 0) iterate(belief, reading, part);
    }

    /** Applies the update from the last {@link #weigh}, which must have been called with the same belief. */
    void apply(Belief belief) {
        double precision = ScalarUpdate.precision(first.information, first.variance);
        if (belief.trace != null) belief.trace.corrected(first.pull, first.gradient, first.cross, precision);
        belief.covariance.addOuter(-precision, first.cross);
        coordinates.move(belief);
    }

    /**
     * Returns the deviance of the value in the last {@link #weigh}, which is about its squared standardized innovation.
     */
    double deviance() {
        return Double.isNaN(iteratedDeviance) ? scalar.deviance() : iteratedDeviance;
    }

    /** Returns an upper bound on {@link #deviance} that is cheaper to compute. */
    double mostDeviance() {
        return Double.isNaN(iteratedDeviance) ? scalar.mostDeviance() : iteratedDeviance;
    }

    /**
     * Returns the signed root of {@link #deviance}: how many standard deviations the value lay above its prediction.
     */
    double standardizedInnovation() {
        return Math.copySign(Math.sqrt(deviance()), isAbove ? 1 : -1);
    }

    /**
     * Fills in the link's gradient from the last {@link #weigh}, divided by the standard deviation of the innovation.
     */
    void standardizedGradient(double[] gradient) {
        double scale = Math.sqrt(1 / (first.variance + 1 / first.information));
        for (int i = 0; i < size; i++) gradient[i] = Double.isFinite(scale) ? scale * first.gradient[i] : 0;
    }

    /**
     * Returns the curvature for {@link LogCoordinates#locate} under normal noise. A short step is added linearly (0). A
     * step long enough to take a positive state near 0 is taken in log coordinates (1).
     */
    private double curvatureUnderNormalNoise(Belief belief) {
        if (keepsNormalLinear) return 0;
        return Maths.smoothStep(coordinates.length(belief, first.step), KalmanLayout.LONGEST_LINEAR_STEP, 1);
    }

    private void cross(Belief belief, Solution solution) {
        belief.covariance.multiply(solution.gradient, solution.cross);
        solution.variance = Math.max(0, Dense.dot(solution.gradient, solution.cross));
    }

    /** Turns the output's gradient into that of its logarithm. */
    private void toLink(Solution solution, double shiftedOutput) {
        double inverse = 1 / shiftedOutput;
        for (int i = 0; i < size; i++) {
            solution.gradient[i] *= inverse;
            solution.cross[i] *= inverse;
        }
        solution.variance = solution.variance * inverse * inverse;
    }

    private void solve(Reading reading, double centre, double ownShift, Solution solution) {
        scalar.weigh(reading, centre, ownShift, solution.variance);
        solution.information = scalar.information;
        for (int i = 0; i < size; i++) {
            solution.step[i] = scalar.gain * solution.cross[i];
            solution.pull[i] = scalar.gain * solution.gradient[i];
        }
    }

    /**
     * Returns the output at the last computed point. If a variable was clamped, the output is extrapolated linearly.
     */
    private double outputAtPoint(Reading reading) {
        outputs.evaluate(reading.time, coordinates.point);
        return outputs.values[reading.output] + outputs.sensitivity.dot(reading.output, coordinates.excess);
    }

    /** Returns the output plus the link's shift, which is kept above 0 so that it has a logarithm. */
    private double shifted(Reading reading, double output) {
        return reading.noise == Noise.NORMAL ? output : Math.max(output + shift, 1e-9 * unit);
    }

    /**
     * Finds the posterior mode, and moves {@link #first} the fraction {@code part} of the way to it. Steps are
     * shortened continuously instead of being accepted or rejected, so the result is a continuous function of the
     * belief even if the iteration has not converged.
     */
    private void iterate(Belief belief, Reading reading, double part) {
        iteratedDeviance = scalar.deviance();
        Arrays.fill(best.step, 0);
        Arrays.fill(best.pull, 0);
        double cost = cost(belief, reading);
        linearizeAtBest(belief, reading);
        for (int round = 0; round < MOST_STEPS && stepTowardsTrial(belief, reading, cost); round++) {
            cost = cost(belief, reading);
            linearizeAtBest(belief, reading);
        }
        double spread = trial.variance * trial.information;
        if (Double.isFinite(cost + spread)) {
            logDensity += part * (-cost - 0.5 * Maths.log1p(spread) - logDensity);
            iteratedDeviance += part * (Dense.dot(best.step, best.pull) + exact.deviance() - iteratedDeviance);
            first.approach(best, part);
            Dense.blend(first.gradient, part, trial.gradient);
            first.information += part * (trial.information - first.information);
            cross(belief, first);
        }
        coordinates.locate(belief, first.step, curvature);
    }

    /** Linearizes at the last computed point, and stores the resulting update in {@link #trial}. */
    private void linearizeAtBest(Belief belief, Reading reading) {
        double output = outputAtPoint(reading);
        outputs.gradient(reading.output, trial.gradient);
        coordinates.pullBack(trial.gradient);
        cross(belief, trial);
        if (reading.noise == Noise.NORMAL) {
            solve(reading, output - Dense.dot(trial.gradient, best.step), 0, trial);
            return;
        }
        // The mode may lie where the output is 0, and a step may overshoot it, so the shift must let the link take
        // negative outputs.
        double least = Reading.isDiscrete(reading.noise) ? 1 : 1e-3 * reading.resolution();
        double ownShift = Math.max(shift, least - 2 * Math.min(0, output));
        toLink(trial, output + ownShift);
        double back = Maths.clamp(Dense.dot(trial.gradient, best.step), -LONGEST_LINK, LONGEST_LINK);
        solve(reading, (output + ownShift) * Math.exp(-back), ownShift, trial);
    }

    /**
     * Moves {@link #best} towards {@link #trial} by a quadratic line search, which fits a parabola to the cost and its
     * slope at the current iterate and the cost at the end of the step. Returns false, without moving, once the two
     * agree.
     */
    private boolean stepTowardsTrial(Belief belief, Reading reading, double cost) {
        // The trial's own step and pull become the differences from the best.
        Dense.add(trial.step, -1, best.step);
        Dense.add(trial.pull, -1, best.pull);
        double inLink = Dense.dot(trial.step, trial.gradient);
        double descent = Dense.dot(trial.step, trial.pull) + trial.information * inLink * inLink;
        if (!(descent > 1e-12 && descent < Double.POSITIVE_INFINITY)) return false;
        double length = Math.min(1, LONGEST_STEP / coordinates.length(belief, trial.step));
        moveBest(length);
        double bend = cost(belief, reading) - cost + descent * length;
        double kept = bend <= descent * length / 2 ? 1 : Math.max(SHORTEST_PART, descent * length / (2 * bend));
        moveBest(length * ((Double.isNaN(kept) ? SHORTEST_PART : kept) - 1));
        return true;
    }

    private void moveBest(double multiple) {
        Dense.add(best.step, multiple, trial.step);
        Dense.add(best.pull, multiple, trial.pull);
    }

    /** Computes the point that {@link #best} leads to, and returns its negative log-posterior, up to a constant. */
    private double cost(Belief belief, Reading reading) {
        coordinates.locate(belief, best.step, curvature);
        exact.weigh(reading, shifted(reading, outputAtPoint(reading)), shift, 0);
        return 0.5 * Dense.dot(best.step, best.pull) - exact.logDensity;
    }
}
