package org.episcope.estimation.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;

/** Writes numbers with 10 significant digits, the same in every locale and many times faster than a formatter. */
public final class Decimals {
    /** The most bytes that a number takes. */
    public static final int LONGEST = 20;

    private static final int DIGITS = 10;
    private static final byte[] PAIRS = new byte[200];
    private static final long LIMIT = 10_000_000_000L;
    private static final double[] POWERS = new double[23];

    static {
        for (int i = 0; i < PAIRS.length; i++) PAIRS[i] = (byte) ('0' + (i % 2 == 0 ? i / 20 : i / 2 % 10));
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
        byte[] bytes = new byte[LONGEST];
        out.append(new String(bytes, 0, write(bytes, 0, value, rounding), StandardCharsets.ISO_8859_1));
    }

    /** Writes a number as {@link #append} does, where there is room for {@link #LONGEST} bytes, and returns where it ends. */
    public static int write(byte[] out, int from, double value, RoundingMode rounding) {
        if (Double.isNaN(value)) return from;
        int at = from;
        if (value < 0) out[at++] = '-';
        double size = Math.abs(value);
        if (size == 0 || size == Double.POSITIVE_INFINITY) return put(out, at, size == 0 ? "0" : "inf");
        int exponent = (int) Math.floor(Math.getExponent(size) * 0.30103);
        if (exponent >= -1 && exponent + 1 < POWERS.length && size >= POWERS[exponent + 1]) exponent++;
        // A whole number needs no rounding in any direction.
        RoundingMode mode = size < LIMIT && size == (double) (long) size ? RoundingMode.HALF_EVEN : rounding;
        long digits = digits(value, exponent, mode);
        while (digits >= LIMIT) digits = digits(value, ++exponent, mode);
        while (digits < LIMIT / 10) digits = digits(value, --exponent, mode);
        return write(out, at, digits, exponent);
    }

    private static int put(byte[] out, int from, String text) {
        for (int k = 0; k < text.length(); k++) out[from + k] = (byte) text.charAt(k);
        return from + text.length();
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

    private static int write(byte[] out, int from, long digits, int exponent) {
        boolean scientific = exponent < -4 || exponent >= DIGITS;
        int beforePoint = scientific ? 1 : exponent + 1;
        int first = from + (beforePoint > 0 ? 1 : 2 - beforePoint);
        int high = (int) (digits / 1_000_000);
        int low = (int) (digits - high * 1_000_000L);
        putPair(out, first, high / 100);
        putPair(out, first + 2, high % 100);
        putPair(out, first + 4, low / 10_000);
        putPair(out, first + 6, low / 100 % 100);
        putPair(out, first + 8, low % 100);
        for (int k = 0; k < beforePoint; k++) out[from + k] = out[from + k + 1];
        for (int k = from; beforePoint <= 0 && k < first; k++) out[k] = '0';
        int point = from + Math.max(1, beforePoint);
        out[point] = '.';
        int end = first + DIGITS;
        while (end > point + 1 && out[end - 1] == '0') end--;
        if (end == point + 1) end = point;
        return scientific ? put(out, end, "e" + exponent) : end;
    }

    private static void putPair(byte[] out, int at, int pair) {
        out[at] = PAIRS[2 * pair];
        out[at + 1] = PAIRS[2 * pair + 1];
    }
}
