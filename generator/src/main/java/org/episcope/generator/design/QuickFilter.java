package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Populations;

/** The {@link QuickUpdate} of a filter with normal noise: one step, the textbook correction, and the tests that nothing more is due. */
final class QuickFilter {
    /** As in the runtime's {@code Correction}, a larger squared surprise would make it doubt the size of the outbreak. */
    private static final double SURPRISE = 16;

    private final Draft draft;
    private final QuickUpdate quick;
    private final int size;
    private final List<Expr> mean;
    private final Expr[][] covariance;

    private QuickFilter(Draft draft, QuickUpdate quick, List<Expr> stepped) {
        this.draft = draft;
        this.quick = quick;
        size = draft.states.size();
        mean = new ArrayList<>(stepped.subList(0, size));
        covariance = new Expr[size][size];
        for (int i = 0, at = size; i < size; i++) {
            for (int j = i; j < size; j++) covariance[i][j] = covariance[j][i] = stepped.get(at++);
        }
    }

    /** Takes the mean and the covariance's upper triangle with their rates, for a filter on the states alone. */
    static void write(Draft draft, ObserverSpec spec, List<Expr> moments, List<Expr> rates, Set<Integer> infected) {
        if (draft.outputs.stream().anyMatch(output -> output.noise() != Output.Law.NORMAL)) return;
        QuickUpdate.of(draft, spec, rates)
                .ifPresent(quick ->
                        new QuickFilter(draft, quick, quick.step(moments, rates).values()).correct(moments, infected));
    }

    private void correct(List<Expr> moments, Set<Integer> infected) {
        Graph graph = draft.graph;
        List<Expr> prior = List.copyOf(mean);
        UnaryOperator<List<Expr>> atPrior = expressions -> quick.at(1, draft.states, prior, expressions);
        List<Expr> functions =
                draft.resolve(draft.outputs.stream().map(Output::value).toList());
        List<Expr> deviations = atPrior.apply(
                draft.resolve(draft.outputs.stream().map(Output::argument).toList()));
        List<List<Expr>> rows = SymbolicMatrix.dense(graph, Calculus.jacobian(functions, draft.states), size).stream()
                .map(atPrior)
                .toList();
        List<Expr> added = new ArrayList<>();
        for (int j = 0; j < rows.size(); j++)
            added.addAll(List.of(
                    atPrior.apply(functions).get(j),
                    SymbolicMatrix.dot(rows.get(j), cross(rows.get(j))),
                    deviations.get(j)));
        Expr squares = graph.zero();
        Expr variances = graph.one();
        for (int j = 0; j < rows.size(); j++) {
            for (int i = 0; i < size; i++)
                quick.requireInRange(mean.get(i), draft.model.states().get(i));
            List<Expr> cross = cross(rows.get(j));
            Expr total = SymbolicMatrix.dot(rows.get(j), cross)
                    .plus(deviations.get(j).times(deviations.get(j)));
            Expr precision = graph.label(graph.one().over(total), "precision");
            Expr miss = quick.row
                    .get(j)
                    .minus(added.get(3 * j))
                    .minus(SymbolicMatrix.dot(
                            rows.get(j), QuickUpdate.each(size, i -> mean.get(i).minus(prior.get(i)))));
            Expr surprise = miss.times(miss).times(precision);
            quick.require(surprise, graph.constant(infected.isEmpty() ? 1e300 : SURPRISE));
            if (!deviations.get(j).usesOnly(Role.PARAMETER)) quick.require(graph.zero(), deviations.get(j));
            for (int a = 0; a < size; a++) {
                Expr gain = graph.label(cross.get(a).times(precision), "gain " + draft.stateNames.get(a));
                mean.set(a, mean.get(a).plus(gain.times(miss)));
                for (int b = a; b < size; b++)
                    covariance[a][b] = covariance[b][a] = covariance[a][b].minus(gain.times(cross.get(b)));
            }
            squares = squares.plus(surprise);
            variances = variances.times(total);
        }
        for (int i = 0; i < size; i++)
            quick.requireInRange(mean.get(i), draft.model.states().get(i));
        requireVisible(rows, deviations, infected);
        List<Expr> values = new ArrayList<>(mean);
        for (int i = 0; i < size; i++)
            values.addAll(Arrays.asList(covariance[i]).subList(i, size));
        requireSemidefinite();
        List<String> names = draft.outputNames().stream()
                .flatMap(name -> Stream.of("predicted " + name, "its variance", "its noise"))
                .toList();
        quick.require(graph.constant(1e-100), variances);
        quick.require(variances, graph.constant(1e100));
        quick.assign(draft.scratchSignal("squared surprises"), squares);
        quick.assign(draft.scratchSignal("product of the variances"), variances);
        quick.finish(moments, values, new Kernel.Results().addAll("%s", names, added));
    }

    private List<Expr> cross(List<Expr> row) {
        return QuickUpdate.each(size, i -> SymbolicMatrix.dot(row, Arrays.asList(covariance[i])));
    }

    /** An infected compartment that is larger than the noise of an output of its population needs no trace kept alive. */
    private void requireVisible(List<List<Expr>> rows, List<Expr> deviations, Set<Integer> infected) {
        Populations populations = new Populations(draft.model);
        for (int i : new TreeSet<>(infected)) {
            IntStream.range(0, rows.size() * size)
                    .filter(at -> populations.of(at % size) == populations.of(i)
                            && !rows.get(at / size).get(at % size).is(0))
                    .findFirst()
                    .ifPresent(at -> quick.require(
                            deviations.get(at / size),
                            mean.get(i).times(rows.get(at / size).get(at % size).apply(Op.ABS))));
        }
    }

    /** Eliminates without dividing, since only the pivots' signs matter. */
    private void requireSemidefinite() {
        for (int i = 0; i < size; i++) covariance[i][i] = covariance[i][i].times(1 + 1e-13 * size);
        for (int k = 0; k < size; k++) {
            quick.require(draft.graph.constant(Double.MIN_NORMAL), covariance[k][k]);
            Expr scale = k == 0
                    ? draft.graph.one()
                    : draft.graph.label(draft.graph.one().over(covariance[k - 1][k - 1]), "scale");
            for (int a = k + 1; a < size; a++) {
                for (int b = a; b < size; b++) {
                    Expr minor =
                            covariance[a][b].times(covariance[k][k]).minus(covariance[k][a].times(covariance[k][b]));
                    covariance[a][b] = k + 2 < size ? minor.times(scale) : minor;
                }
            }
        }
    }
}
