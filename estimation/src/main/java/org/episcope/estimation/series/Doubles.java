package org.episcope.estimation.series;

import java.util.Arrays;
import java.util.List;

/**
 * Operations on the arrays of a series, in which NaN marks a missing value. They use plain loops for speed, because
 * they run over every row of a table.
 */
final class Doubles {
    private Doubles() {}

    /** Returns the positions of the values that are not missing. */
    static int[] known(double[] values) {
        int[] known = new int[values.length];
        int count = 0;
        for (int row = 0; row < values.length; row++) {
            if (!Double.isNaN(values[row])) known[count++] = row;
        }
        return count == known.length ? known : Arrays.copyOf(known, count);
    }

    static double[] at(double[] values, int[] positions) {
        double[] picked = new double[positions.length];
        for (int i = 0; i < picked.length; i++) picked[i] = values[positions[i]];
        return picked;
    }

    /** Returns the values that are not missing. */
    static double[] present(double[] values) {
        return at(values, known(values));
    }

    /** Returns the times of the values that are not missing. */
    static double[] timesOf(double[] values, double[] times) {
        return at(times, known(values));
    }

    static boolean areAllSame(double[] values) {
        for (double value : values) {
            if (value != values[0]) return false;
        }
        return true;
    }

    /** Returns whether each value is above the one before. */
    static boolean rise(double[] values) {
        for (int i = 1; i < values.length; i++) {
            if (!(values[i - 1] < values[i])) return false;
        }
        return true;
    }

    /** Returns the number of sorted times that are earlier than {@code time}. */
    static int countBefore(double[] sorted, double time) {
        int count = 0;
        while (count < sorted.length && sorted[count] < time) count++;
        return count;
    }

    /** Returns the distinct times of several lists, in order. */
    static double[] union(List<double[]> lists) {
        double[] all = new double[0];
        for (double[] list : lists) {
            if (Arrays.equals(all, list)) continue;
            all = Arrays.copyOf(all, all.length + list.length);
            System.arraycopy(list, 0, all, all.length - list.length, list.length);
        }
        if (rise(all)) return all;
        Arrays.sort(all);
        int count = 0;
        for (double time : all) {
            if (count == 0 || time != all[count - 1]) all[count++] = time;
        }
        return Arrays.copyOf(all, count);
    }
}
