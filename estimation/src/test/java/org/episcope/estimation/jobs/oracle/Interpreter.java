package org.episcope.estimation.jobs.oracle;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.syntax.Parser;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Term;

/** Gives values to a model's expressions as the manual describes them. It shares only the parser with the generator. */
final class Interpreter {
    /** A statement, with a label for each of its loop variables. */
    record Line<T>(T body, Map<String, String> labels) {}

    /** What the names of a {@link Network} stand for. */
    interface Names {
        /** Returns a state, flow, jump or delay, or null for any other name. */
        DoubleSupplier find(String name, boolean isIntegrand);

        DoubleSupplier count(DoubleSupplier integrand);
    }

    double daysInUnit = 1;
    double time;
    LocalDate origin;

    /** The time at which conditions and inputs are read, which stays inside the present step. */
    double within;

    private final List<Line<Statement.Body>> lines = new ArrayList<>();
    private final Map<String, List<String>> indices = new HashMap<>();
    private final Map<String, Line<Statement.Declaration>> declarations = new LinkedHashMap<>();
    private final Map<String, DoubleUnaryOperator> given;
    private final Names names;

    /** Takes the parameters and inputs that replace the declared ones, as functions of the day. */
    Interpreter(String text, Map<String, DoubleUnaryOperator> given, Names names) {
        this.given = given;
        this.names = names;
        for (Statement statement : Parser.parse(text, new Diagnostics())) {
            if (statement.body() instanceof Statement.TimeUnit unit) {
                daysInUnit = Invention.DAYS.get(unit.unit());
                origin = unit.origin();
            } else if (statement.body() instanceof Statement.Declaration index
                    && index.sort() == Statement.Sort.INDEX) {
                indices.put(
                        index.target().name(),
                        ((Term.Items) index.value())
                                .items().stream()
                                        .map(item -> name(item, Map.of()))
                                        .toList());
            } else {
                repeat(statement.loops(), Map.of()).forEach(labels -> lines.add(new Line<>(statement.body(), labels)));
            }
        }
        lines(Statement.Declaration.class)
                .forEach(line -> declarations.put(name(line.body.target(), line.labels), line));
    }

    <T> List<Line<T>> lines(Class<T> type) {
        return lines.stream()
                .filter(line -> type.isInstance(line.body))
                .map(line -> new Line<>(type.cast(line.body), line.labels))
                .toList();
    }

    private List<Map<String, String>> repeat(List<Term.Loop> loops, Map<String, String> labels) {
        if (loops.isEmpty()) return List.of(labels);
        List<Map<String, String>> all = new ArrayList<>();
        for (String label : indices.get(name(loops.get(0).range(), Map.of()))) {
            Map<String, String> inner = new HashMap<>(labels);
            inner.put(loops.get(0).variable(), label);
            all.addAll(repeat(loops.subList(1, loops.size()), inner));
        }
        return all;
    }

    /** Returns a name such as {@code I[old]}, or an empty text for none. */
    static String name(Term term, Map<String, String> labels) {
        if (!(term instanceof Term.Reference reference)) return "";
        if (reference.subscripts().isEmpty()) return labels.getOrDefault(reference.name(), reference.name());
        return reference.subscripts().stream()
                .map(subscript -> name(subscript, labels))
                .collect(Collectors.joining(",", reference.name() + "[", "]"));
    }

    DoubleSupplier value(Term term, Map<String, String> labels) {
        return new Reader(labels, false, false).read(term);
    }

    DoubleSupplier integrand(Term term, Map<String, String> labels) {
        return new Reader(labels, true, false).read(term);
    }

    /** Turns terms into functions of the present time and state. */
    private final class Reader {
        private final Map<String, String> labels;
        private final boolean isIntegrand;
        private final boolean isCondition;

        Reader(Map<String, String> labels, boolean isIntegrand, boolean isCondition) {
            this.labels = labels;
            this.isIntegrand = isIntegrand;
            this.isCondition = isCondition;
        }

        DoubleSupplier read(Term term) {
            if (term instanceof Term.Literal literal) return literal::value;
            if (term instanceof Term.Date date) {
                // The row of the origin is the end of that day, and a date in a model is the start of its day.
                double start = (ChronoUnit.DAYS.between(origin, date.value()) - 1) / daysInUnit;
                return () -> start;
            }
            if (term instanceof Term.Negation negation) return apply(negation.operand(), a -> -a);
            if (term instanceof Term.Operation operation)
                return apply(operation.operator(), operation.left(), operation.right());
            if (term instanceof Term.Call call) return call(call.name(), call.arguments());
            if (term instanceof Term.Sum sum) {
                return repeat(sum.loops(), labels).stream()
                        .map(inner -> new Reader(inner, isIntegrand, isCondition).read(sum.body()))
                        .reduce(() -> 0, (a, b) -> () -> a.getAsDouble() + b.getAsDouble());
            }
            return named(name(term, labels));
        }

        private DoubleSupplier named(String name) {
            if (name.equals("t")) return isCondition ? () -> within : () -> time;
            DoubleUnaryOperator replaced = given.get(name);
            if (replaced != null) return () -> replaced.applyAsDouble(within * daysInUnit);
            DoubleSupplier found = names.find(name, isIntegrand);
            if (found != null) return found;
            Line<Statement.Declaration> line = declarations.get(name);
            return new Reader(line.labels, isIntegrand, isCondition).read(line.body.value());
        }

        private DoubleSupplier call(String function, List<Term> of) {
            return switch (function) {
                case "count" -> names.count(integrand(of.get(0), labels));
                case "exp" -> apply(of.get(0), Math::exp);
                case "cos" -> apply(of.get(0), Math::cos);
                case "log10" -> apply(of.get(0), Math::log10);
                case "not" -> apply(of.get(0), a -> 1 - a);
                case "if" -> choose(new Reader(labels, false, true).read(of.get(0)), read(of.get(1)), read(of.get(2)));
                case "steps" -> {
                    DoubleSupplier value = read(of.get(0));
                    for (Term step : of.subList(1, of.size())) {
                        DoubleSupplier from = read(((Term.Operation) step).left());
                        value = choose(
                                () -> within >= from.getAsDouble() ? 1 : 0,
                                read(((Term.Operation) step).right()),
                                value);
                    }
                    yield value;
                }
                default -> apply(function, of.get(0), of.get(1));
            };
        }

        private static DoubleSupplier choose(DoubleSupplier condition, DoubleSupplier yes, DoubleSupplier no) {
            return () -> (condition.getAsDouble() > 0 ? yes : no).getAsDouble();
        }

        private DoubleSupplier apply(Term operand, DoubleUnaryOperator function) {
            DoubleSupplier a = read(operand);
            return () -> function.applyAsDouble(a.getAsDouble());
        }

        private DoubleSupplier apply(String operator, Term left, Term right) {
            DoubleBinaryOperator function =
                    switch (operator) {
                        case "+" -> (a, b) -> a + b;
                        case "-" -> (a, b) -> a - b;
                        case "*" -> (a, b) -> a * b;
                        case "/" -> (a, b) -> a / b;
                        case "min", "and" -> Math::min;
                        case "max", "or" -> Math::max;
                        case "mod" -> (a, b) -> a - b * Math.floor(a / b);
                        case "<" -> (a, b) -> a < b ? 1 : 0;
                        case ">" -> (a, b) -> a > b ? 1 : 0;
                        default -> throw new IllegalArgumentException(operator);
                    };
            DoubleSupplier a = read(left);
            DoubleSupplier b = read(right);
            return () -> function.applyAsDouble(a.getAsDouble(), b.getAsDouble());
        }
    }
}
