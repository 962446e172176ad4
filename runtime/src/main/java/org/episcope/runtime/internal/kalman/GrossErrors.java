package org.episcope.runtime.internal.kalman;

import java.util.Arrays;

/**
 * Decides how far to believe a value that lies far out in the tail of its prediction. One row cannot tell a bad report from
 * an importation, and the next ones can. So such a value counts for less the further off it lies, and a run of them on one
 * side is taken as real. Every rule changes smoothly with the values, which keeps the likelihood continuous.
 */
final class GrossErrors {
    private static final double THRESHOLD = KalmanLayout.LARGEST_INNOVATION * KalmanLayout.LARGEST_INNOVATION;

    /** Until this many ordinary rows have been seen, the first guess is a likelier fault than the report. */
    private static final double FIRST_ROWS = 2;

    /** Where over this share of the recent rows begin a run of suspects, the noise is wrong, and not the reports. */
    private static final double COMMON = 0.35;

    /** Low values that could be neither recovery nor a new level, such as zeros, are held out for this many rows. */
    private static final double LONGEST_SILENCE = 7;

    /** Low values that stay above this share of their prediction, and stop falling, are a new level. */
    private static final double LEAST_LEVEL = 0.1;

    private static final int ORDINARY_ROWS = 0;
    private static final int SUSPICION = 1;
    private static final int SHARE_OF_SUSPECTS = 2;
    private static final int ROWS_HELD_OUT = 3;
    private static final int TIME_HELD_OUT = 4;
    private static final int LAST_LOG_RATIO = 5;
    private static final int LAST_TIME = 6;
    private static final int WEIGHT = 7;
    private static final int FIELDS = 8;

    /** Those numbers for each output. The suspicion is from 0 to 1, with the sign of the last value's side. */
    final double[] history;

    /** How far, from 0 to 1, the value last weighed lies below all that recovery could explain. */
    double beyondRecovery;

    /** The time from the value before that one. */
    double sinceLast;

    GrossErrors(int outputs) {
        history = new double[FIELDS * outputs];
    }

    /** Forgets all rows; a filter that is under way no longer doubts its first guess. */
    void reset(double time, boolean isUnderWay) {
        Arrays.fill(history, 0);
        for (int at = 0; at < history.length; at += FIELDS) {
            history[at + ORDINARY_ROWS] = isUnderWay ? FIRST_ROWS : 0;
            history[at + LAST_TIME] = time;
            history[at + WEIGHT] = 1;
        }
    }

    /** Returns how much the last value counted, from 0 to 1. */
    double weight(int output) {
        return history[FIELDS * output + WEIGHT];
    }

    /** Returns whether the value of a time was suspect, even if it was then believed. */
    boolean isSuspect(int output, double time) {
        return history[FIELDS * output + LAST_TIME] == time && history[FIELDS * output + SUSPICION] != 0;
    }

    /** Notes that all values up to a time were ordinary, for rows that the fused update took. */
    void catchUp(double time) {
        for (int at = 0; at < history.length; at += FIELDS) history[at + LAST_TIME] = time;
    }

    /** Returns whether another ordinary value would teach nothing more. */
    boolean isAtRest(int output) {
        int at = FIELDS * output;
        return history[at + ORDINARY_ROWS] == FIRST_ROWS
                && history[at + SHARE_OF_SUSPECTS] == 0
                && history[at + SUSPICION] == 0;
    }

    static boolean isOrdinary(double squaredDeviations) {
        return squaredDeviations <= THRESHOLD;
    }

    private double noteOrdinary(int at, double time) {
        sinceLast = time - history[at + LAST_TIME];
        beyondRecovery = 0;
        double share = 0.9 * history[at + SHARE_OF_SUSPECTS];
        history[at + ORDINARY_ROWS] = Math.min(FIRST_ROWS, history[at + ORDINARY_ROWS] + 1);
        history[at + SUSPICION] = 0;
        history[at + SHARE_OF_SUSPECTS] = share < 1e-3 ? 0 : share;
        history[at + ROWS_HELD_OUT] = 0;
        history[at + TIME_HELD_OUT] = 0;
        history[at + LAST_LOG_RATIO] = 0;
        history[at + LAST_TIME] = time;
        history[at + WEIGHT] = 1;
        return 1;
    }

    /**
     * Returns how much a value counts.
     *
     * @param squaredDeviations the square of the number of normal deviations that have its tail probability
     * @param logRatio the logarithm of the value over its prediction
     * @param recovery the rate at which the outbreak would shrink if nobody more were infected
     */
    double weigh(int output, double time, double squaredDeviations, double logRatio, double recovery) {
        int at = FIELDS * output;
        if (isOrdinary(squaredDeviations)) return noteOrdinary(at, time);
        double credence = Math.exp((THRESHOLD - squaredDeviations) / 4);
        double side = logRatio < 0 ? -1 : 1;
        sinceLast = time - history[at + LAST_TIME];
        double sameSide = Math.max(0, side * history[at + SUSPICION]);
        double confirmation = sameSide;
        double byRecovery = side > 0
                ? 1
                : ramp(logRatio + recovery * (sameSide * history[at + TIME_HELD_OUT] + sinceLast), -0.3, 0);
        if (side < 0 && sameSide > 0) {
            // A backlog lifts the next row, but only more low rows can bear out a fall.
            double isLevel = ramp(logRatio, Math.log(LEAST_LEVEL / 2), Math.log(LEAST_LEVEL))
                    * ramp(logRatio - history[at + LAST_LOG_RATIO] + recovery * sinceLast, -0.6, -0.3)
                    * ramp(history[at + ROWS_HELD_OUT], 1, 1.5);
            double isLong = ramp(history[at + ROWS_HELD_OUT], LONGEST_SILENCE - 1, LONGEST_SILENCE);
            confirmation *= Math.max(byRecovery, Math.max(isLevel, isLong));
        }
        double isEarly = Math.min(1, FIRST_ROWS - history[at + ORDINARY_ROWS]);
        // Recovery may explain a fall by the time that it is believed, but what counts here is whether it did at first.
        beyondRecovery =
                side > 0 ? 0 : (1 - credence) * (1 - isEarly) * (1 - ramp(logRatio + recovery * sinceLast, -0.3, 0));
        // No share or rate explains a fall to nothing: lasting zeros mean that the outbreak is over.
        beyondRecovery *= ramp(logRatio, Math.log(0.02), Math.log(0.05));
        double isCommon = ramp(history[at + SHARE_OF_SUSPECTS], COMMON, COMMON + 0.1);
        double weight = credence + (1 - credence) * Math.max(confirmation, Math.max(isEarly, isCommon));
        double share = 0.9 * history[at + SHARE_OF_SUSPECTS] + 0.1 * (1 - credence) * (1 - sameSide) * (1 - isEarly);
        history[at + ORDINARY_ROWS] = Math.min(FIRST_ROWS, history[at + ORDINARY_ROWS] + credence);
        history[at + SUSPICION] = side * (1 - credence) * (1 - isEarly);
        history[at + SHARE_OF_SUSPECTS] = share;
        // A run that has been believed stays so for as long as it lasts.
        history[at + ROWS_HELD_OUT] = (1 - credence) * (sameSide * history[at + ROWS_HELD_OUT] + 1);
        history[at + TIME_HELD_OUT] = (1 - weight) * (sameSide * history[at + TIME_HELD_OUT] + sinceLast);
        history[at + LAST_LOG_RATIO] = logRatio;
        history[at + LAST_TIME] = time;
        history[at + WEIGHT] = weight;
        return weight;
    }

    /** Returns 0 up to one value and 1 from another on, with a line between. */
    private static double ramp(double value, double from, double to) {
        return value >= to ? 1 : value > from ? (value - from) / (to - from) : 0;
    }

    /**
     * Returns what to add to a suspect value's log-density, so that it falls as a power beyond the threshold. One bad report
     * then cannot outweigh a whole series in a fit.
     */
    static double heavyTail(double squaredDeviations) {
        if (!(squaredDeviations > THRESHOLD && Double.isFinite(squaredDeviations))) return 0;
        return (squaredDeviations - THRESHOLD - THRESHOLD * Math.log(squaredDeviations / THRESHOLD)) / 2;
    }
}
