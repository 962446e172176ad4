package org.episcope.generator.algebra;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;

/**
 * The result of the observability rank test. It is the generic rank of the Jacobian of the outputs and all their time
 * derivatives, computed exactly at a random point. The rows come from the power series of the variational equation
 * (Sedoglavic 2002), so the time derivatives are never formed symbolically.
 *
 * @param indices the observability indices: how many derivatives of each output, counting order 0, increase the rank
 *     when the outputs are differentiated in turn
 * @param hidden the indices of the variables that are not locally observable
 */
public record Observability(int size, int rank, List<Integer> indices, List<Integer> hidden) {
    /** A budget, in multiplications, for a check that only warns: about a second. */
    public static final long QUICK = 200_000_000L;

    /** A budget, in multiplications, for an analysis that the user has requested. */
    public static final long THOROUGH = 8_000_000_000L;

    private static final int MOST_VARIABLES = 400;

    /**
     * One product in {@link TimeDerivatives}, which uses boxed numbers, costs about this many multiplications in the
     * variational equation.
     */
    private static final int BOXED = 30;

    public boolean isComplete() {
        return rank == size;
    }

    /**
     * Runs the rank test on a system that maps each variable to its rate. The result is empty if the work exceeds the
     * budget.
     */
    public static Optional<Observability> of(
            Map<Expr, Expr> system, List<Expr> outputs, Memo<Double> typical, long budget) {
        return of(system, outputs, List.of(), typical, budget);
    }

    /** Runs the rank test, given that the initial values of the variables at the indices {@code known} are known. */
    public static Optional<Observability> of(
            Map<Expr, Expr> system, List<Expr> outputs, List<Integer> known, Memo<Double> typical, long budget) {
        return of(system, outputs, known, new RandomPoint(typical), budget, new RowSpace());
    }

    /** Runs the rank test at a given point, and adds the rows of the observability matrix to {@code space}. */
    static Optional<Observability> of(
            Map<Expr, Expr> system,
            List<Expr> outputs,
            List<Integer> known,
            RandomPoint point,
            long budget,
            RowSpace space) {
        int size = system.size();
        if (size > MOST_VARIABLES) return Optional.empty();
        if (size == 0 || outputs.isEmpty()) return Optional.of(summary(new RowSpace(), size, new int[outputs.size()]));
        List<Expr> variables = List.copyOf(system.keySet());
        TimeDerivatives<Long> derivatives = new TimeDerivatives<>(outputs.get(0).graph(), system, point);
        List<SortedMap<Integer, Expr>> dynamics = Calculus.jacobian(List.copyOf(system.values()), variables);
        List<SortedMap<Integer, Expr>> sensitivities = Calculus.jacobian(outputs, variables);
        Series series = new Series(derivatives, size);
        int[] indices = new int[outputs.size()];
        for (int order = 0; ; order++) {
            int before = space.rank();
            for (int j = 0; j < indices.length && space.rank() < size; j++) {
                if (indices[j] == order && space.add(series.timesTransition(sensitivities.get(j), order))) indices[j]++;
            }
            if (space.rank() == before || space.rank() == size) {
                known.forEach(i -> space.add(unit(size, i)));
                return Optional.of(summary(space, size, indices));
            }
            if (series.work + BOXED * derivatives.work > budget) return Optional.empty();
            series.extend(dynamics);
        }
    }

    /** Applies Kalman's rank condition to the linear system x' = Mx, y = Cx, treating the matrices as constant. */
    public static Observability frozen(List<List<Expr>> dynamics, List<List<Expr>> outputs, RandomPoint point) {
        Function<List<Expr>, long[]> values =
                row -> row.stream().mapToLong(point::valueOf).toArray();
        List<long[]> matrix = dynamics.stream().map(values).toList();
        List<long[]> rows = new ArrayList<>(outputs.stream().map(values).toList());
        RowSpace space = new RowSpace();
        int[] indices = new int[rows.size()];
        for (int order = 0; order < matrix.size(); order++) {
            for (int j = 0; j < indices.length; j++) {
                if (indices[j] != order || !space.add(rows.get(j))) continue;
                indices[j]++;
                long[] next = new long[matrix.size()];
                for (int i = 0; i < next.length; i++) RowSpace.addMultiple(next, rows.get(j)[i], matrix.get(i));
                rows.set(j, next);
            }
        }
        return summary(space, matrix.size(), indices);
    }

    private static Observability summary(RowSpace space, int size, int[] indices) {
        IntPredicate isHidden = i -> space.rank() < size && !space.contains(unit(size, i));
        return new Observability(
                size,
                space.rank(),
                Arrays.stream(indices).boxed().toList(),
                IntStream.range(0, size).filter(isHidden).boxed().toList());
    }

    private static long[] unit(int size, int index) {
        long[] unit = new long[size];
        unit[index] = 1;
        return unit;
    }

    /** The Taylor coefficients of the transition matrix Φ, for which Φ' = AΦ. */
    private static final class Series {
        long work;

        private final TimeDerivatives<Long> derivatives;
        private final int size;
        private final List<List<long[]>> transition = new ArrayList<>();
        private final List<Long> inverseFactorials = new ArrayList<>(List.of(1L));

        Series(TimeDerivatives<Long> derivatives, int size) {
            this.derivatives = derivatives;
            this.size = size;
            transition.add(IntStream.range(0, size).mapToObj(i -> unit(size, i)).toList());
        }

        /** Returns the Taylor coefficient of the given order of the product of a row vector and Φ. */
        long[] timesTransition(SortedMap<Integer, Expr> row, int order) {
            long[] sum = new long[size];
            row.forEach((column, entry) -> {
                for (int j = 0; j <= order; j++) {
                    long coefficient = RandomPoint.multiply(derivatives.of(entry, j), inverseFactorials.get(j));
                    RowSpace.addMultiple(
                            sum, coefficient, transition.get(order - j).get(column));
                    work += coefficient == 0 ? 1 : size;
                }
            });
            return sum;
        }

        void extend(List<SortedMap<Integer, Expr>> dynamics) {
            int order = transition.size() - 1;
            long inverse = RandomPoint.inverse(order + 1L);
            transition.add(dynamics.stream()
                    .map(row -> Arrays.stream(timesTransition(row, order))
                            .map(entry -> RandomPoint.multiply(entry, inverse))
                            .toArray())
                    .toList());
            inverseFactorials.add(RandomPoint.multiply(inverseFactorials.get(order), inverse));
        }
    }
}
