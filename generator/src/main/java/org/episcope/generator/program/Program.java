package org.episcope.generator.program;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.episcope.generator.design.Design;
import org.episcope.generator.design.Kernel;
import org.episcope.generator.design.Slot;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.runtime.internal.model.ArraySizes;

/** The routines of one generated class, and the sizes of the arrays that only they use. */
public record Program(Design design, List<Routine> routines, ArraySizes sizes) {
    /** The name of the runtime's array of precomputed subexpressions, which depend on parameters alone. */
    public static final String CONSTANTS = "constants";

    /**
     * A compiled kernel, split into parts that run in order. A guarded routine returns at the first guard that fails.
     */
    public record Routine(String method, List<List<Step>> parts, int operations, boolean isGuarded) {}

    /** Compiles a design. */
    public static Program of(Design design) {
        Map<Expr, Slot> constants = new LinkedHashMap<>();
        List<Scheduler> schedulers = new ArrayList<>();
        for (Kernel written : design.kernels()) {
            Kernel kernel = written.isSetUp() ? written : Rewriter.rewrite(written, design.signs());
            Map<Expr, Slot> slots = new LinkedHashMap<>(kernel.arguments());
            slots.putAll(design.fields());
            if (!kernel.isSetUp()) {
                for (Expr term : parameterTerms(kernel))
                    constants.putIfAbsent(term, new Slot(CONSTANTS, constants.size()));
                slots.putAll(constants);
            }
            schedulers.add(new Scheduler(kernel, slots));
        }
        List<Kernel.Result> ahead = constants.entrySet().stream()
                .map(term -> new Kernel.Result(term.getValue(), "", term.getKey()))
                .toList();
        schedulers.add(new Scheduler(
                new Kernel("computeConstants", Map.of(), ahead, true, false, List.of()), design.fields()));
        List<Routine> routines = schedulers.stream().map(Scheduler::schedule).toList();
        int workspace = schedulers.stream().mapToInt(Scheduler::workspace).max().orElse(0);
        return new Program(design, routines, new ArraySizes(constants.size(), workspace));
    }

    /** Returns the largest subexpressions that depend on parameters alone, and so can be precomputed. */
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
