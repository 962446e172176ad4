package org.episcope.generator.algebra;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;

/**
 * Finds the locally identifiable combinations of the states and unknown parameters, such as a product of two
 * parameters. A function is locally identifiable exactly if its gradient is orthogonal to the null space of the
 * observability matrix. The arithmetic is exact, modulo a prime, at random points.
 */
public final class Invariants {
    private static final int MOST_IN_PRODUCTS = 40;
    private static final int MOST_IN_SUMS = 14;

    /**
     * A residue modulo the prime is recognised as a fraction only if the numerator and denominator are smaller than
     * this.
     */
    private static final long SMALL = 1000;

    private record Sample(RandomPoint point, RowSpace rows, List<long[]> unseen) {}

    private final List<Expr> variables;
    private final Graph graph;
    private final Function<RandomPoint, RowSpace> observe;
    private final Memo<Double> typical;
    private final List<Sample> samples = new ArrayList<>();

    /**
     * Takes the same arguments as {@link Observability#of}. There is no budget here, so the caller must already have
     * run that method within its budget.
     */
    public Invariants(Map<Expr, Expr> system, List<Expr> outputs, List<Integer> known, Memo<Double> typical) {
        variables = List.copyOf(system.keySet());
        graph = variables.get(0).graph();
        this.typical = typical;
        observe = point -> {
            RowSpace rows = new RowSpace();
            Observability.of(system, outputs, known, point, Long.MAX_VALUE, rows);
            return rows;
        };
    }

    private Sample sample(int k) {
        while (samples.size() <= k) {
            RandomPoint point = new RandomPoint(typical, samples.size());
            RowSpace rows = observe.apply(point);
            samples.add(new Sample(point, rows, rows.nullSpace(variables.size())));
        }
        return samples.get(k);
    }

    private long[] values(SortedMap<Integer, Expr> gradient, Sample at) {
        long[] values = new long[variables.size()];
        gradient.forEach((i, slope) -> values[i] = at.point.valueOf(slope));
        return values;
    }

    private long[] gradient(Expr function) {
        return values(Calculus.jacobian(List.of(function), variables).get(0), sample(0));
    }

    public boolean determines(Expr function) {
        return sample(0).rows.contains(gradient(function));
    }

    /**
     * Returns functionally independent identifiable combinations, the simplest first. The list is complete if its
     * length equals the rank of the observability matrix.
     */
    public List<Expr> combinations() {
        List<Expr> ordered = variables.stream()
                .sorted(Comparator.comparing(variable -> variable.uses(Role.STATE)))
                .toList();
        List<Expr> hidden =
                ordered.stream().filter(variable -> !determines(variable)).toList();
        List<Expr> candidates = new ArrayList<>(
                ordered.stream().filter(variable -> !hidden.contains(variable)).toList());
        if (variables.size() <= MOST_IN_PRODUCTS) candidates.addAll(products(hidden));
        List<Expr> found = independent(candidates);
        if (found.size() < sample(0).rows.rank() && variables.size() <= MOST_IN_PRODUCTS) {
            List<Expr> monomials = new ArrayList<>(hidden);
            for (int a = 0; a < ordered.size() && ordered.size() <= MOST_IN_SUMS; a++) {
                for (Expr other : ordered.subList(a, ordered.size()))
                    monomials.add(ordered.get(a).times(other));
            }
            relations(monomials, Function.identity()).stream()
                    .map(weights -> graph.sum(IntStream.range(0, weights.length)
                            .mapToObj(k -> monomials.get(k).times((double) weights[k]))
                            .toList()))
                    .sorted(Comparator.comparingInt(sum -> Formula.of(sum).length()))
                    .forEach(candidates::add);
        }
        return independent(candidates);
    }

    private List<Expr> products(List<Expr> hidden) {
        List<Expr> products = new ArrayList<>();
        for (long[] powers : relations(hidden, variable -> variable.apply(Op.LOG))) {
            Expr above = graph.one();
            Expr below = graph.one();
            for (int k = 0; k < powers.length; k++) {
                above = above.times(hidden.get(k).power((double) Math.max(0, powers[k])));
                below = below.times(hidden.get(k).power((double) Math.max(0, -powers[k])));
            }
            products.add(above.over(below));
        }
        products.sort(
                Comparator.comparingInt(product -> Walk.nodes(List.of(product)).size()));
        return products;
    }

    private List<Expr> independent(List<Expr> candidates) {
        RowSpace span = new RowSpace();
        return candidates.stream()
                .filter(candidate -> determines(candidate) && span.add(gradient(candidate)))
                .toList();
    }

    /**
     * Returns vectors w of small integers for which the sum of w[k] × function(parts[k]) is identifiable. With the
     * logarithm as the function, w gives the exponents of an identifiable product.
     */
    private List<long[]> relations(List<Expr> parts, Function<Expr, Expr> function) {
        List<SortedMap<Integer, Expr>> gradients =
                Calculus.jacobian(parts.stream().map(function).toList(), variables);
        RowSpace constraints = new RowSpace();
        for (int k = 0, before = -1; constraints.rank() > before; k++) {
            before = constraints.rank();
            Sample at = sample(k);
            List<long[]> slopes =
                    gradients.stream().map(gradient -> values(gradient, at)).toList();
            for (long[] direction : at.unseen)
                constraints.add(slopes.stream()
                        .mapToLong(slope -> RowSpace.dot(slope, direction))
                        .toArray());
        }
        return constraints.nullSpace(parts.size()).stream()
                .flatMap(residues -> whole(residues).stream())
                .toList();
    }

    /**
     * Clears denominators: finds the smallest multiple of a vector of residues whose entries are all small integers.
     */
    private static Optional<long[]> whole(long[] residues) {
        return LongStream.range(1, SMALL)
                .mapToObj(multiple -> Arrays.stream(residues)
                        .map(residue -> RandomPoint.multiply(residue, multiple))
                        .map(residue -> residue > RandomPoint.PRIME / 2 ? residue - RandomPoint.PRIME : residue)
                        .toArray())
                .filter(entries -> Arrays.stream(entries).allMatch(entry -> Math.abs(entry) < SMALL))
                .findFirst();
    }
}
