package org.episcope.estimation.forecast;

import java.util.Arrays;
import java.util.List;
import org.episcope.estimation.series.Range;

/**
 * Estimates how the counts of one output are revised from one publication to the next, by the chain-ladder method. A
 * count's age is the number of periods by which it precedes the latest time. Each age has a link ratio, which is the
 * factor by which the next publication changes a count of that age. The product of the link ratios from an age onwards
 * converts a published count to the expected final count.
 */
final class ReportingDelay {
    /** The weight of a revision rises towards 1 with the size of the count, and is one half at this count. */
    private static final double HALF_WEIGHT = 30;

    /**
     * A series' own link ratio is shrunk towards the ratio pooled over all series, which counts as this many revisions.
     */
    private static final double POOLED_WEIGHT = 3;

    /**
     * The degrees of freedom of the Student's t distribution of the revisions. Its heavy tails give little influence to
     * an outlier, such as the correction of a typing error.
     */
    private static final double DEGREES = 4;

    private static final int ROUNDS = 8;

    /** A standard deviation smaller than this, on the log scale, is negligible beside the noise of any report. */
    private static final double NEGLIGIBLE = 0.02;

    /** The values of one count of one series in two consecutive publications. */
    record Revision(int series, double before, double after) {}

    /**
     * The logarithm of the factor from a published count to the final count, by age and series. {@code variances} holds
     * its variance for each age.
     */
    private final double[][] logFactors;

    private final double[] variances;

    /** Takes the revisions at each age, and the number of periods between two publications. */
    ReportingDelay(List<List<Revision>> revisions, int stride, int series) {
        int ages = revisions.size();
        while (ages > 0 && revisions.get(ages - 1).stream().allMatch(one -> one.before == one.after)) ages--;
        logFactors = new double[ages][series];
        variances = new double[ages];
        for (int age = ages - 1; age >= 0; age--) {
            if (age + stride < ages) {
                logFactors[age] = logFactors[age + stride].clone();
                variances[age] = variances[age + stride];
            }
            addLink(
                    age,
                    revisions.get(age).stream()
                            .filter(one -> one.before + one.after > 0)
                            .toList());
        }
    }

    private void addLink(int age, List<Revision> revisions) {
        int count = revisions.size();
        double[] trust = new double[count];
        Arrays.fill(trust, 1);
        double[] sizes = revisions.stream().mapToDouble(ReportingDelay::size).toArray();
        double link = 0;
        double variance = 0;
        for (int round = 0; round < ROUNDS && count > 0; round++) {
            double[] sums = new double[2];
            for (int i = 0; i < count; i++) add(revisions.get(i), trust[i], sums);
            link = Math.log(sums[1] / Math.max(sums[0], sums[1] / (2 * HALF_WEIGHT * count)));
            if (!Double.isFinite(link)) return;
            double squares = 0;
            double[] residuals = new double[count];
            for (int i = 0; i < count; i++) {
                Revision one = revisions.get(i);
                double expected = one.before * Math.exp(link);
                double shift = isWhole(one) ? 1 : 0.01 * (one.before + one.after);
                double residual = Math.log((one.after + shift) / (expected + shift));
                // This is the Poisson variance of the late reports. It is excluded from the link's variance here,
                // because finalCount adds it separately for each count.
                double chance = isWhole(one) ? Math.abs(Math.expm1(link)) / (expected + 1) : 0;
                residuals[i] = residual * residual / (variance + chance + NEGLIGIBLE * NEGLIGIBLE);
                squares += sizes[i] * trust[i] * (residual * residual - chance);
                if (round > 0) trust[i] = (DEGREES + 1) / (DEGREES + residuals[i]);
            }
            variance = Math.max(0, squares / Arrays.stream(sizes).sum());
        }
        if (count == 0) return;
        // The uncertainty allows for one more, imaginary, observation with no revision. A link ratio that rests on few
        // revisions is therefore shrunk towards 1 and gets a larger variance.
        double uncertainty = (variance + link * link / count) / count;
        double shrunk = link == 0 ? 0 : link * link * link / (link * link + uncertainty);
        variances[age] += variance + uncertainty;
        double[][] own = new double[logFactors[age].length][2];
        double[] weights = new double[own.length];
        for (int i = 0; i < count; i++) {
            add(revisions.get(i), trust[i], own[revisions.get(i).series]);
            weights[revisions.get(i).series] += sizes[i] * trust[i];
        }
        for (int s = 0; s < own.length; s++) {
            double apart = Math.log(own[s][1] / own[s][0]) - link;
            logFactors[age][s] +=
                    shrunk + (Double.isFinite(apart) ? apart * weights[s] / (weights[s] + POOLED_WEIGHT) : 0);
        }
    }

    private static boolean isWhole(Revision one) {
        return one.before % 1 == 0 && one.after % 1 == 0;
    }

    private static double size(Revision one) {
        return isWhole(one) ? (one.before + one.after) / (one.before + one.after + 2 * HALF_WEIGHT) : 1;
    }

    /**
     * Adds a revision to the weighted sums of the counts before and after. Small counts contribute in proportion to
     * their size, and all large counts contribute about equally.
     */
    private static void add(Revision one, double trust, double[] sums) {
        double weight = trust * size(one) / (one.before + one.after);
        sums[0] += weight * one.before;
        sums[1] += weight * one.after;
    }

    /** Returns the number of ages at which counts have been revised. */
    int ages() {
        return variances.length;
    }

    double factor(int age, int series) {
        return age < ages() ? Math.exp(logFactors[age][series]) : 1;
    }

    /**
     * Returns a range for the final value of a published count. A uniform distribution over the range on the log scale
     * has the mean and variance that were estimated from the revisions.
     */
    Range finalCount(int age, int series, double published) {
        double factor = factor(age, series);
        boolean isWhole = published % 1 == 0;
        double late = isWhole ? Math.max(0, 1 - 1 / factor) : 0;
        if (published == 0) return new Range(0, Math.rint(2 * late * factor));
        double deviation = Math.sqrt(variances[age] + late / published);
        if (Math.hypot(Math.log(factor), deviation) < NEGLIGIBLE) return new Range(published, published);
        double reach = Math.exp(Math.sqrt(3) * deviation);
        double centre = published * factor;
        return isWhole
                ? new Range(Math.rint(centre / reach), Math.rint(centre * reach))
                : new Range(centre / reach, centre * reach);
    }
}
