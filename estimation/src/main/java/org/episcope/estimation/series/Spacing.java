package org.episcope.estimation.series;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeFormat;
import org.hipparchus.util.ArithmeticUtils;
import org.jspecify.annotations.Nullable;

/** Infers a reporting period from the times that have a value. */
final class Spacing {
    private Spacing() {}

    /**
     * Returns the usual spacing of the times, or null if there are fewer than two. Sparse, irregular times have no
     * usual spacing. For those, the result is the period that the cells name, such as a week, or else the shortest step
     * if it divides all the others.
     */
    static @Nullable Period of(double[] times, TimeFormat format) {
        if (times.length < 2) return null;
        Period usual = Period.usual(times, format.scale());
        Period named = format.named();
        if (named != null) {
            long even = steps(times)
                    .filter(step -> Math.abs(step - usual.mean()) < 0.2 * named.mean())
                    .count();
            return even > 1 && 2 * even > times.length - 1 ? usual : named;
        }
        if (isRegular(times, usual)) return usual;
        double shortest = steps(times).min().orElseThrow();
        boolean divides = steps(times).allMatch(step -> Math.abs(step / shortest - Math.rint(step / shortest)) < 1e-6);
        boolean isFewTimesShorter = usual.mean() > Period.LONGEST_STEP * shortest
                && steps(times).filter(step -> step == shortest).count() > 1;
        return divides && isFewTimesShorter ? new Period(shortest, 0) : usual;
    }

    /** Returns whether over half of the steps are about one period long. */
    static boolean isRegular(double[] times, Period period) {
        int regular = 0;
        for (int i = 1; i < times.length; i++)
            regular += Math.abs((times[i] - times[i - 1]) / period.mean() - 1) < 0.3 ? 1 : 0;
        return 2 * regular > times.length - 1;
    }

    static DoubleStream steps(double[] times) {
        return IntStream.range(1, times.length).mapToDouble(i -> times[i] - times[i - 1]);
    }

    static boolean isGap(double from, double to, Period period) {
        return (to - from) / period.mean() > Period.LONGEST_STEP * (1 + 1e-9);
    }

    /** Returns the positions of the times that end a gap. */
    static int[] gapEnds(double[] times, Period period) {
        int[] ends = new int[times.length];
        int count = 0;
        for (int i = 1; i < times.length; i++) {
            if (isGap(times[i - 1], times[i], period)) ends[count++] = i;
        }
        return Arrays.copyOf(ends, count);
    }

    static boolean areAlike(Period one, Period other) {
        return Math.abs(one.mean() / other.mean() - 1) < 0.12;
    }

    /**
     * Returns the period of a table from which any rows may be absent: the longest period of which all steps are
     * multiples.
     */
    static @Nullable Period finest(double[] times, TimeFormat format) {
        Period usual = of(times, format);
        if (format.named() != null || usual == null) return format.named();
        if (usual.months() > 0
                || steps(times)
                        .allMatch(step -> Math.abs(step / usual.mean() - Math.rint(step / usual.mean())) < 0.15
                                && step > usual.mean() / 2)) return usual;
        if (steps(times).anyMatch(step -> step % 1 != 0)) return usual;
        long common = steps(times).mapToLong(step -> (long) step).reduce(0, ArithmeticUtils::gcd);
        return new Period((double) common, 0);
    }
}
