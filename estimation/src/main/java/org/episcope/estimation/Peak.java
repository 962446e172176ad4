package org.episcope.estimation;

import org.episcope.estimation.text.Decimals;

/**
 * The time and height of the peak of a forecast's sample paths, each as a median and a central 95% interval. Times are
 * formatted as in the output.
 *
 * @param shareAtEnd the fraction of the paths that are highest in the last period, and so may peak beyond the horizon
 */
public record Peak(
        String time, String earliest, String latest, double size, double least, double most, double shareAtEnd) {
    /** Returns the figures in plain words. */
    public String describe() {
        return "highest at " + time + " (" + earliest + " to " + latest + "), with " + brief(size) + " (" + brief(least)
                + " to " + brief(most) + ")"
                + (shareAtEnd >= 0.05
                        ? "; " + Math.round(100 * shareAtEnd)
                                + "% of the paths are highest at the horizon, and may peak later"
                        : "");
    }

    private static String brief(double value) {
        return Double.isFinite(value) ? Decimals.text(Decimals.round(value, 3)) : "no value";
    }
}
