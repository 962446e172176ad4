package org.episcope.estimation.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/** Writes numbers with 10 significant digits, the same in every locale and many times faster than a formatter. */
public final class Decimals {
    /** The number of bytes that must be free in a buffer to write one number. */
    public static final int LONGEST = 24;

    private static final int DIGITS = 10;
    private static final long LIMIT = 10_000_000_000L;
    private static final double[] POWERS = new double[23];

    /**
     * The powers of 10 from 1e-22 to 1e22. The negative powers are inexact, which is harmless because they only give a
     * first estimate of the exponent.
     */
    private static final double[] THRESHOLDS = new double[2 * POWERS.length - 1];

    /** The ASCII text "00000000", and below it "0.000000", each packed with its first character in the lowest byte. */
    private static final long ZEROS = 0x3030303030303030L;

    private static final long ZERO_POINT_ZEROS = 0x3030303030302e30L;

    static {
        for (int i = 0; i < POWERS.length; i++) {
            POWERS[i] = i == 0 ? 1 : 10 * POWERS[i - 1];
            THRESHOLDS[POWERS.length - 1 + i] = POWERS[i];
            THRESHOLDS[POWERS.length - 1 - i] = 1 / POWERS[i];
        }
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

    /**
     * Appends a number, or nothing for NaN. Use {@code FLOOR} for a guaranteed lower bound and {@code CEILING} for an
     * upper one, so that the printed bound still holds.
     */
    public static void append(StringBuilder out, double value, RoundingMode rounding) {
        byte[] bytes = new byte[LONGEST];
        out.append(new String(bytes, 0, write(buffer(bytes), 0, value, rounding), StandardCharsets.ISO_8859_1));
    }

    /** Returns a buffer that {@link #write} can use. */
    public static ByteBuffer buffer(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Writes a number as {@link #append} does, where there is room for {@link #LONGEST} bytes, and returns where it ends. */
    public static int write(ByteBuffer out, int from, double value, RoundingMode rounding) {
        if (Double.isNaN(value)) return from;
        int at = from;
        if (value < 0) out.put(at++, (byte) '-');
        double size = Math.abs(value);
        if (size == 0) {
            out.put(at, (byte) '0');
            return at + 1;
        }
        if (size == Double.POSITIVE_INFINITY) return put(out, at, "inf");
        // This is the binary exponent times log10(2), rounded down.
        int exponent = (Math.getExponent(size) * 78_913) >> 18;
        if (Math.abs(exponent + 1) < POWERS.length) exponent += isAtLeast(size, THRESHOLDS[exponent + POWERS.length]);
        // A whole number needs no rounding in any direction.
        RoundingMode mode = rounding != RoundingMode.HALF_EVEN && size < LIMIT && size == Math.rint(size)
                ? RoundingMode.HALF_EVEN
                : rounding;
        long digits = digits(value, exponent, mode);
        while (digits >= LIMIT) digits = digits(value, ++exponent, mode);
        while (digits < LIMIT / 10) digits = digits(value, --exponent, mode);
        if (exponent >= -4 && exponent < DIGITS) return write(out, at, digits, exponent + 1);
        return put(out, write(out, at, digits, 1), "e" + exponent);
    }

    /**
     * Returns 1 if the value is at least the threshold, and otherwise 0. It avoids a branch, which the processor would
     * often mispredict.
     */
    private static int isAtLeast(double value, double threshold) {
        return 1 - (int) (Double.doubleToRawLongBits(value - threshold) >>> 63);
    }

    private static int put(ByteBuffer out, int from, String text) {
        out.put(from, text.getBytes(StandardCharsets.ISO_8859_1));
        return from + text.length();
    }

    private static long digits(double value, int exponent, RoundingMode rounding) {
        int shift = DIGITS - 1 - exponent;
        if (rounding != RoundingMode.HALF_EVEN || Math.abs(shift) >= POWERS.length)
            return exactDigits(value, shift, rounding);
        return (long) Math.rint(shift >= 0 ? Math.abs(value) * POWERS[shift] : Math.abs(value) / POWERS[-shift]);
    }

    private static long exactDigits(double value, int shift, RoundingMode rounding) {
        return Math.abs(BigDecimal.valueOf(value)
                .movePointRight(shift)
                .setScale(0, rounding)
                .longValue());
    }

    /**
     * Writes ten digits with a decimal point among or before them, and omits trailing zeros. Eight of the digits are
     * handled at once in a {@code long}.
     */
    private static int write(ByteBuffer out, int from, long digits, int beforePoint) {
        int high = (int) (digits / 100);
        int low = (int) (digits - 100L * high);
        long head = spread(high);
        int tail = (low / 10) | ((low % 10) << 8);
        int tailZeros = (Integer.numberOfLeadingZeros(tail) >> 3) - 2;
        int significant = DIGITS - tailZeros - (tailZeros >> 1) * (Long.numberOfLeadingZeros(head) >> 3);
        int first = from + Math.max(1, 2 - beforePoint);
        out.putLong(from, ZERO_POINT_ZEROS).putLong(first, head | ZEROS).putShort(first + Long.BYTES, (short)
                (tail | 0x3030));
        if (beforePoint >= Long.BYTES) {
            for (int k = from; k < from + beforePoint; k++) out.put(k, out.get(k + 1));
            out.put(from + beforePoint, (byte) '.');
        } else if (beforePoint > 0) {
            long whole = (1L << (8 * beforePoint)) - 1;
            long text = head | ZEROS;
            out.putLong(from, (text & whole) | ((whole + 1) * '.') | ((text & ~whole) << 8));
        }
        return significant > beforePoint ? first + significant : from + beforePoint;
    }

    /**
     * Returns the eight decimal digits of a number, one in each byte. Each step divides all the packed parts at once,
     * by a multiplication and a shift.
     */
    private static long spread(int number) {
        long fours = (number / 10_000) | ((long) (number % 10_000) << 32);
        long hundreds = ((fours * 10_486) >>> 20) & 0x0000007f0000007fL;
        long twos = hundreds | ((fours - 100 * hundreds) << 16);
        long tens = ((twos * 103) >>> 10) & 0x000f000f000f000fL;
        return tens | ((twos - 10 * tens) << 8);
    }
}
