package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.List;

/**
 * Orders draws by herding (Chen, Welling and Smola 2010), so that the first few are representative of all. Each step
 * picks the draw that brings the means and covariances of the chosen draws closest to those of the posterior. The error
 * of those moments then falls as 1 / n instead of 1 / √n.
 */
final class Herding {
    /** Herding picks up to {@link #CHOSEN} draws from among this many. The remaining draws keep their order. */
    private static final int CANDIDATES = 600;

    private static final int CHOSEN = 64;

    private Herding() {}

    static List<double[]> ordered(List<double[]> draws, WeightedPoints posterior) {
        Proposal frame = new Proposal(posterior.mean(), posterior.covariance());
        int count = Math.min(CANDIDATES, draws.size());
        double[][] features = new double[count][];
        double[] norms = new double[count];
        for (int k = 0; k < count; k++) {
            features[k] = features(frame.whitened(draws.get(k)));
            norms[k] = Proposal.dot(features[k], features[k]);
        }
        boolean[] isTaken = new boolean[draws.size()];
        double[] surplus = new double[features[0].length];
        List<double[]> ordered = new ArrayList<>();
        while (ordered.size() < Math.min(CHOSEN, count / 4)) {
            int best = -1;
            double least = Double.POSITIVE_INFINITY;
            for (int k = 0; k < count; k++) {
                double growth = isTaken[k] ? least : norms[k] + 2 * Proposal.dot(features[k], surplus);
                if (growth < least) {
                    least = growth;
                    best = k;
                }
            }
            if (best < 0) break;
            isTaken[best] = true;
            ordered.add(draws.get(best));
            for (int f = 0; f < surplus.length; f++) surplus[f] += features[best][f];
        }
        for (int k = 0; k < draws.size(); k++) {
            if (!isTaken[k]) ordered.add(draws.get(k));
        }
        return ordered;
    }

    /**
     * Returns the first- and second-moment features of a whitened draw, each of which has a posterior mean of 0. The
     * cross products are scaled down, because there are many of them and they matter less.
     */
    private static double[] features(double[] u) {
        double[] features = new double[u.length * (u.length + 3) / 2];
        int at = 0;
        for (int a = 0; a < u.length; a++) {
            features[at++] = u[a];
            features[at++] = (u[a] * u[a] - 1) / 2;
            for (int b = 0; b < a; b++) features[at++] = u[a] * u[b] / u.length;
        }
        return features;
    }
}
