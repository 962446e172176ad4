package org.episcope.generator.sbml;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Reads MathML. Calls of the functions that the file defines are inlined, so each formula is self-contained. */
final class MathMl {
    private static final double AVOGADRO = 6.02214179e23;
    private static final Map<String, String> RELATIONS =
            Map.of("lt", "<", "leq", "<=", "gt", ">", "geq", ">=", "eq", "==", "neq", "!=");
    private static final Set<String> SAME_FUNCTIONS = Set.of("exp", "abs", "floor", "sin", "cos", "tanh");

    private final Map<String, Xml> functions = new HashMap<>();
    private final Map<String, Term> bodies = new HashMap<>();
    private final Set<String> open = new HashSet<>();

    MathMl(List<Xml> definitions) {
        for (Xml definition : definitions) functions.put(definition.get("id"), definition);
    }

    /** Returns the formula of an element such as a rule, if it has one. */
    Optional<Term> of(Xml owner) {
        try {
            return owner.child("math")
                    .flatMap(math -> math.children().stream().findFirst())
                    .map(this::number);
        } catch (NotImported refusal) {
            throw refusal.line() > 0 ? refusal : owner.refused(String.valueOf(refusal.getMessage()));
        }
    }

    private Term number(Xml node) {
        return term(node).asNumber();
    }

    private static String symbol(Xml node) {
        return node.name().equals("csymbol") ? node.get("definitionURL").replaceAll(".*/", "") : node.name();
    }

    private static Xml first(Xml node) {
        if (node.children().isEmpty()) throw node.refused("the element `" + node.name() + "` is empty");
        return node.children().get(0);
    }

    private Term term(Xml node) {
        return switch (symbol(node)) {
            case "ci" -> Term.named(node.texts().get(0).strip());
            case "cn" -> Term.of(literal(node));
            case "time" -> Term.NOW;
            case "avogadro" -> Term.of(AVOGADRO);
            case "pi" -> Term.of(Math.PI);
            case "exponentiale" -> Term.apply("exp", Term.ONE);
            case "true" -> Term.ONE;
            case "false" -> Term.ZERO;
            case "infinity" -> Term.of(Double.POSITIVE_INFINITY);
            case "notanumber" -> Term.of(Double.NaN);
            case "semantics" -> term(first(node));
            case "piecewise" -> piecewise(node);
            case "apply" -> application(node);
            default ->
                throw node.refused(
                        "the language has nothing for the MathML element `" + Names.plain(symbol(node)) + "`");
        };
    }

    private static double literal(Xml node) {
        List<String> parts = node.texts();
        if (parts.size() == 1) return node.parse(parts.get(0));
        return node.get("type").equals("rational")
                ? node.parse(parts.get(0)) / node.parse(parts.get(1))
                : node.parse(parts.get(0).strip() + "e" + parts.get(1).strip());
    }

    /**
     * Reads a {@code piecewise} element. SBML leaves the value undefined if no piece applies and there is no
     * {@code otherwise}, and the last piece is used in that case.
     */
    private Term piecewise(Xml node) {
        List<Xml> pieces = new ArrayList<>(node.children());
        pieces.sort(Comparator.comparing(piece -> piece.name().equals("otherwise")));
        if (pieces.isEmpty()) throw node.refused("the element `piecewise` is empty");
        Term value = number(first(pieces.get(pieces.size() - 1)));
        for (int k = pieces.size() - 2; k >= 0; k--) {
            List<Xml> both = pieces.get(k).children();
            if (both.size() != 2) throw pieces.get(k).refused("a `piece` needs a value and a condition");
            value = Term.apply("if", term(both.get(1)).asCondition(), number(both.get(0)), value);
        }
        return value;
    }

    private Term application(Xml node) {
        Xml head = first(node);
        String op = symbol(head);
        List<Term> all = node.children().stream()
                .skip(1)
                .filter(child -> !child.name().matches("degree|logbase"))
                .map(this::number)
                .toList();
        if (op.equals("ci")) return call(head, all);
        List<Term> conditions = op.matches("and|or|xor|not|implies")
                ? all.stream().map(Term::asCondition).toList()
                : List.of();
        if (RELATIONS.containsKey(op))
            return Term.apply(
                    "and",
                    IntStream.range(1, all.size())
                            .mapToObj(k ->
                                    Term.apply(Objects.requireNonNull(RELATIONS.get(op)), all.get(k - 1), all.get(k)))
                            .toList());
        if (SAME_FUNCTIONS.contains(op)) return Term.apply(op, operand(node, all, 1, 0));
        return switch (op) {
            case "plus" -> Term.apply("+", all);
            case "times" -> Term.apply("*", all);
            case "minus" ->
                all.size() == 1
                        ? Term.apply(Term.NEGATE, all)
                        : operand(node, all, 2, 0).minus(all.get(1));
            case "divide" -> operand(node, all, 2, 0).over(all.get(1));
            case "power" -> Term.apply("^", operand(node, all, 2, 0), all.get(1));
            case "ln" -> Term.apply("log", operand(node, all, 1, 0));
            case "log" -> {
                Term base =
                        node.child("logbase").map(given -> number(first(given))).orElse(Term.of(10));
                Term x = operand(node, all, 1, 0);
                yield base.equals(Term.of(10))
                        ? Term.apply("log10", x)
                        : Term.apply("log", x).over(Term.apply("log", base));
            }
            case "root" -> {
                Term degree =
                        node.child("degree").map(given -> number(first(given))).orElse(Term.of(2));
                Term x = operand(node, all, 1, 0);
                yield degree.equals(Term.of(2)) ? Term.apply("sqrt", x) : Term.apply("^", x, Term.ONE.over(degree));
            }
            case "ceiling" -> ceiling(operand(node, all, 1, 0));
            case "quotient" -> quotient(operand(node, all, 2, 0), all.get(1));
            case "rem" -> operand(node, all, 2, 0).minus(all.get(1).times(quotient(all.get(0), all.get(1))));
            case "min", "max" -> all.size() > 1 ? Term.apply(op, all) : operand(node, all, 1, 0);
            case "and", "or" -> Term.apply(op, conditions);
            case "not" -> Term.apply("not", operand(node, conditions, 1, 0));
            case "implies" -> Term.apply("or", Term.apply("not", operand(node, conditions, 2, 0)), conditions.get(1));
            case "xor" ->
                conditions.stream()
                        .reduce((a, b) -> Term.apply("!=", a.asNumber(), b.asNumber()))
                        .orElse(Term.ZERO);
            case Term.RATE_OF -> rateOf(node, all);
            case "delay" -> throw head.refused("delays are not supported: the function `delay` looks back in time");
            default -> throw head.refused("the language lacks the function `" + Names.plain(op) + "`");
        };
    }

    private static Term operand(Xml node, List<Term> all, int count, int index) {
        if (all.size() != count)
            throw node.refused("`" + symbol(first(node)) + "` takes " + count
                    + (count == 1 ? " argument" : " arguments") + ", not " + all.size());
        return all.get(index);
    }

    private static Term rateOf(Xml node, List<Term> all) {
        if (all.size() != 1 || !all.get(0).is(Term.NAME)) throw node.refused("`rateOf` takes one name");
        return Term.apply(Term.RATE_OF, all);
    }

    private static Term ceiling(Term x) {
        return Term.apply(Term.NEGATE, Term.apply("floor", Term.apply(Term.NEGATE, x)));
    }

    /** MathML rounds a quotient towards 0. */
    private static Term quotient(Term above, Term below) {
        Term ratio = above.over(below);
        return Term.apply("if", Term.apply("<", ratio, Term.ZERO), ceiling(ratio), Term.apply("floor", ratio));
    }

    private Term call(Xml head, List<Term> arguments) {
        String name = head.texts().get(0).strip();
        Xml definition = functions.get(name);
        Xml lambda = Optional.ofNullable(definition)
                .flatMap(found -> found.child("math"))
                .map(MathMl::first)
                .map(top -> top.name().equals("semantics") ? first(top) : top)
                .filter(top -> top.name().equals("lambda") && !top.children().isEmpty())
                .orElseThrow(() -> head.refused("the function `" + Names.plain(name) + "` is not defined"));
        List<String> variables = lambda.children().stream()
                .filter(child -> child.name().equals("bvar"))
                .map(variable -> first(variable).texts().get(0).strip())
                .toList();
        if (variables.size() != arguments.size())
            throw head.refused(
                    "`" + Names.plain(name) + "` takes " + variables.size() + " arguments, not " + arguments.size());
        Term body = bodies.get(name);
        if (body == null) {
            if (!open.add(name)) throw head.refused("the function `" + Names.plain(name) + "` calls itself");
            body = number(lambda.children().get(lambda.children().size() - 1));
            bodies.put(name, body);
        }
        // Before SBML had rateOf, COPASI wrote it as a function without a value.
        if (name.equals(Term.RATE_OF) && Double.isNaN(body.value())) return rateOf(head, arguments);
        return body.replacing(id -> variables.contains(id) ? arguments.get(variables.indexOf(id)) : Term.named(id));
    }
}
