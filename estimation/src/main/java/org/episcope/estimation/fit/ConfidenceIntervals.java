package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.text.Text;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/**
 * The 95% confidence intervals around a maximum-likelihood estimate, with warnings for unknowns that lie on a bound or
 * are not separately identifiable.
 */
final class ConfidenceIntervals {
    static final double Z = 1.959963984540054;

    /** The drop in log-likelihood, about 1.92, between the maximum and either end of a 95% interval. */
    private static final double FALL = Z * Z / 2;

    final List<String> warnings = new ArrayList<>();
    final double[] lower;
    final double[] upper;

    private final NegativeLogLikelihood likelihood;
    private final Point best;

    ConfidenceIntervals(NegativeLogLikelihood likelihood, Point best) {
        this.likelihood = likelihood;
        this.best = best;
        lower = likelihood.unknowns.stream().mapToDouble(Unknown::low).toArray();
        upper = likelihood.unknowns.stream().mapToDouble(Unknown::high).toArray();
        List<Integer> interior = new ArrayList<>();
        for (int i = 0; i < lower.length; i++) {
            if (!isFlatToAnEnd(i)) interior.add(i);
        }
        if (!interior.isEmpty()) profileInterior(interior);
    }

    private double rise(Map<Integer, Double> moves) {
        double[] z = best.z().clone();
        moves.forEach((i, move) -> z[i] += move);
        return likelihood.at(z).value() - best.value();
    }

    /**
     * Returns whether the likelihood is flat from the optimum towards an end of the range of unknown {@code i}. The
     * curvature gives no interval in that case, so this method searches for the interval's ends with the other unknowns
     * held fixed, and adds a warning.
     */
    private boolean isFlatToAnEnd(int i) {
        Unknown unknown = likelihood.unknowns.get(i);
        List<Integer> flat = Stream.of(-1, 1)
                .filter(side -> rise(Map.of(i, 3.0 * side)) < 1e-3)
                .toList();
        if (flat.isEmpty()) return false;
        boolean isUninformed = true;
        for (int side : new int[] {-1, 1}) {
            double reach = 2 * Unknown.FAR;
            double inside = 0;
            while (inside < reach && rise(Map.of(i, side * (inside + 1))) < FALL) inside++;
            if (inside >= reach) continue;
            for (double step = 0.5; step > 1e-3; step /= 2)
                inside += rise(Map.of(i, side * (inside + step))) < FALL ? step : 0;
            (side < 0 ? lower : upper)[i] = unknown.value(best.z()[i] + side * inside);
            isUninformed = false;
        }
        warnings.add(
                unknown.isPastTheData(best.z()[i], likelihood.lastTime())
                        ? "the date `" + unknown.name()
                                + "` lies after the data, which only show that it has not come yet. Set it, or fit again when there are later rows"
                        : isUninformed
                                ? "the data carry almost no information about `" + unknown.name()
                                        + "`: its interval is its whole range"
                                : "the optimum of `" + unknown.name()
                                        + "` is on a bound of its range; widen the range, or check the model. Its interval holds the other unknowns fixed, and theirs hold it on the bound, so they may all be too narrow");
        return true;
    }

    private void profileInterior(List<Integer> interior) {
        int size = interior.size();
        double[] steps = interior.stream().mapToDouble(this::stepFor).toArray();
        RealVector slope = new ArrayRealVector(size);
        RealMatrix hessian = MatrixUtils.createRealMatrix(size, size);
        for (int a = 0; a < size; a++) {
            double up = rise(Map.of(interior.get(a), steps[a]));
            double down = rise(Map.of(interior.get(a), -steps[a]));
            slope.setEntry(a, (up - down) / 2);
            hessian.setEntry(a, a, up + down);
            for (int b = 0; b < a; b++) {
                double both = rise(Map.of(interior.get(a), steps[a], interior.get(b), steps[b]))
                        + rise(Map.of(interior.get(a), -steps[a], interior.get(b), -steps[b]));
                hessian.setEntry(a, b, (both - hessian.getEntry(a, a) - hessian.getEntry(b, b)) / 2);
                hessian.setEntry(b, a, hessian.getEntry(a, b));
            }
        }
        if (!(hessian.getNorm1() < 1e50) || hessian.getNorm1() == 0) {
            warnings.add("the filter fails close to the optimum, so no confidence intervals can be computed: "
                    + likelihood.lastFailure());
            return;
        }
        EigenDecompositionSymmetric parts = new EigenDecompositionSymmetric(hessian);
        double strongest = Arrays.stream(parts.getEigenvalues()).max().orElseThrow();
        RealMatrix covariance = MatrixUtils.createRealMatrix(size, size);
        Set<Integer> confounded = new TreeSet<>();
        List<double[]> ridges = new ArrayList<>();
        double remaining = 0;
        for (int k = 0; k < size; k++) {
            RealVector direction = parts.getEigenvector(k);
            double curvature = parts.getEigenvalue(k);
            if (curvature < 0.01 * strongest && (curvature <= 0 || isRidge(interior, direction))) {
                IntStream.range(0, size)
                        .filter(a -> Math.abs(direction.getEntry(a)) > 0.1)
                        .forEach(confounded::add);
                double[] ridge = new double[lower.length];
                IntStream.range(0, size).forEach(a -> ridge[interior.get(a)] = direction.getEntry(a) * steps[a]);
                ridges.add(ridge);
                continue;
            }
            remaining += Math.pow(direction.dotProduct(slope), 2) / curvature / 2;
            covariance = covariance.add(direction.outerProduct(direction).scalarMultiply(1 / curvature));
        }
        ProfileLikelihood profile = new ProfileLikelihood(likelihood, best, interior, steps, covariance);
        IntStream.range(0, size).filter(a -> !confounded.contains(a)).parallel().forEach(a -> {
            lower[interior.get(a)] = profile.end(a, -1);
            upper[interior.get(a)] = profile.end(a, 1);
        });
        if (!confounded.isEmpty()) {
            warnings.add(Text.quote(confounded.stream()
                            .map(a -> likelihood.unknowns.get(interior.get(a)).name())
                            .toList())
                    + " are not separately identifiable: other combinations of values fit equally well, so each interval is the parameter's whole range. "
                    + new RidgeNames(likelihood, best).sentence(ridges) + "Fix one of them");
        }
        if (remaining > 0.05)
            warnings.add(
                    "the optimum was not reached: the likelihood still rises from these values. Fit again from them, or fit fewer unknowns");
    }

    /**
     * Returns a finite-difference step over which the log-likelihood drops by about 0.02. That is well above numerical
     * error, and small enough for a quadratic approximation to hold.
     */
    private double stepFor(int i) {
        double step = 0.01;
        for (int round = 0; round < 4; round++) {
            double fall = (rise(Map.of(i, step)) + rise(Map.of(i, -step))) / 2;
            step = Math.min(0.5, step * Math.max(0.05, Math.min(10, Math.sqrt(0.02 / Math.max(fall, 1e-12)))));
        }
        return step;
    }

    /**
     * Returns whether a direction of low curvature is a ridge of the likelihood. The test moves the unknown with the
     * largest component far from the optimum, and checks whether refitting the other unknowns restores the likelihood.
     */
    private boolean isRidge(List<Integer> interior, RealVector direction) {
        int leader = interior.get(direction.map(Math::abs).getMaxIndex());
        List<Integer> others = interior.stream().filter(i -> i != leader).toList();
        return Stream.of(-0.5, 0.5).anyMatch(move -> {
            double[] z = best.z().clone();
            z[leader] += move;
            return likelihood
                                    .minimize(
                                            likelihood.minimize(likelihood.at(z), others, 0.3, 1e-5),
                                            others,
                                            0.05,
                                            1e-5)
                                    .value()
                            - best.value()
                    < 0.02;
        });
    }
}
