package org.episcope.runtime.internal.particle;

import java.util.Arrays;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.numerics.BetaBinomial;
import org.episcope.runtime.internal.numerics.Censoring;
import org.episcope.runtime.internal.numerics.CountDistribution;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.Reports;

/** The log-density of one reported value, under each particle's true value. */
final class ReportDensity {
    /**
     * A cache of log-densities, indexed by a hash of the true value. Counts take few distinct values, so most lookups
     * hit.
     */
    private final double[] knownFor = new double[1024];

    private final double[] known = new double[knownFor.length];

    private double precision;

    /**
     * Adds each particle's log-density to its log-weight. Returns how far the best of those log-densities lies below
     * that of a perfect match.
     *
     * @param least the value that replaces 0 under lognormal noise
     * @param precision the second argument of a beta-binomial noise
     */
    double weigh(
            Noise noise,
            double report,
            double least,
            double precision,
            double[] values,
            double[] arguments,
            double[] logWeights) {
        Arrays.fill(knownFor, Double.NaN);
        this.precision = precision;
        double unit = Reports.unit(noise, precision);
        report = Reports.cases(report, unit);
        for (int p = 0; Reports.hasTrials(noise) && p < values.length; p++)
            arguments[p] = Reports.argument(noise, arguments[p]);
        double usual = arguments[0];
        double constant = constant(noise, report, usual);
        double best = Double.NEGATIVE_INFINITY;
        int nearest = 0;
        for (int p = 0; p < values.length; p++) {
            double value = values[p] / unit;
            double argument = arguments[p];
            int place = (int) ((Double.doubleToRawLongBits(value) * 0x9e3779b97f4a7c15L) >>> 54);
            double density = known[place];
            if (argument != usual) {
                density = constant(noise, report, argument) + kernel(noise, report, least, value, argument);
            } else if (knownFor[place] != value) {
                knownFor[place] = value;
                density = constant + kernel(noise, report, least, value, argument);
                known[place] = density;
            }
            logWeights[p] += density;
            if (density > best) {
                best = density;
                nearest = p;
            }
        }
        return constant(noise, report, arguments[nearest])
                + kernel(noise, report, least, report, arguments[nearest])
                - best;
    }

    /** Same as {@link #weigh}, for a censored report that is known only to lie in a range. */
    double weighRange(
            Noise noise,
            double low,
            double high,
            double precision,
            double[] values,
            double[] arguments,
            double[] logWeights) {
        double unit = Reports.unit(noise, precision);
        low = Reports.cases(low, unit);
        high = Reports.cases(high, unit);
        double best = Double.NEGATIVE_INFINITY;
        for (int p = 0; p < values.length; p++) {
            double own = Censoring.logProbability(
                    noise, low, high, values[p] / unit, Reports.argument(noise, arguments[p]), precision);
            logWeights[p] += own;
            best = Math.max(best, own);
        }
        return Censoring.bestLogProbability(noise, low, high, Reports.argument(noise, arguments[0]), precision) - best;
    }

    /** Returns the part of the log-density that does not depend on the true value. */
    private double constant(Noise noise, double report, double argument) {
        if (noise == Noise.BETABINOMIAL) return 0;
        if (noise == Noise.NORMAL || noise == Noise.LOGNORMAL)
            return argument == 0 ? 0 : -Math.log(argument) - Maths.LOG_TWO_PI / 2;
        if (noise == Noise.BINOMIAL && report > argument) return Double.NEGATIVE_INFINITY;
        if (noise == Noise.BINOMIAL && argument == 0) return 0;
        double mean = noise == Noise.BINOMIAL ? argument / 2 : 1;
        double excess = noise == Noise.BINOMIAL ? -mean / 2 : noise == Noise.NEGBIN ? 1 / argument : 0;
        return CountDistribution.logProbability(report, mean, excess) - kernel(noise, report, 0, mean, argument);
    }

    private double kernel(Noise noise, double report, double least, double value, double argument) {
        if (noise == Noise.BETABINOMIAL) return BetaBinomial.logProbability(report, argument, value, precision);
        if (noise == Noise.NORMAL) return gaussian(report - value, argument);
        if (noise == Noise.LOGNORMAL) {
            double logReport = Math.log(report > 0 ? report : least);
            return gaussian(logReport - Math.log(value <= 0 ? least : value), argument) - logReport;
        }
        double mean = Math.max(0, noise == Noise.BINOMIAL ? Math.min(value, argument) : value);
        double hits = report == 0 ? 0 : report * Math.log(mean);
        if (noise == Noise.BINOMIAL)
            return hits + (report >= argument ? 0 : (argument - report) * Math.log(argument - mean));
        return hits
                - (noise == Noise.NEGBIN && argument < 1e10
                        ? (report + argument) * Math.log(1 + mean / argument)
                        : mean);
    }

    private static double gaussian(double error, double deviation) {
        return error == 0 ? 0 : -error * error / (2 * deviation * deviation);
    }
}
