package org.episcope.estimation.series;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Numbers;

/** The lower and upper limits of a reported value. They are equal unless the value is censored. */
public record Range(double low, double high) {
    /**
     * The range of a cell that is explicitly marked as missing, such as {@code NA}, where {@code --missing-is-zero}
     * would read an empty cell as 0.
     */
    static final Range UNKNOWN = new Range(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

    private static final Pattern ONE_SIDED = Pattern.compile(
            "(<=?|>=?|[≤≥＜＞]|less than|under|more than|over) ?(\\S.*)|(.*\\d)\\+", Pattern.CASE_INSENSITIVE);
    private static final Pattern TWO_SIDED = Pattern.compile("(\\d[\\d.,]*) ?(?:-|–|to) ?(\\d[\\d.,]*)");

    static Range exactly(double value) {
        return new Range(value, value);
    }

    /**
     * Parses a cell such as {@code <5}, {@code >=100} or {@code 1-4}. An excluded limit becomes the nearest
     * floating-point number inside the range.
     */
    static Optional<Range> parse(String cell, char decimal) {
        Matcher parts = TWO_SIDED.matcher(cell);
        Range range = exactly(Double.NaN);
        if (parts.matches()) {
            range = new Range(Numbers.parse(parts.group(1), decimal), Numbers.parse(parts.group(2), decimal));
        } else if (parts.usePattern(ONE_SIDED).matches()) {
            String sign = parts.group(1) == null ? ">=" : parts.group(1).toLowerCase(Locale.ROOT);
            double end = Numbers.parse(parts.group(parts.group(1) == null ? 3 : 2), decimal);
            boolean isIncluded = sign.matches(".=|[≤≥]");
            range = sign.matches("[<≤＜lu].*")
                    ? under(isIncluded ? Math.nextUp(end) : end)
                    : new Range(isIncluded ? end : Math.nextUp(end), Double.POSITIVE_INFINITY);
        }
        return Optional.of(range).filter(found -> found.low <= found.high);
    }

    static Range under(double limit) {
        return new Range(Double.NEGATIVE_INFINITY, Math.nextDown(limit));
    }

    public boolean isExact() {
        return low == high;
    }

    boolean isUnknown() {
        return equals(UNKNOWN);
    }

    /**
     * Returns this range as the range of a count. It starts at 0 or above, and an excluded whole-number limit becomes
     * the next whole number inside. For example, {@code <5} becomes 0 to 4.
     */
    Range ofCount() {
        if (isExact() || isUnknown()) return this;
        return new Range(
                low < 0 ? 0 : Math.nextDown(low) % 1 == 0 ? Math.ceil(low) : low,
                Math.nextUp(high) % 1 == 0 ? Math.floor(high) : high);
    }

    Range plus(Range other) {
        return new Range(low + other.low, high + other.high);
    }

    /** Returns a placeholder for the range, for the rules on periods and gaps that need a single number. */
    double middle() {
        return isUnknown() ? 0 : Double.isInfinite(low) ? high : Double.isInfinite(high) ? low : (low + high) / 2;
    }

    @Override
    public String toString() {
        if (isExact() || isUnknown()) return isExact() ? Decimals.text(low) : "missing";
        return Double.isInfinite(low)
                ? "under " + Decimals.text(high)
                : Decimals.text(low) + (Double.isInfinite(high) ? " or more" : " to " + Decimals.text(high));
    }
}
