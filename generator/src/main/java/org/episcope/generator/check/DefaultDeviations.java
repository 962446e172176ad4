package org.episcope.generator.check;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.model.BlockSyntax;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Populations;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Total;

/** Warns about large compartments whose initial standard deviation is left at the default of half their value. */
public final class DefaultDeviations {
    /**
     * A standard deviation gets a warning if it exceeds this fraction of the population that the compartment belongs
     * to.
     */
    private static final double DOMINANT = 0.1;

    private DefaultDeviations() {}

    /**
     * Warns about each uninfected compartment whose default standard deviation is large compared with its population.
     * Compartments with a value of 1 or less are taken to be fractions, and are skipped.
     */
    public static void warn(CheckedModel model, Diagnostics diagnostics) {
        // If the default observer is not a filter, the model is usually meant to show convergence from a poor initial
        // estimate.
        if (diagnostics.errorCount() > 0
                || model.observers().stream()
                        .limit(1)
                        .noneMatch(spec -> spec.kind().allows(BlockSyntax.Clause.TRACK))) return;
        Memo<Double> declared = model.valuesAt(List.of(), Map.of());
        Populations populations = new Populations(model);
        Set<Integer> infected = Set.copyOf(
                Populations.infectedGroups(model).stream().flatMap(List::stream).toList());
        double[] sizes = new double[model.states().size()];
        boolean[] hasInfected = new boolean[sizes.length];
        for (int i = 0; i < sizes.length; i++) {
            sizes[populations.of(i)] += declared.apply(model.states().get(i).variable());
            hasInfected[populations.of(i)] |= infected.contains(i);
        }
        for (int i = 0; i < sizes.length; i++) {
            Quantity state = model.states().get(i);
            boolean isDefault =
                    state.deviation().equals(state.variable().apply(Op.ABS).times(0.5));
            boolean countsPeople = declared.apply(state.variable()) > 1;
            if (!isDefault || !countsPeople || infected.contains(i) || !hasInfected[populations.of(i)]) continue;
            if (!(givenTotals(model, i, declared) > DOMINANT * sizes[populations.of(i)])) continue;
            diagnostics.warning(
                    Code.DEFAULT_SD,
                    state.position(),
                    "`" + state.name()
                            + "` has no `sd`, so a filter takes its standard deviation to be half its value, "
                            + Formula.number(declared.apply(state.deviation()))
                            + ". That would dominate the estimates and any fit",
                    "state how well it is known with `sd`, which may be 0, or declare the population with `total`");
        }
    }

    /**
     * Returns a state's initial standard deviation, conditional on the known total that it belongs to, if there is one.
     */
    private static double givenTotals(CheckedModel model, int state, Memo<Double> declared) {
        double own = declared.apply(model.states().get(state).deviation());
        for (Total total : model.totals()) {
            if (!total.members().contains(state)) continue;
            double variance = total.members().stream()
                    .mapToDouble(
                            i -> Math.pow(declared.apply(model.states().get(i).deviation()), 2))
                    .sum();
            return own * Math.sqrt(1 - own * own / variance);
        }
        return own;
    }
}
