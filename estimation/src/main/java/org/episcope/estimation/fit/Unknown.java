package org.episcope.estimation.fit;

import org.episcope.estimation.series.PreparedSeries;
import org.episcope.runtime.Configurable;

/**
 * A parameter or initial state to be fitted, with the transformation to the unconstrained scale on which optimisers and
 * samplers work.
 *
 * <p>For a range with two finite bounds, the transformation is the logit of the relative position in the range. With
 * one bound, it is the logarithm of the distance from that bound. With none, it is the value divided by the size of the
 * initial estimate.
 *
 * @param first the initial estimate
 * @param span for a date, the length of the series, which sets the scale because a date's distance from time 0 is
 *     arbitrary; otherwise 0
 */
record Unknown(String name, boolean isState, double low, double high, double first, double span) {
    /** Beyond this magnitude on the unconstrained scale, a value is in effect at a bound of its range. */
    static final double FAR = 30;

    static Unknown of(Configurable filter, String name, PreparedSeries series) {
        double end = series.steps().get(series.steps().size() - 1).time();
        boolean isState = filter.description().states().contains(name);
        Unknown unknown = new Unknown(
                name,
                isState,
                filter.minimum(name),
                filter.maximum(name),
                isState ? filter.initial(name) : filter.get(name),
                filter.description().isDate(name) ? end - series.start() : 0);
        if (unknown.low == unknown.high)
            throw new IllegalArgumentException("the range of `" + name + "` leaves nothing to fit");
        return unknown;
    }

    boolean isBounded() {
        return Double.isFinite(low) && Double.isFinite(high);
    }

    /** Returns whether the range has a finite bound on one side: the lower for -1, the upper for 1. */
    boolean hasEnd(int side) {
        return Double.isFinite(side < 0 ? low : high);
    }

    private double size() {
        double distance = Math.abs(first - (hasEnd(-1) ? low : hasEnd(1) ? high : 0));
        return distance > 0 ? distance : 1;
    }

    /**
     * Returns the initial estimate on the unconstrained scale. An estimate that lies on a bound is moved inside the
     * range.
     */
    double start() {
        if (!isBounded()) return hasEnd(-1) || hasEnd(1) || span > 0 ? 0 : first / size();
        double logit = Math.log((first - low) / (high - first));
        return Double.isFinite(logit) ? logit : Math.copySign(4, logit);
    }

    /** The inverse of {@link #value}. */
    double scaled(double value) {
        double z = isBounded()
                ? Math.log((value - low) / (high - value))
                : hasEnd(-1)
                        ? Math.log((value - low) / size())
                        : hasEnd(1)
                                ? -Math.log((high - value) / size())
                                : span > 0 ? 4 * (value - first) / span : value / size();
        return hasEnd(-1) || hasEnd(1) ? Math.max(-FAR, Math.min(FAR, z)) : z;
    }

    /** Returns the log-Jacobian of {@link #value}, up to a constant. */
    double logJacobian(double z) {
        if (isBounded()) return -Math.abs(z) - 2 * Math.log1p(Math.exp(-Math.abs(z)));
        return hasEnd(-1) ? z : hasEnd(1) ? -z : 0;
    }

    double value(double z) {
        if (isBounded()) return Math.min(high, low + (high - low) / (1 + Math.exp(-z)));
        if (span > 0 && !hasEnd(-1) && !hasEnd(1)) return first + span / 4 * z;
        return hasEnd(-1) ? low + size() * Math.exp(z) : hasEnd(1) ? high - size() * Math.exp(-z) : size() * z;
    }

    /**
     * Returns whether this unknown is a date, and the unconstrained value {@code z} puts it at or after
     * {@code lastTime}.
     */
    boolean isPastTheData(double z, double lastTime) {
        return span > 0 && value(z) >= lastTime - 1e-6;
    }
}
