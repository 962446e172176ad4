package org.episcope.generator.design.luenberger;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.algebra.RandomPoint;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;

/**
 * Derives closed-form gains K that place the eigenvalues of M − KC, with common factors cancelled. It uses Ackermann's
 * formula for several outputs. If the formulas are too large, the runtime's {@code Placement} computes the gains
 * numerically.
 */
final class PoleFormula {
    private static final int MOST_STATES = 6;

    private PoleFormula() {}

    /** Returns the rows of K, or nothing if there are too many states or the formulas are too large to simplify. */
    static Optional<List<List<Expr>>> of(LinearForm form, List<Integer> indices, List<Expr> poles, RandomPoint point) {
        int size = poles.size();
        if (size > MOST_STATES) return Optional.empty();
        Graph graph = poles.get(0).graph();
        List<Integer> chains = IntStream.range(0, indices.size())
                .filter(j -> indices.get(j) > 0)
                .boxed()
                .toList();
        List<List<Expr>> observability = new ArrayList<>();
        for (int output : chains) {
            Stream.iterate(
                            form.outputs().get(output),
                            row -> SymbolicMatrix.times(SymbolicMatrix.transposed(form.matrix()), row))
                    .limit(indices.get(output))
                    .forEach(observability::add);
        }
        List<List<Expr>> columns = new ArrayList<>();
        List<List<Expr>> coupling = new ArrayList<>();
        int first = 0;
        for (int output : chains) {
            int length = indices.get(output);
            List<Expr> column = SymbolicMatrix.solve(
                            observability, SymbolicMatrix.unit(graph, size, first + length - 1), point)
                    .orElseThrow();
            List<Expr> last = column;
            for (int k = 1; k < length; k++) last = SymbolicMatrix.times(form.matrix(), last);
            coupling.add(SymbolicMatrix.times(
                            chains.stream().map(form.outputs()::get).toList(), last)
                    .stream()
                    .map(entry -> point.isZero(entry) ? graph.zero() : entry)
                    .toList());
            for (Expr pole : poles.subList(first, first + length)) column = shifted(form.matrix(), pole, column);
            columns.add(column);
            first += length;
        }
        List<List<Expr>> gains = new ArrayList<>();
        for (List<Expr> right : SymbolicMatrix.transposed(columns)) {
            List<Expr> row = new ArrayList<>(Collections.nCopies(indices.size(), graph.zero()));
            List<Expr> solved = SymbolicMatrix.solve(coupling, right, point).orElseThrow();
            for (int c = 0; c < chains.size(); c++) {
                Optional<Expr> gain = reduced(solved.get(c));
                if (gain.isEmpty()) return Optional.empty();
                row.set(chains.get(c), gain.get());
            }
            gains.add(row);
        }
        return Optional.of(gains);
    }

    /**
     * Cancels common factors in a gain. The model's named subexpressions are kept unexpanded, unless that leaves a
     * measured signal in the denominator, which expanding them might cancel.
     */
    private static Optional<Expr> reduced(Expr gain) {
        return Algebra.cancel(gain, node -> node.graph().labelOf(node).isPresent())
                .filter(named -> named.op() != Op.DIVIDE || !named.argument(1).uses(Role.MEASURED))
                .filter(named -> named.op() != Op.NEGATE || named.argument(0).op() != Op.DIVIDE)
                .or(() -> Algebra.cancel(gain));
    }

    /** Returns (M − pole)·vector. */
    private static List<Expr> shifted(List<List<Expr>> matrix, Expr pole, List<Expr> vector) {
        return IntStream.range(0, vector.size())
                .mapToObj(i -> SymbolicMatrix.dot(
                        IntStream.range(0, vector.size())
                                .mapToObj(j -> i == j
                                        ? matrix.get(i).get(j).minus(pole)
                                        : matrix.get(i).get(j))
                                .toList(),
                        vector))
                .toList();
    }
}
