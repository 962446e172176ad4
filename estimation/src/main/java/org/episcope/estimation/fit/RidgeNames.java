package org.episcope.estimation.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.text.Decimals;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealVector;

/**
 * Finds the combinations of unknowns that are identifiable when the likelihood has a ridge, such as
 * {@code beta / gamma}. A combination is a product of powers or a weighted sum. The ridge's direction suggests the
 * formula, which is accepted only if the likelihood stays constant over a long move that keeps the combination fixed.
 */
final class RidgeNames {
    /**
     * The check changes the leading unknown of a ridge by this fraction. The log-likelihood must then change by less
     * than {@link #LEVEL}.
     */
    private static final double MOVE = 0.3;

    private static final double LEVEL = 0.02;

    private final NegativeLogLikelihood likelihood;
    private final Point best;
    private final List<Unknown> unknowns;
    private final double[] values;

    RidgeNames(NegativeLogLikelihood likelihood, Point best) {
        this.likelihood = likelihood;
        this.best = best;
        unknowns = likelihood.unknowns;
        values = IntStream.range(0, unknowns.size())
                .mapToDouble(i -> unknowns.get(i).value(best.z()[i]))
                .toArray();
    }

    /**
     * Returns a sentence that names the identifiable combinations, or the empty string if none is found.
     *
     * @param ridges the direction of each ridge, on the unconstrained scales
     */
    String sentence(List<double[]> ridges) {
        for (boolean isProduct : new boolean[] {true, false}) {
            Map<Integer, double[]> rows = reduced(ridges, isProduct);
            if (!rows.entrySet().stream().allMatch(row -> isLevel(row.getKey(), row.getValue(), isProduct))) continue;
            List<String> names = IntStream.range(0, values.length)
                    .filter(i -> !rows.containsKey(i) && rows.values().stream().anyMatch(row -> row[i] != 0))
                    .mapToObj(i -> combination(i, rows, isProduct))
                    .toList();
            if (!names.isEmpty()) return "The data determine only " + String.join(" and ", names) + ". ";
        }
        return "";
    }

    /**
     * Reduces the ridge directions by Gauss-Jordan elimination. For each leading (pivot) unknown, the result gives the
     * rate at which every unknown changes with it along the ridge, rounded to the nearest half. The rates refer to
     * logarithms if {@code isProduct} is true.
     */
    private Map<Integer, double[]> reduced(List<double[]> ridges, boolean isProduct) {
        Map<Integer, RealVector> rows = new TreeMap<>();
        for (double[] ridge : ridges) {
            RealVector row = new ArrayRealVector(IntStream.range(0, values.length)
                    .mapToDouble(i -> (unknowns.get(i).value(best.z()[i] + 1e-4 * ridge[i]) - values[i])
                            / (isProduct ? values[i] : 1))
                    .toArray());
            for (Map.Entry<Integer, RealVector> earlier : rows.entrySet())
                row = row.subtract(earlier.getValue().mapMultiply(row.getEntry(earlier.getKey())));
            int leader = Math.max(0, row.map(Math::abs).getMaxIndex());
            RealVector scaled = row.mapDivide(row.getEntry(leader));
            rows.replaceAll((other, earlier) -> earlier.subtract(scaled.mapMultiply(earlier.getEntry(leader))));
            rows.put(leader, scaled);
        }
        Map<Integer, double[]> rounded = new TreeMap<>();
        rows.forEach((leader, row) ->
                rounded.put(leader, row.map(entry -> Math.rint(2 * entry) / 2).toArray()));
        return rounded;
    }

    private boolean isLevel(int leader, double[] row, boolean isProduct) {
        return DoubleStream.of(-MOVE, MOVE).anyMatch(move -> {
            double[] z = best.z().clone();
            for (int i = 0; i < z.length; i++) {
                if (row[i] != 0)
                    z[i] = unknowns.get(i)
                            .scaled(
                                    isProduct
                                            ? values[i] * Math.pow(1 + move, row[i])
                                            : values[i] + move * values[leader] * row[i]);
            }
            return Arrays.stream(z).allMatch(Double::isFinite)
                    && Math.abs(likelihood.at(z).value() - best.value()) < LEVEL;
        });
    }

    private String combination(int follower, Map<Integer, double[]> rows, boolean isProduct) {
        StringBuilder formula = new StringBuilder(unknowns.get(follower).name());
        double value = values[follower];
        for (Map.Entry<Integer, double[]> row : rows.entrySet()) {
            double weight = -row.getValue()[follower];
            if (weight == 0) continue;
            String name = unknowns.get(row.getKey()).name();
            String size = Decimals.text(Math.abs(weight));
            formula.append(isProduct ? (weight > 0 ? " * " : " / ") : (weight > 0 ? " + " : " - "))
                    .append(Math.abs(weight) == 1 ? name : isProduct ? name + "^" + size : size + " * " + name);
            value = isProduct ? value * Math.pow(values[row.getKey()], weight) : value + weight * values[row.getKey()];
        }
        return "`" + formula + "` = " + Decimals.text(Decimals.round(value, 4));
    }
}
