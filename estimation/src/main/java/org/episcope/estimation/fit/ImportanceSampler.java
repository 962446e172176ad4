package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;

/**
 * Adaptive multiple importance sampling (Cornuet and others 2012). Each round draws from a proposal fitted to all
 * earlier points, and every point is weighted against the mixture of all the proposals so far.
 */
final class ImportanceSampler {

    /**
     * The effective sample size that is enough. It gives a Monte Carlo error of 0.045 posterior standard deviations for
     * a mean, and 0.12 for an end of a 95% interval.
     */
    static final double SUFFICIENT = 500;

    /**
     * The ratio of effective sample size to number of draws that a normal posterior reaches. Above it, no local
     * proposals are needed.
     */
    private static final double AS_GOOD_AS_NORMAL = 0.8;

    private static final int LOCAL_ROUNDS = 30;
    private static final int NEIGHBOURS_FOR_EACH_UNKNOWN = 10;

    private final Objective posterior;
    private final Random random;
    private final List<Proposal> proposals = new ArrayList<>();
    private final List<Integer> counts = new ArrayList<>();
    private final List<Point> points = new ArrayList<>();

    /** For each point, the logarithm of the sum over proposals of the proposal's density times its number of draws. */
    private double[] logMixture = new double[0];

    ImportanceSampler(Objective posterior, Random random) {
        this.posterior = posterior;
        this.random = random;
    }

    /**
     * Draws until the effective sample size reaches {@code wanted}, or the number of evaluations reaches twice
     * {@code runs}. If there are no draws yet, the first batch comes from the proposals at the modes.
     */
    WeightedPoints sample(List<Proposal> modes, int runs, double wanted) {
        int batch = (int) Math.min(runs / 4.0, 0.75 * wanted);
        if (points.isEmpty()) modes.forEach(mode -> draw(mode, batch / modes.size()));
        while (points.size() < 2 * runs && effectiveSize() < wanted) draw(fitted(), batch);
        return weighed(1);
    }

    /**
     * Adds narrow proposals around the points of largest weight, which is where the earlier proposals have too little
     * mass (incremental mixture importance sampling, Raftery and Bao 2010). This reaches the ends of a curved ridge. A
     * single proposal for the whole posterior misses those ends, and the effective sample size does not reveal the
     * omission.
     */
    WeightedPoints refine(int runs) {
        WeightedPoints weighed = weighed(1);
        for (int round = 0;
                round < LOCAL_ROUNDS && weighed.effectiveSize() < AS_GOOD_AS_NORMAL * points.size();
                round++) {
            List<double[]> typical = weighed.resample((int) weighed.effectiveSize(), random).stream()
                    .distinct()
                    .toList();
            int neighbours = NEIGHBOURS_FOR_EACH_UNKNOWN * posterior.size();
            if (typical.size() < 2 * neighbours) break;
            double[] weights = weighed.weights();
            double[] centre = weighed.points()
                    .get(IntStream.range(0, weights.length)
                            .boxed()
                            .max(Comparator.comparingDouble(k -> weights[k]))
                            .orElseThrow());
            Proposal around = new Proposal(new ArrayRealVector(centre), weighed.covariance());
            List<double[]> near = typical.stream()
                    .sorted(Comparator.comparingDouble(around::squaredDistance))
                    .limit(neighbours)
                    .toList();
            RealMatrix local = WeightedPoints.of(near, new double[near.size()]).covariance();
            draw(new Proposal(new ArrayRealVector(centre), local.scalarMultiply(2)), runs / LOCAL_ROUNDS);
            weighed = weighed(1);
        }
        return weighed;
    }

    /** Returns the points evaluated so far, as a live view that includes later ones. */
    List<Point> points() {
        return Collections.unmodifiableList(points);
    }

    double effectiveSize() {
        return weighed(1).effectiveSize();
    }

    /** Evaluates the posterior at some more draws. */
    void draw(Proposal proposal, int count) {
        if (count == 0) return;
        proposals.add(proposal);
        counts.add(count);
        int known = points.size();
        points.addAll(proposal.draws(count, true, random).parallelStream()
                .map(posterior::at)
                .toList());
        logMixture = Arrays.copyOf(logMixture, points.size());
        Arrays.fill(logMixture, known, points.size(), Double.NEGATIVE_INFINITY);
        for (int k = 0; k < points.size(); k++) {
            for (int p = k < known ? proposals.size() - 1 : 0; p < proposals.size(); p++) {
                double term = Math.log(counts.get(p))
                        + proposals.get(p).logDensity(points.get(k).z());
                logMixture[k] = Math.max(term, logMixture[k]) + Math.log1p(Math.exp(-Math.abs(term - logMixture[k])));
            }
        }
    }

    WeightedPoints weighed(double power) {
        return WeightedPoints.of(
                points.stream().map(Point::z).toList(),
                IntStream.range(0, points.size())
                        .mapToDouble(k -> power * (-points.get(k).value() - logMixture[k]))
                        .toArray());
    }

    /**
     * Returns a proposal with the weighted mean and covariance of the points. If a few points hold nearly all the
     * weight, the weights are tempered first, so that the proposal moves towards those points without collapsing onto
     * them.
     */
    Proposal fitted() {
        int size = posterior.size();
        WeightedPoints weighed = weighed(1);
        for (double power = 0.7;
                weighed.effectiveSize() < Math.min(10 * size, points.size() / 4) && power > 0.01;
                power *= 0.7) weighed = weighed(power);
        RealMatrix covariance = weighed.covariance();
        // Correlations estimated from few points are mostly noise, so inflate the diagonal to shrink them.
        for (int i = 0; i < size; i++)
            covariance.setEntry(i, i, covariance.getEntry(i, i) * (1 + 0.1 * size / weighed.effectiveSize()));
        return new Proposal(weighed.mean(), covariance);
    }
}
