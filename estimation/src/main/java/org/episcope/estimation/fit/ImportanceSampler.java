package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.hipparchus.linear.RealMatrix;

/**
 * Adaptive multiple importance sampling (Cornuet and others 2012). Each round draws from a law fitted to all earlier points,
 * and every point is weighed against the mixture of all the laws.
 */
final class ImportanceSampler {
    private final NegativeLogLikelihood posterior;
    private final Random random;
    private final List<Proposal> laws = new ArrayList<>();
    private final List<Integer> counts = new ArrayList<>();
    private final List<NegativeLogLikelihood.Point> points = new ArrayList<>();

    private ImportanceSampler(NegativeLogLikelihood posterior, Random random) {
        this.posterior = posterior;
        this.random = random;
    }

    /** Starts from a law at each mode, and stops when the points are worth enough draws, or twice the runs are spent. */
    static WeightedPoints sample(NegativeLogLikelihood posterior, List<Proposal> modes, int runs, Random random) {
        ImportanceSampler sampler = new ImportanceSampler(posterior, random);
        modes.forEach(mode -> sampler.draw(mode, runs / 4 / modes.size()));
        while (sampler.points.size() < 2 * runs && sampler.weighed(1).effectiveSize() < runs / 3.0)
            sampler.draw(sampler.fitted(), runs / 4);
        return sampler.weighed(1);
    }

    private void draw(Proposal law, int count) {
        laws.add(law);
        counts.add(count);
        points.addAll(law.draws(count, true, random).parallelStream()
                .map(posterior::at)
                .toList());
    }

    private WeightedPoints weighed(double power) {
        return WeightedPoints.of(
                points.stream().map(NegativeLogLikelihood.Point::z).toList(),
                points.parallelStream()
                        .mapToDouble(point -> {
                            double[] logs = laws.stream()
                                    .mapToDouble(law -> law.logDensity(point.z()))
                                    .toArray();
                            double largest = Arrays.stream(logs).max().orElseThrow();
                            double sum = 0;
                            for (int k = 0; k < logs.length; k++) sum += counts.get(k) * Math.exp(logs[k] - largest);
                            return power * (-point.value() - largest - Math.log(sum));
                        })
                        .toArray());
    }

    /** While a few points hold all the weight, it is flattened, so that the law moves towards them and does not collapse. */
    private Proposal fitted() {
        int size = posterior.unknowns.size();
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
