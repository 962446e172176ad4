package org.episcope.generator.graph;

import java.math.BigDecimal;
import java.math.BigInteger;

/** A rational number, not always in lowest terms. */
public record Fraction(BigInteger numerator, BigInteger denominator) {
    private static final int LARGEST_DENOMINATOR = 10_000;

    /**
     * Returns whether the numerator has at most 10 significant digits, so that a person could have typed the fraction.
     * The decimal expansion of a multiple of π has more.
     */
    public boolean isShort() {
        return new BigDecimal(numerator).stripTrailingZeros().precision() <= 10;
    }

    /** Returns the fraction that a finite number was most likely written as: 1/7 for 1.0 / 7, and 3/10 for 0.3. */
    public static Fraction of(double value) {
        for (long below = 1; below <= LARGEST_DENOMINATOR && Math.abs(value) < 1e9; below++) {
            double above = Math.rint(value * below);
            if (Math.abs(above / below - value) <= 2 * Math.ulp(value))
                return new Fraction(BigInteger.valueOf((long) above), BigInteger.valueOf(below));
        }
        BigDecimal decimal = new BigDecimal(Formula.number(value));
        return decimal.scale() <= 0
                ? new Fraction(decimal.toBigInteger(), BigInteger.ONE)
                : new Fraction(decimal.unscaledValue(), BigInteger.TEN.pow(decimal.scale()));
    }
}
