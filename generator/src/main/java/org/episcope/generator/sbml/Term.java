package org.episcope.generator.sbml;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.generator.graph.Op;

/**
 * An expression tree. The factory methods make trivial simplifications, such as dropping a factor of 1. The operators
 * are those of the model language, so a term can be printed without further translation.
 *
 * @param op an operator, a function, or one of {@link #NUMBER}, {@link #NAME} and {@link #TIME}
 * @param size the number of nodes, with shared ones counted each time
 */
record Term(String op, double value, String id, List<Term> arguments, long size) {
    static final String NUMBER = "number";
    static final String NAME = "name";
    static final String TIME = "t";
    static final String NEGATE = "negate";
    static final String RATE_OF = "rateOf";
    static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "!=");
    static final Term ZERO = of(0);
    static final Term ONE = of(1);
    static final Term NOW = new Term(TIME, 0, "", List.of(), 1);
    private static final int MOST_NODES = 50_000;

    static Term of(double value) {
        return new Term(NUMBER, value + 0.0, "", List.of(), 1);
    }

    static Term named(String id) {
        return new Term(NAME, 0, id, List.of(), 1);
    }

    static Term apply(String op, Term... arguments) {
        return apply(op, List.of(arguments));
    }

    static Term apply(String op, List<Term> arguments) {
        Term first = arguments.isEmpty() ? ZERO : arguments.get(0);
        return switch (op) {
            case "+" -> gathered(op, arguments, ZERO);
            case "*" -> arguments.contains(ZERO) ? ZERO : gathered(op, arguments, ONE);
            case "-" -> arguments.get(1).equals(ZERO) ? first : node(op, arguments);
            case "/" -> quotient(first, arguments.get(1));
            case "^" -> arguments.get(1).equals(ONE) ? first : node(op, arguments);
            case NEGATE ->
                first.is(NUMBER) ? of(-first.value) : first.is(NEGATE) ? first.argument(0) : node(op, arguments);
            case "if" ->
                first.is(NUMBER)
                        ? arguments.get(first.value != 0 ? 1 : 2)
                        : arguments.get(1).equals(arguments.get(2)) ? arguments.get(1) : node(op, arguments);
            case "and", "or" -> {
                Term deciding = op.equals("and") ? ZERO : ONE;
                yield arguments.contains(deciding) ? deciding : gathered(op, arguments, op.equals("and") ? ONE : ZERO);
            }
            default -> {
                Term term = node(op, arguments);
                yield term.isCondition() && arguments.stream().allMatch(argument -> argument.is(NUMBER))
                        ? of(term.evaluate(name -> Double.NaN))
                        : term;
            }
        };
    }

    private static Term node(String op, List<Term> arguments) {
        long size = 1 + arguments.stream().mapToLong(Term::size).sum();
        if (size > MOST_NODES)
            throw new NotImported(
                    0, "a formula may have " + MOST_NODES + " operations at most, once its functions are written out");
        return new Term(op, 0, "", List.copyOf(arguments), size);
    }

    private static Term gathered(String op, List<Term> arguments, Term neutral) {
        List<Term> parts = arguments.stream()
                .flatMap(argument -> argument.parts(op).stream())
                .filter(part -> !part.equals(neutral))
                .toList();
        return parts.isEmpty() ? neutral : parts.size() == 1 ? parts.get(0) : node(op, parts);
    }

    /**
     * Returns a quotient, and cancels the divisor if it is a factor of the numerator, as a volume is in most kinetic
     * laws.
     */
    private static Term quotient(Term above, Term below) {
        List<Term> factors = new ArrayList<>(above.parts("*"));
        if (below.equals(ONE)) return above;
        return below.is(NAME) && factors.remove(below) ? apply("*", factors) : node("/", List.of(above, below));
    }

    boolean is(String wanted) {
        return op.equals(wanted);
    }

    Term argument(int index) {
        return arguments.get(index);
    }

    /** Returns the operands if this is an operation of one kind, and otherwise the term itself. */
    List<Term> parts(String wanted) {
        return is(wanted) ? arguments : List.of(this);
    }

    Term times(Term other) {
        return apply("*", this, other);
    }

    Term over(Term other) {
        return apply("/", this, other);
    }

    Term minus(Term other) {
        return equals(ZERO) ? apply(NEGATE, other) : apply("-", this, other);
    }

    boolean isCondition() {
        return COMPARISONS.contains(op) || is("and") || is("or") || is("not");
    }

    /** Returns the term as a condition. SBML treats any nonzero number as true. */
    Term asCondition() {
        if (is("if") && argument(1).equals(ONE) && argument(2).equals(ZERO)) return argument(0);
        return isCondition() ? this : apply("!=", this, ZERO);
    }

    Term asNumber() {
        return isCondition() ? apply("if", this, ONE, ZERO) : this;
    }

    /** Rebuilds the term from its leaves up, with a change applied to each node. */
    Term map(UnaryOperator<Term> change) {
        return change.apply(
                arguments.isEmpty()
                        ? this
                        : apply(
                                op,
                                arguments.stream()
                                        .map(argument -> argument.map(change))
                                        .toList()));
    }

    /** Replaces each name. */
    Term replacing(Function<String, Term> names) {
        return map(node -> node.is(NAME) ? names.apply(node.id) : node);
    }

    Stream<Term> nodes() {
        List<Term> nodes = new ArrayList<>(List.of(this));
        for (int k = 0; k < nodes.size(); k++) nodes.addAll(nodes.get(k).arguments);
        return nodes.stream();
    }

    Stream<String> names() {
        return nodes().filter(node -> node.is(NAME)).map(Term::id).distinct();
    }

    /** Returns a text that is the same for terms which differ only in the order of sums and products. */
    String canonical() {
        Stream<String> parts = arguments.stream().map(Term::canonical);
        return op
                + value
                + id
                + (is("+") || is("*") ? parts.sorted() : parts).collect(Collectors.joining(",", "(", ")"));
    }

    /** Evaluates the term, with 1 for true and 0 for false. {@code names} must give the time for the empty string. */
    double evaluate(ToDoubleFunction<String> names) {
        double[] all = arguments.stream()
                .mapToDouble(argument -> argument.evaluate(names))
                .toArray();
        double a = all.length > 0 ? all[0] : 0;
        double b = all.length > 1 ? all[1] : 0;
        return switch (op) {
            case NUMBER -> value;
            case NAME, TIME -> names.applyAsDouble(id);
            case "+" -> Arrays.stream(all).reduce(0, Double::sum);
            case "*", "and" -> Arrays.stream(all).reduce(1, (x, y) -> x * y);
            case "max", "or" -> Arrays.stream(all).max().orElseThrow();
            case "min" -> Arrays.stream(all).min().orElseThrow();
            case "-" -> a - b;
            case "/" -> a / b;
            case "^" -> StrictMath.pow(a, b);
            case NEGATE -> -a;
            case "if" -> a != 0 ? b : all[2];
            case "not" -> 1 - a;
            case "<" -> a < b ? 1 : 0;
            case "<=" -> a <= b ? 1 : 0;
            case ">" -> a > b ? 1 : 0;
            case ">=" -> a >= b ? 1 : 0;
            case "==" -> a == b ? 1 : 0;
            case "!=" -> a != b ? 1 : 0;
            case "sqrt" -> Math.sqrt(a);
            case "log10" -> StrictMath.log10(a);
            default -> Op.valueOf(op.toUpperCase(Locale.ROOT)).apply(a);
        };
    }
}
