package org.episcope.generator.sbml;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.episcope.generator.diagnostics.Diagnostics;

/** Turns reactions into flows by their net stoichiometry. */
final class Flows {
    /** A flow, with the empty string for an end outside the model. */
    record Flow(String id, String source, String target, Term rate, Xml reaction) {}

    /** What one occurrence of a reaction does to a state: it adds the number times the scale. */
    private record Change(String state, double number, Term scale) {}

    final List<Flow> all = new ArrayList<>();

    private final SbmlFile file;

    /**
     * Creates the flows. A reaction that becomes a single flow gives that flow its name.
     *
     * @param holders gives the state that represents each species
     */
    Flows(SbmlFile file, Function<Symbol, Symbol> holders, UnaryOperator<Term> tidy) {
        this.file = file;
        List<String> split = new ArrayList<>();
        for (Reaction reaction : file.reactions) {
            List<Change> changes = new ArrayList<>();
            reaction.changes().forEach((id, stoichiometry) -> {
                Symbol species = file.symbols.get(id);
                Symbol holder = holders.apply(species);
                Term net = tidy.apply(stoichiometry);
                Term scale = tidy.apply(file.conversionFactor(species)).over(holder.volume);
                if (net.nodes().noneMatch(node -> node.is(Term.NAME) || node.is(Term.TIME))) {
                    changes.add(new Change(holder.id, file.symbols.value(net, 0), scale));
                } else {
                    boolean isLoss = net.is(Term.NEGATE);
                    changes.add(new Change(holder.id, isLoss ? -1 : 1, (isLoss ? net.argument(0) : net).times(scale)));
                }
            });
            changes.removeIf(change -> change.number() == 0);
            int before = all.size();
            add(reaction.symbol(), changes);
            if (all.size() > before + 1
                    || changes.stream()
                            .anyMatch(change -> Math.abs(change.number()) != 1
                                    || !change.scale().equals(Term.ONE))) split.add(reaction.symbol().id);
        }
        mergeHalves();
        if (!split.isEmpty())
            file.warnings.add("a flow moves one individual at a time, so " + Diagnostics.quote(split)
                    + " had to be split or rescaled. The equations are the file's, but random runs will differ");
    }

    private void add(Symbol reaction, List<Change> changes) {
        List<Change> losses = new ArrayList<>(
                changes.stream().filter(change -> change.number() < 0).toList());
        List<Change> gains = new ArrayList<>(
                changes.stream().filter(change -> change.number() > 0).toList());
        List<Flow> parts = new ArrayList<>();
        for (Change loss : losses) {
            double left = -loss.number();
            for (int k = 0; k < gains.size() && left > 0; k++) {
                Change gain = gains.get(k);
                double moved = gain.scale().equals(loss.scale()) ? Math.min(left, gain.number()) : 0;
                if (moved == 0) continue;
                parts.add(part(reaction, loss.state(), gain.state(), moved, loss.scale()));
                gains.set(k, new Change(gain.state(), gain.number() - moved, gain.scale()));
                left -= moved;
            }
            if (left > 0) parts.add(part(reaction, loss.state(), "", left, loss.scale()));
        }
        for (Change gain : gains) {
            if (gain.number() > 0) parts.add(part(reaction, "", gain.state(), gain.number(), gain.scale()));
        }
        for (Flow part : parts) {
            String id = parts.size() == 1
                    ? reaction.id
                    : file.symbols.names.fresh(
                            reaction.id + "_" + (part.target().isEmpty() ? part.source() : part.target()));
            all.add(new Flow(id, part.source(), part.target(), part.rate(), reaction.source));
        }
    }

    private static Flow part(Symbol reaction, String source, String target, double number, Term scale) {
        Term rate = Term.of(number).times(reaction.rule.orElseThrow());
        return new Flow(
                "",
                source,
                target,
                scale.is("/") ? rate.times(scale.argument(0)).over(scale.argument(1)) : rate.times(scale),
                reaction.source);
    }

    /**
     * Merges an outflow and an inflow that have the same rate into one flow. Some files write a transition between
     * compartments as two such reactions.
     */
    private void mergeHalves() {
        Map<String, Deque<Flow>> inflows = new HashMap<>();
        for (Flow flow : all) {
            if (flow.source().isEmpty())
                inflows.computeIfAbsent(flow.rate().canonical(), unused -> new ArrayDeque<>())
                        .add(flow);
        }
        for (Flow outflow : List.copyOf(all)) {
            // If the rate depends on no state, the match may be a coincidence, as with equal immigration and harvest
            // rates.
            if (!outflow.target().isEmpty() || !file.symbols.usesState(outflow.rate())) continue;
            Deque<Flow> same = inflows.getOrDefault(outflow.rate().canonical(), new ArrayDeque<>());
            Optional<Flow> inflow = same.stream()
                    .filter(flow -> !flow.target().equals(outflow.source()))
                    .findFirst();
            if (inflow.isEmpty()) continue;
            same.remove(inflow.get());
            all.set(
                    all.indexOf(outflow),
                    new Flow(
                            outflow.id(), outflow.source(), inflow.get().target(), outflow.rate(), outflow.reaction()));
            all.remove(inflow.get());
        }
    }

    /** Returns a state's inflows minus its outflows. */
    Term netRate(String state) {
        return Term.apply(
                "+",
                all.stream()
                        .filter(flow ->
                                flow.source().equals(state) || flow.target().equals(state))
                        .map(flow -> flow.source().equals(state) ? Term.apply(Term.NEGATE, flow.rate()) : flow.rate())
                        .toList());
    }
}
