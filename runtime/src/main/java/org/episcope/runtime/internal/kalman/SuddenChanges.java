package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Dense;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.SparseMatrix;

/**
 * Computes the direction in which a sudden real change moves the variables. Each direction is scaled to a change of 1
 * in the logarithm of the outbreak's size or of a parameter.
 */
final class SuddenChanges {
    /**
     * The effect of a step change in a parameter is integrated with this many steps per period, for at most
     * {@link #MOST_PERIODS} periods.
     */
    private static final int STEPS = 8;

    private static final int MOST_PERIODS = 3;

    /** An effect counts as detectable once it reaches this many standard deviations of a report. */
    private static final double VISIBLE = 1.75;

    /** The gradient of the present output, in standard deviations of its report. The caller fills it in. */
    final double[] visibility;

    /** The direction from the last call of {@link #ofSize} or {@link #ofParameter}. */
    final double[] direction;

    /**
     * The part of a change of size that has reached the other compartments within the period, such as the recovered.
     */
    final double[] downstream;

    private final Variables variables;
    private final Linearization dynamics;
    private final LogCoordinates coordinates;
    private final SparseMatrix sensitivity;

    /** The standard deviation of each initial estimate, which is the only scale that a signed parameter has. */
    private final double[] initialDeviations;

    /** Which populations at least one output depends on. */
    private final boolean[] isRead;

    private final boolean[] moves;

    SuddenChanges(
            Variables variables,
            Linearization dynamics,
            LogCoordinates coordinates,
            SparseMatrix sensitivity,
            double[] initialDeviations) {
        this.variables = variables;
        this.dynamics = dynamics;
        this.coordinates = coordinates;
        this.sensitivity = sensitivity;
        this.initialDeviations = initialDeviations;
        direction = new double[variables.size];
        downstream = new double[variables.size];
        isRead = new boolean[variables.size];
        for (int column : sensitivity.column) isRead[variables.population[column]] = true;
        moves = new boolean[variables.size];
        visibility = new double[variables.size];
    }

    /**
     * Computes the direction of a change that multiplies the infected states by one common factor. It affects the
     * populations that the output depends on, and those that no output depends on, such as mosquitoes. If all those
     * states are exactly 0, the change is instead an introduction of the smallest number of infected that the report
     * could detect.
     */
    void ofSize(Belief belief, Reading reading) {
        for (int p = 0; p < moves.length; p++) moves[p] = !isRead[p];
        double steepest = 0;
        for (int k = sensitivity.start[reading.output]; k < sensitivity.start[reading.output + 1]; k++) {
            moves[variables.population[sensitivity.column[k]]] = true;
            if (variables.infected[sensitivity.column[k]]) steepest = Math.max(steepest, sensitivity.values[k]);
        }
        boolean isIntroduction = steepest > 0;
        for (int i = 0; i < direction.length; i++) {
            direction[i] = changes(i) && !belief.isEmpty(i) ? belief.unit(i) : 0;
            isIntroduction &= direction[i] == 0;
        }
        for (int i = 0; i < direction.length && isIntroduction; i++) {
            if (changes(i) && isRead[variables.population[i]]) direction[i] = reading.resolution() / steepest;
        }
        SparseMatrix jacobian = dynamics.jacobian;
        Arrays.fill(downstream, 0);
        for (int i = 0; i < variables.states; i++) {
            double inflow = variables.infected[i] ? 0 : Math.max(0, jacobian.dot(i, direction));
            downstream[i] = reading.period * inflow / (1 + reading.period * Math.max(0, -jacobian.get(i, i)));
        }
        variables.balance(downstream, belief.moments);
        Dense.add(direction, 1, downstream);
        variables.balance(direction, belief.moments);
    }

    private boolean changes(int variable) {
        return variables.isOutbreak(variable) && moves[variables.population[variable]];
    }

    /** Linearizes the dynamics at a belief for the other methods, and returns how many tracked parameters drift. */
    int countDrifting(Belief belief, double time) {
        dynamics.evaluate(time, belief.moments);
        int count = 0;
        for (int p = variables.states; p < variables.firstCounter; p++) count += drifts(p) ? 1 : 0;
        return count;
    }

    /** Returns whether a tracked parameter can change at all. One with {@code drift 0} is an unknown constant. */
    boolean drifts(int parameter) {
        return dynamics.processVariance(parameter) > 0;
    }

    /**
     * Computes the direction of a recent step change in a parameter, including its effect on the infected since then
     * under the linearized dynamics. The change is assumed to have happened one period ago, or earlier if a change of
     * typical size would take longer to become detectable in the output.
     */
    void ofParameter(Belief belief, int parameter, double period) {
        Arrays.fill(direction, 0);
        direction[parameter] = variables.isTransformed(parameter)
                ? 1
                : initialDeviations[parameter] / HypothesisPriors.PARAMETER_DEVIATION;
        for (int k = 0; k < STEPS * MOST_PERIODS; k++) {
            // The steps shrink as the effect becomes detectable, so that the result depends smoothly on the belief.
            double part = k < STEPS ? 1 : 1 - Maths.smoothStep(shown(belief), 0.5, 1);
            if (part == 0) break;
            follow(period, part / STEPS);
        }
        variables.balance(direction, belief.moments);
    }

    /**
     * Integrates the effect over a fraction of a period. Outflows are treated implicitly, so that any step is stable.
     */
    private void follow(double period, double part) {
        SparseMatrix jacobian = dynamics.jacobian;
        double step = period * part;
        for (int i = 0; i < direction.length; i++) {
            if (!variables.isOutbreak(i)) continue;
            double rate = jacobian.dot(i, direction);
            // A count covers the last period alone, so it follows its flow with a lag of half a period.
            direction[i] += i < variables.states
                    ? step * rate / (1 + step * Math.max(0, -jacobian.get(i, i)))
                    : (period * rate - direction[i]) * 2 * part;
        }
    }

    /**
     * Returns a value that reaches 1 when the effect of a typical change is detectable in the output, or is as large as
     * the infected states themselves.
     */
    private double shown(Belief belief) {
        double inOutput = Math.abs(Dense.dot(visibility, direction)) / VISIBLE;
        return HypothesisPriors.PARAMETER_DEVIATION * Math.max(inOutput, coordinates.length(belief, direction));
    }
}
