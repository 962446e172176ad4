package org.episcope.generator.algebra;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;

/** Small matrices of expressions, as lists of rows. */
public final class SymbolicMatrix {
    private SymbolicMatrix() {}

    /** Converts a sparse Jacobian to a dense matrix. */
    public static List<List<Expr>> dense(Graph graph, List<SortedMap<Integer, Expr>> sparse, int columns) {
        return sparse.stream()
                .map(row -> IntStream.range(0, columns)
                        .mapToObj(j -> row.getOrDefault(j, graph.zero()))
                        .toList())
                .toList();
    }

    public static Expr dot(List<Expr> a, List<Expr> b) {
        return a.get(0)
                .graph()
                .sum(IntStream.range(0, a.size())
                        .mapToObj(i -> a.get(i).times(b.get(i)))
                        .toList());
    }

    public static List<Expr> times(List<List<Expr>> matrix, List<Expr> vector) {
        return matrix.stream().map(row -> dot(row, vector)).toList();
    }

    public static List<List<Expr>> transposed(List<List<Expr>> matrix) {
        return IntStream.range(0, matrix.get(0).size())
                .mapToObj(j -> matrix.stream().map(row -> row.get(j)).toList())
                .toList();
    }

    public static List<Expr> unit(Graph graph, int size, int index) {
        return IntStream.range(0, size)
                .mapToObj(i -> graph.constant(i == index ? 1 : 0))
                .toList();
    }

    /** Solves a square system by Gaussian elimination, or returns nothing if its determinant is identically 0. */
    public static Optional<List<Expr>> solve(List<List<Expr>> matrix, List<Expr> right, RandomPoint point) {
        int size = matrix.size();
        List<List<Expr>> rows = new ArrayList<>();
        for (int i = 0; i < size; i++)
            rows.add(new ArrayList<>(Stream.concat(matrix.get(i).stream(), Stream.of(right.get(i)))
                    .toList()));
        if (eliminate(rows, point).is(0)) return Optional.empty();
        Expr[] solution = new Expr[size];
        for (int i = size - 1; i >= 0; i--) {
            Expr rest = rows.get(i).get(size);
            for (int j = i + 1; j < size; j++)
                rest = rest.minus(rows.get(i).get(j).times(solution[j]));
            solution[i] = rest.over(rows.get(i).get(i));
        }
        return Optional.of(List.of(solution));
    }

    /** Returns a basis of the row vectors v with v·matrix = 0. */
    public static List<List<Expr>> leftNullSpace(List<List<Expr>> matrix, RandomPoint point) {
        int size = matrix.size();
        Graph graph = matrix.get(0).get(0).graph();
        List<List<Expr>> rows = new ArrayList<>(IntStream.range(0, size)
                .mapToObj(i -> Stream.concat(matrix.get(i).stream(), unit(graph, size, i).stream())
                        .toList())
                .toList());
        for (int k = 0; k < size; k++) {
            int column = k;
            rows.stream()
                    .filter(row -> !point.isZero(row.get(column)))
                    .findFirst()
                    .ifPresent(pivot -> {
                        rows.remove(pivot);
                        rows.replaceAll(row -> point.isZero(row.get(column))
                                ? row
                                : IntStream.range(0, 2 * size)
                                        .mapToObj(j -> row.get(j)
                                                .minus(row.get(column)
                                                        .over(pivot.get(column))
                                                        .times(pivot.get(j))))
                                        .toList());
                    });
        }
        return rows.stream()
                .map(row -> row.subList(size, 2 * size).stream()
                        .map(entry ->
                                point.isZero(entry) ? graph.zero() : point.isZero(entry.plus(-1)) ? graph.one() : entry)
                        .toList())
                .toList();
    }

    /** Returns the determinant, as a product of pivots. */
    public static Expr determinant(List<List<Expr>> matrix, RandomPoint point) {
        return eliminate(
                new ArrayList<>(matrix.stream().<List<Expr>>map(ArrayList::new).toList()), point);
    }

    /**
     * Reduces the rows to triangular form in place, and returns the determinant. The pivot is always taken from the
     * sparsest row, which avoids fill-in for a chain of compartments.
     */
    private static Expr eliminate(List<List<Expr>> rows, RandomPoint point) {
        Graph graph = rows.get(0).get(0).graph();
        Expr determinant = graph.one();
        for (int k = 0; k < rows.size(); k++) {
            int column = k;
            Optional<Integer> best = IntStream.range(k, rows.size())
                    .filter(i -> !point.isZero(rows.get(i).get(column)))
                    .boxed()
                    .min(Comparator.comparingLong(i -> rows.get(i).subList(0, rows.size()).stream()
                            .filter(entry -> !entry.is(0))
                            .count()));
            if (best.isEmpty()) return graph.zero();
            Collections.swap(rows, k, best.get());
            List<Expr> pivot = rows.get(k);
            determinant = determinant.times(
                    best.get() == k ? pivot.get(k) : pivot.get(k).negate());
            for (List<Expr> row : rows.subList(k + 1, rows.size())) {
                Expr multiple = row.get(k).over(pivot.get(k));
                for (int j = k; j < row.size() && !multiple.is(0); j++) {
                    Expr entry = row.get(j).minus(multiple.times(pivot.get(j)));
                    row.set(j, j == k || point.isZero(entry) ? graph.zero() : entry);
                }
            }
        }
        return determinant;
    }
}
