package org.episcope.benchmarks;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;

/**
 * One implementation of an observer in a benchmark comparison. Each update reads the next row of a repeating series.
 */
abstract class Contender {
    private static final int ROWS = 1024;

    private final double[][] rows;
    private final double spacing;
    private int count;

    Contender(double[][] rows, double spacing) {
        this.rows = rows;
        this.spacing = spacing;
    }

    /** Returns rows that oscillate by 2% around the given values, with a little noise. */
    static double[][] rowsAround(double... values) {
        Random random = new Random(1);
        return IntStream.range(0, ROWS)
                .mapToObj(row -> Arrays.stream(values)
                        .map(value ->
                                value * (1 + 0.02 * Math.sin(2 * Math.PI * row / 256) + 0.002 * random.nextGaussian()))
                        .toArray())
                .toArray(double[][]::new);
    }

    /** Processes the next row, and returns the estimate of the first state. */
    final double next() {
        count++;
        return update(count * spacing, rows[count % ROWS]);
    }

    abstract double update(double time, double[] row);

    /** A generated observer. Unless it is a Kalman filter, it is given a first row at time 0. */
    static final class Generated extends Contender {
        private final Observer observer;

        /**
         * The observer if it is an interval observer, or null. This is stored because a failing {@code instanceof} test
         * for an interface takes as long as a small update.
         */
        private final @Nullable IntervalObserver bounds;

        Generated(Observer observer, double[][] rows, double spacing) {
            super(rows, spacing);
            this.observer = observer;
            bounds = observer instanceof IntervalObserver interval ? interval : null;
            observer.start(0);
            if (!(observer instanceof KalmanFilter)) observer.update(0, rows[0]);
        }

        @Override
        double update(double time, double[] row) {
            observer.update(time, row);
            return bounds != null ? bounds.upper(0) : observer.estimate(0);
        }
    }
}
