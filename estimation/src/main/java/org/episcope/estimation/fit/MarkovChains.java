package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;

/**
 * Adaptive Metropolis chains (Haario and others 2001). The proposal is adapted to the draws during the warm-up only.
 */
final class MarkovChains {
    private static final int CHAINS = 4;
    private static final int WARM_UP_ROUNDS = 6;

    /** The points after the warm-up. */
    final WeightedPoints points;

    /** The largest split R-hat of Gelman and Rubin, which is near 1 if the chains agree. */
    final double rHat;

    private final Objective posterior;
    private final Point[] positions = new Point[CHAINS];
    private final Random[] randoms = new Random[CHAINS];
    private final double[] scales = new double[CHAINS];

    /**
     * Runs the chains from starting points resampled from {@code rough}, with about {@code runs} evaluations in total.
     * The first third is the warm-up.
     */
    MarkovChains(Objective posterior, WeightedPoints rough, Proposal first, int runs, Random random) {
        this.posterior = posterior;
        List<double[]> starts = rough.resample(CHAINS, random);
        int size = posterior.size();
        for (int c = 0; c < CHAINS; c++) {
            positions[c] = posterior.at(starts.get(c));
            randoms[c] = new Random(random.nextLong());
            scales[c] = 2.38 / Math.sqrt(size);
        }
        Proposal proposal = first;
        List<double[]> seen = new ArrayList<>();
        for (int round = 0; round < WARM_UP_ROUNDS; round++) {
            run(proposal, runs / 3 / WARM_UP_ROUNDS / CHAINS, true).forEach(seen::addAll);
            List<double[]> later = seen.subList(seen.size() / 3, seen.size());
            WeightedPoints equal = WeightedPoints.of(later, new double[later.size()]);
            if (later.stream().distinct().count() > 5L * size)
                proposal = new Proposal(equal.mean(), equal.covariance());
        }
        List<List<double[]>> chains = run(proposal, 2 * runs / 3 / CHAINS, false);
        List<double[]> all = chains.stream().flatMap(List::stream).toList();
        rHat = Math.sqrt(1
                + IntStream.range(0, size)
                        .mapToDouble(i -> betweenBatches(chains, i, 2))
                        .max()
                        .orElseThrow());
        double effective = 1
                / IntStream.range(0, size)
                        .mapToDouble(i -> betweenBatches(chains, i, 8) / (8 * CHAINS))
                        .max()
                        .orElseThrow();
        points = new WeightedPoints(
                all, WeightedPoints.of(all, new double[all.size()]).weights(), effective);
    }

    private List<List<double[]>> run(Proposal proposal, int length, boolean adapts) {
        return IntStream.range(0, CHAINS)
                .parallel()
                .mapToObj(c -> {
                    List<double[]> chain = new ArrayList<>();
                    Random random = randoms[c];
                    for (int k = 0; k < length; k++) {
                        // Random step lengths explore a curved ridge, or reach a distant mode, better than any fixed
                        // length.
                        double stride = scales[c] * Math.exp(0.7 * random.nextGaussian());
                        Point next = posterior.at(new ArrayRealVector(positions[c].z())
                                .add(proposal.step(random).mapMultiply(stride))
                                .toArray());
                        boolean isTaken = Math.log(random.nextDouble()) < positions[c].value() - next.value();
                        if (isTaken) positions[c] = next;
                        if (adapts) scales[c] *= Math.exp(0.05 * ((isTaken ? 1 : 0) - 0.25));
                        chain.add(positions[c].z());
                    }
                    return chain;
                })
                .toList();
    }

    /**
     * Cuts each chain into batches, and returns the variance of the batch means divided by the mean variance within a
     * batch.
     */
    private static double betweenBatches(List<List<double[]>> chains, int unknown, int batches) {
        List<double[]> parts = new ArrayList<>();
        for (List<double[]> chain : chains) {
            int length = chain.size() / batches;
            for (int b = 0; b < batches; b++)
                parts.add(chain.subList(b * length, (b + 1) * length).stream()
                        .mapToDouble(z -> z[unknown])
                        .toArray());
        }
        double within =
                parts.stream().mapToDouble(MarkovChains::variance).average().orElseThrow();
        return within > 0
                ? variance(parts.stream()
                                .mapToDouble(
                                        part -> Arrays.stream(part).average().orElseThrow())
                                .toArray())
                        / within
                : Double.POSITIVE_INFINITY;
    }

    private static double variance(double[] values) {
        double mean = Arrays.stream(values).average().orElseThrow();
        return Arrays.stream(values)
                        .map(value -> (value - mean) * (value - mean))
                        .sum()
                / (values.length - 1);
    }
}
