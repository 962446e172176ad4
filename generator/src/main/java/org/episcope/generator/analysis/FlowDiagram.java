package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.algebra.Monomials;
import org.episcope.generator.algebra.OverBudget;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Jump;

/** Writes the compartments and the flows between them in Graphviz's language. A compartment's stages are one box. */
final class FlowDiagram {
    private static final int LONGEST_LABEL = 48;

    private record Arrow(String from, String to, String label, String style) {}

    private final AutonomousSystem frozen;
    private final Set<Arrow> arrows = new LinkedHashSet<>();

    FlowDiagram(AutonomousSystem frozen) {
        this.frozen = frozen;
    }

    String write() {
        List<Flow> flows = frozen.model.flows();
        List<Integer> jumps = frozen.model.jumps().stream().map(Jump::flow).toList();
        for (int f = 0; f < flows.size(); f++) {
            Flow flow = flows.get(f);
            String name = flow.chance() instanceof Flow.Own own && !own.line().isEmpty() ? own.line() : flow.name();
            add(
                    flow.source(),
                    flow.target(),
                    name.isEmpty() && !jumps.contains(f) ? label(flow.rate()) : name,
                    jumps.contains(f) ? "bold" : "solid");
        }
        try {
            addEquations();
        } catch (OverBudget tooLarge) {
            frozen.model.withEquations().forEach(i -> add(-1, i, "its equation", "dashed"));
        }
        StringBuilder text = new StringBuilder("digraph " + quote(frozen.model.name())
                + " {\n  rankdir = LR\n  node [shape = box, style = rounded]\n");
        List<String> infected =
                frozen.model.infected().stream().flatMap(i -> box(i).stream()).toList();
        frozen.names.stream()
                .flatMap(name -> frozen.compartmentOf(name).stream())
                .distinct()
                .forEach(name -> text.append("  " + quote(name)
                        + (infected.contains(name) ? " [style = \"rounded,filled\", fillcolor = mistyrose]\n" : "\n")));
        int outside = 0;
        for (Arrow arrow : arrows) {
            String point = quote("outside " + outside++);
            if (arrow.from.isEmpty() || arrow.to.isEmpty()) text.append("  " + point + " [shape = point]\n");
            text.append("  " + (arrow.from.isEmpty() ? point : quote(arrow.from)) + " -> "
                    + (arrow.to.isEmpty() ? point : quote(arrow.to)) + " [label = " + quote(arrow.label) + ", style = "
                    + arrow.style + "]\n");
        }
        return text.append("}\n").toString();
    }

    private Optional<String> box(int state) {
        return state < 0 ? Optional.of("") : frozen.compartmentOf(frozen.names.get(state));
    }

    private void add(int source, int target, String label, String style) {
        box(source)
                .ifPresent(from -> box(target)
                        .filter(to -> !to.equals(from))
                        .ifPresent(to -> arrows.add(new Arrow(from, to, label, style))));
    }

    /**
     * Infers arrows from differential equations. A term that one state loses and another gains is drawn as a flow. A
     * gain that is proportional to a state which loses nothing, such as shedding into a reservoir, is drawn dashed.
     */
    private void addEquations() {
        List<Integer> own = frozen.model.withEquations();
        Premises signs = new Premises(frozen);
        List<Map<Map<Expr, Integer>, Expr>> left = new ArrayList<>();
        own.forEach(i ->
                left.add(new LinkedHashMap<>(Monomials.of(frozen.rates.get(i)).terms())));
        for (int to = 0; to < own.size(); to++) {
            for (Map.Entry<Map<Expr, Integer>, Expr> term : left.get(to).entrySet()) {
                if (!(frozen.values.apply(term.getValue()) > 0)) continue;
                Expr monomial = Monomials.product(frozen.graph, term.getKey());
                int source = -1;
                for (int from = 0;
                        from < own.size() && source < 0 && !term.getKey().isEmpty();
                        from++) {
                    Expr loss = left.get(from).get(term.getKey());
                    Expr rest = loss == null ? frozen.graph.one() : Algebra.tidy(loss.plus(term.getValue()));
                    if (!rest.is(0) && !signs.isPlainlyPositive(Algebra.tidy(rest.negate()))) continue;
                    left.get(from).put(term.getKey(), rest);
                    source = own.get(from);
                }
                int cause = frozen.states.indexOf(monomial);
                add(
                        source < 0 && cause != own.get(to) ? cause : source,
                        own.get(to),
                        label(term.getValue().times(monomial)),
                        source < 0 && cause >= 0 ? "dashed" : "solid");
            }
        }
        for (int from = 0; from < own.size(); from++) {
            int source = own.get(from);
            left.get(from).forEach((powers, coefficient) -> {
                if (frozen.values.apply(coefficient) < 0)
                    add(
                            source,
                            -1,
                            label(coefficient.negate().times(Monomials.product(frozen.graph, powers))),
                            "solid");
            });
        }
    }

    /**
     * Formats a rate without the stage numbers, so that the flows out of a compartment's stages merge into a single
     * arrow.
     */
    private static String label(Expr rate) {
        String text = Shown.tidied(rate).toString().replaceAll(" stage \\d+", "");
        return text.length() <= LONGEST_LABEL ? text : text.substring(0, LONGEST_LABEL) + " ...";
    }

    private static String quote(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
}
