package org.episcope.generator.emit;

import com.palantir.javapoet.CodeBlock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.generator.design.Slot;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.program.Program;
import org.episcope.generator.program.Step;
import org.episcope.runtime.internal.numerics.Maths;

/** Writes the statements of one part of a routine. */
final class Body {
    /**
     * The name of the particle index in a kernel that runs over particles. {@link #LOOP} is the loop over that index.
     */
    static final String PARTICLE = "p";

    static final String LOOP = "for (int p = from; p < to; p++)";

    private static final int CHOICE = 0;
    private static final int SUM = 1;
    private static final int PRODUCT = 2;
    private static final int ATOM = 3;

    private final JavaNames names;
    private final Map<Expr, String> locals = new HashMap<>();
    private final CodeBlock.Builder code = CodeBlock.builder();
    private int unnamed;

    /** The names of the two-dimensional arrays, which are indexed by slot and then by particle. */
    private final Set<String> columns;

    private final Set<Expr> perParticle = new HashSet<>();

    private Body(Set<String> reserved, Set<String> columns) {
        this.columns = columns;
        names = new JavaNames(
                Stream.concat(JavaNames.IN_METHODS.stream(), reserved.stream()).collect(Collectors.toSet()));
    }

    /**
     * Returns the code of the steps. {@code reserved} has the names of arguments and fields, which no local may hide.
     */
    static CodeBlock of(List<Step> steps, Set<String> reserved, Set<String> columns) {
        Body body = new Body(reserved, columns);
        steps.forEach(body::write);
        return body.code.build();
    }

    /**
     * Writes the steps as a loop over the particles. Whatever is the same for all particles is computed before the
     * loop.
     */
    static CodeBlock loop(List<Step> steps, Set<String> reserved, Set<String> columns) {
        Body body = new Body(reserved, columns);
        List<Step> inside = new ArrayList<>();
        for (Step step : steps) {
            if (body.isPerParticle(step)) {
                inside.add(step);
            } else {
                body.write(step);
            }
        }
        body.code.beginControlFlow(LOOP);
        inside.forEach(body::write);
        return body.code.endControlFlow().build();
    }

    private boolean isPerParticle(Step step) {
        if (step instanceof Step.Load load) return columns.contains(load.slot().name()) && perParticle.add(load.node());
        if (step instanceof Step.Compute compute) return varies(compute.node());
        if (step instanceof Step.Store store && !varies(store.value())) writeAhead(store.value());
        return true;
    }

    /**
     * Returns whether a node differs among particles. If so, its arguments that do not are computed before the loop.
     */
    private boolean varies(Expr node) {
        if (perParticle.contains(node) || locals.containsKey(node)) return perParticle.contains(node);
        List<Expr> common =
                node.arguments().stream().filter(argument -> !varies(argument)).toList();
        if (common.size() == node.arguments().size()) return false;
        common.forEach(this::writeAhead);
        return perParticle.add(node);
    }

    private void writeAhead(Expr node) {
        if (!node.isConstant() && !locals.containsKey(node)) write(new Step.Compute(node));
    }

    private void write(Step step) {
        if (step instanceof Step.Load load) {
            if (load.slot().isScalar()) {
                locals.put(load.node(), load.slot().name());
            } else {
                declare(load.node(), CodeBlock.of("$L", slot(load.slot())));
                boolean explained = load.slot().name().equals(Program.CONSTANTS);
                endLine(explained ? Formula.of(load.node()) : "");
            }
        } else if (step instanceof Step.Compute compute) {
            declare(compute.node(), operation(compute.node()));
            endLine("");
        } else if (step instanceof Step.Guard guard) {
            code.add(
                    "if (!($L <= $L)) return false;\n",
                    expression(guard.smaller(), SUM),
                    expression(guard.larger(), SUM));
        } else if (step instanceof Step.Store store) {
            code.add("$L = $L;", slot(store.slot()), expression(store.value(), CHOICE));
            endLine(store.label());
        }
    }

    private void declare(Expr node, CodeBlock value) {
        String name = names.local(
                node.graph().labelOf(node).orElseGet(() -> (node.usesOnly(Role.PARAMETER) ? "k" : "v") + ++unnamed));
        locals.put(node, name);
        code.add("double $L = $L;", name, value);
    }

    private void endLine(String comment) {
        code.add("$L\n", comment.isEmpty() || comment.length() > 80 ? "" : " // " + comment);
    }

    private String slot(Slot slot) {
        return slot.isScalar()
                ? slot.name()
                : slot.name() + "[" + slot.index() + "]" + (columns.contains(slot.name()) ? "[" + PARTICLE + "]" : "");
    }

    private CodeBlock expression(Expr node, int needed) {
        String local = locals.get(node);
        if (local != null) return CodeBlock.of("$L", local);
        return precedence(node) < needed ? CodeBlock.of("($L)", operation(node)) : operation(node);
    }

    private static int precedence(Expr node) {
        return switch (node.op()) {
            case IF_LESS, IF_AT_MOST -> CHOICE;
            case ADD, SUBTRACT -> SUM;
            case MULTIPLY, DIVIDE, NEGATE -> PRODUCT;
            default -> ATOM;
        };
    }

    private CodeBlock operation(Expr node) {
        return switch (node.op()) {
            case CONSTANT -> literal(node.value());
            case ADD -> infix(node, SUM, "+", PRODUCT);
            case SUBTRACT -> infix(node, SUM, "-", PRODUCT);
            case MULTIPLY -> infix(node, PRODUCT, "*", ATOM);
            case DIVIDE -> infix(node, PRODUCT, "/", ATOM);
            case NEGATE -> CodeBlock.of("-$L", expression(node.argument(0), PRODUCT));
            case POWER ->
                node.argument(1).is(0.5)
                        ? CodeBlock.of("$T.sqrt($L)", Math.class, expression(node.argument(0), CHOICE))
                        : CodeBlock.of("$T.pow($L)", Math.class, arguments(node));
            case MIN, MAX -> CodeBlock.of("$T.$L($L)", Maths.class, node.op().function(), arguments(node));
            case SLOPE_POWER -> CodeBlock.of("$T.slopePower($L)", Maths.class, arguments(node));
            case IF_LESS, IF_AT_MOST ->
                CodeBlock.of(
                        "$L ? $L : $L",
                        infix(node, SUM, node.op() == Op.IF_LESS ? "<" : "<=", SUM),
                        expression(node.argument(2), SUM),
                        expression(node.argument(3), SUM));
            default -> CodeBlock.of("$T.$L($L)", Math.class, node.op().function(), arguments(node));
        };
    }

    private CodeBlock infix(Expr node, int left, String operator, int right) {
        return CodeBlock.of(
                "$L $L $L", expression(node.argument(0), left), operator, expression(node.argument(1), right));
    }

    private CodeBlock arguments(Expr node) {
        return CodeBlock.join(
                node.arguments().stream()
                        .map(argument -> expression(argument, CHOICE))
                        .toList(),
                ", ");
    }

    /** Writes a number as a {@code double} literal, so that generated code never does integer arithmetic. */
    private static CodeBlock literal(double value) {
        if (!Double.isFinite(value)) {
            return CodeBlock.of(
                    "$T.$L",
                    Double.class,
                    Double.isNaN(value) ? "NaN" : value > 0 ? "POSITIVE_INFINITY" : "NEGATIVE_INFINITY");
        }
        String digits = Formula.number(value);
        return CodeBlock.of("$L", digits.contains(".") || digits.contains("e") ? digits : digits + ".0");
    }
}
