package org.episcope.estimation.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** Writes numbers with 10 significant digits, the same in every locale and many times faster than a formatter. */
public final class Decimals {
    private static final int DIGITS = 10;
    private static final long LIMIT = 10_000_000_000L;
    private static final double[] POWERS = new double[23];

    static {
        POWERS[0] = 1;
        for (int i = 1; i < POWERS.length; i++) POWERS[i] = 10 * POWERS[i - 1];
    }

    private Decimals() {}

    /** Rounds a finite number to some significant digits. */
    public static double round(double value, int digits) {
        return new BigDecimal(value).round(new MathContext(digits)).doubleValue();
    }

    /** Returns a number's text. */
    public static String text(double value) {
        StringBuilder text = new StringBuilder();
        append(text, value, RoundingMode.HALF_EVEN);
        return text.toString();
    }

    /** Appends a number; nothing for NaN. {@code FLOOR} and {@code CEILING} keep a guaranteed bound guaranteed. */
    public static void append(StringBuilder out, double value, RoundingMode rounding) {
        if (Double.isNaN(value)) return;
        if (value < 0) out.append('-');
        double size = Math.abs(value);
        if (size == Double.POSITIVE_INFINITY) {
            out.append("inf");
        } else if (size < LIMIT && size == (double) (long) size) {
            out.append((long) size);
        } else {
            int exponent = (int) Math.floor(Math.getExponent(size) * 0.30103);
            long digits = digits(value, exponent, rounding);
            while (digits >= LIMIT) digits = digits(value, ++exponent, rounding);
            while (digits < LIMIT / 10) digits = digits(value, --exponent, rounding);
            write(out, digits, exponent);
        }
    }

    private static long digits(double value, int exponent, RoundingMode rounding) {
        int shift = DIGITS - 1 - exponent;
        if (rounding == RoundingMode.HALF_EVEN && Math.abs(shift) < POWERS.length) {
            return (long) Math.rint(shift >= 0 ? Math.abs(value) * POWERS[shift] : Math.abs(value) / POWERS[-shift]);
        }
        return Math.abs(BigDecimal.valueOf(value)
                .movePointRight(shift)
                .setScale(0, rounding)
                .longValue());
    }

    private static void write(StringBuilder out, long digits, int exponent) {
        long kept = digits;
        int count = DIGITS;
        for (; kept % 10 == 0; count--) kept /= 10;
        boolean scientific = exponent < -4 || exponent >= DIGITS;
        int beforePoint = scientific ? 1 : exponent + 1;
        if (beforePoint <= 0) {
            out.append("0.000", 0, 2 - beforePoint).append(kept);
        } else if (count <= beforePoint) {
            out.append(kept).append("000000000", 0, beforePoint - count);
        } else {
            long divisor = (long) POWERS[count - beforePoint];
            // The leading 1 keeps the fraction's zeros, and is then overwritten by the point.
            int point = out.append(kept / divisor).length();
            out.append(divisor + kept % divisor).setCharAt(point, '.');
        }
        if (scientific) out.append('e').append(exponent);
    }
}
