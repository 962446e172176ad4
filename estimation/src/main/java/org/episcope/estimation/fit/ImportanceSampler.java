package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;

/**
 * Adaptive multiple importance sampling (Cornuet and others 2012). Each round draws from a distribution fitted to all earlier points,
 * and every point is weighed against the mixture of all the distributions.
 */
final class ImportanceSampler {
    

    /** With this effective sample size, a mean is right to 0.045 standard deviations, and the end of a 95% interval to 0.12. */
    static final double SUFFICIENT = 500;

    /** A normal posterior keeps at least this share of the draws as its effective sample size, and needs no local distributions. */
    private static final double AS_GOOD_AS_NORMAL = 0.8;

    private static final int LOCAL_ROUNDS = 30;
    private static final int NEIGHBOURS_FOR_EACH_UNKNOWN = 10;

    private final Objective posterior;
    private final Random random;
    private final List<Proposal> proposals = new ArrayList<>();
    private final List<Integer> counts = new ArrayList<>();
    private final List<Point> points = new ArrayList<>();

    /** At each point, the logarithm of the sum of the distributions' densities, each times its number of draws. */
    private double[] logMixture = new double[0];

    ImportanceSampler(Objective posterior, Random random) {
        this.posterior = posterior;
        this.random = random;
    }

    /**
     * Starts from a distribution at each mode, unless there are draws already. It stops at the wanted effective sample size,
     * or when twice the runs are spent.
     */
    WeightedPoints sample(List<Proposal> modes, int runs, double wanted) {
        int batch = (int) Math.min(runs / 4, 0.75 * wanted);
        if (points.isEmpty()) modes.forEach(mode -> draw(mode, batch / modes.size()));
        while (points.size() < 2 * runs && effectiveSize() < wanted) draw(fitted(), batch);
        return weighed(1);
    }

    /**
     * Adds small distributions where the weights are largest, which is where the earlier ones fall short (incremental mixture
     * importance sampling, Raftery and Bao 2010). This follows a bent ridge to its ends. One distribution for the whole posterior
     * misses those, and its effective sample size does not show that.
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

    /** Returns the exact values so far, as a view that grows with them. */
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

    /** While a few points hold all the weight, it is flattened, so that the distribution moves towards them and does not collapse. */
    Proposal fitted() {
        int size = posterior.size();
        WeightedPoints weighed = weighed(1);
        for (double power = 0.7;
                weighed.effectiveSize() < Math.min(10 * size, points.size() / 4) && power > 0.01;
                power *= 0.7) weighed = weighed(power);
        RealMatrix covariance = weighed.covariance();
        // Correlations from few points are mostly noise.
        for (int i = 0; i < size; i++)
            covariance.setEntry(i, i, covariance.getEntry(i, i) * (1 + 0.1 * size / weighed.effectiveSize()));
        return new Proposal(weighed.mean(), covariance);
    }
}
