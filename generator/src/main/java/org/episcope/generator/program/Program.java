package org.episcope.generator.program;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.episcope.generator.design.Design;
import org.episcope.generator.design.Kernel;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;

/**
 * The routines of one generated class.
 *
 * @param constants how many slots after the design's parameters hold terms computed ahead
 * @param workspace how many slots carry values between the parts of a routine
 */
public record Program(Design design, List<Routine> routines, int constants, int workspace) {
    /** A kernel as parts that run one after the other; a guarded one stops at the first guard that fails. */
    public record Routine(String name, List<List<Step>> parts, int operations, boolean isGuarded) {}

    /** Compiles a design. */
    public static Program of(Design design) {
        Map<Expr, Slot> shared = new HashMap<>();
        shared.put(design.model().graph().time(), new Slot(Slot.Store.TIME, 0));
        place(design.parameters(), Slot.Store.PARAMETERS, shared);
        place(design.signals(), Slot.Store.SIGNALS, shared);
        List<Kernel.Result> constants = new ArrayList<>();
        List<Scheduler> schedulers = new ArrayList<>();
        Map<Expr, Slot> withConstants = new HashMap<>(shared);
        for (Kernel written : design.kernels()) {
            Kernel kernel = written.isSetUp() ? written : Rewriter.rewrite(written, design.signs());
            if (!kernel.isSetUp()) {
                for (Expr constant : parameterTerms(kernel)) {
                    int index = design.parameters().size() + constants.size();
                    if (withConstants.putIfAbsent(constant, new Slot(Slot.Store.PARAMETERS, index)) == null) {
                        constants.add(new Kernel.Result(index, "", constant));
                    }
                }
            }
            Map<Expr, Slot> slots = new HashMap<>(kernel.isSetUp() ? shared : withConstants);
            place(kernel.arguments(), Slot.Store.ARGUMENTS, slots);
            schedulers.add(new Scheduler(kernel, slots));
        }
        schedulers.add(new Scheduler(new Kernel("Constants", List.of(), constants, true), shared));
        List<Routine> routines = schedulers.stream().map(Scheduler::schedule).toList();
        return new Program(
                design,
                routines,
                constants.size(),
                schedulers.stream().mapToInt(Scheduler::workspace).max().orElse(0));
    }

    private static void place(List<Expr> variables, Slot.Store store, Map<Expr, Slot> slots) {
        for (int i = 0; i < variables.size(); i++) slots.put(variables.get(i), new Slot(store, i));
    }

    /** Returns the largest subexpressions of parameters alone. */
    private static List<Expr> parameterTerms(Kernel kernel) {
        List<Expr> roots = kernel.roots();
        Stream<Expr> arguments = Walk.nodes(roots).stream()
                .filter(node -> !node.usesOnly(Role.PARAMETER))
                .flatMap(node -> node.arguments().stream());
        return Stream.concat(arguments, roots.stream())
                .filter(node -> node.usesOnly(Role.PARAMETER))
                .map(node -> node.op() == Op.NEGATE ? node.argument(0) : node)
                .filter(node -> !node.arguments().isEmpty())
                .distinct()
                .toList();
    }
}
