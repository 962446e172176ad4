package org.episcope.generator.sbml;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A time at which an event fires.
 *
 * @param time the time, as an expression in parameters alone
 * @param number the value of that expression at the declared parameter values
 * @param guard a condition on parameters; the event does nothing unless it holds
 * @param isInclusive whether the event has already happened at exactly that time, as with a trigger {@code t >= 30}
 */
record Trigger(Term time, double number, Term guard, boolean isInclusive) {
    /** Returns the times at which a condition of the time and of parameters turns true. */
    static List<Trigger> of(Xml trigger, Term condition, Symbols symbols) {
        Map<Boolean, List<Term>> parts =
                condition.parts("and").stream().collect(Collectors.partitioningBy(symbols::isConstant));
        Term guard = Term.apply("and", Objects.requireNonNull(parts.get(true)));
        Term timed = Term.apply("and", Objects.requireNonNull(parts.get(false)));
        TreeMap<Double, Term> moments = new TreeMap<>();
        collect(trigger, timed, symbols, moments);
        moments.headMap(0.0).clear();
        moments.putIfAbsent(0.0, Term.ZERO);
        // In level 2, and by default, a trigger that is true from the start does not fire.
        boolean wasTrue = !trigger.get("initialValue").matches("false|0");
        List<Trigger> firings = new ArrayList<>();
        for (Map.Entry<Double, Term> moment : moments.entrySet()) {
            double time = moment.getKey();
            Double next = moments.higherKey(time);
            boolean isTrue = symbols.value(timed, time) != 0;
            boolean staysTrue = symbols.value(timed, next == null ? 2 * time + 1 : (time + next) / 2) != 0;
            if (isTrue ? !wasTrue : staysTrue) firings.add(new Trigger(moment.getValue(), time, guard, isTrue));
            wasTrue = staysTrue;
        }
        return firings;
    }

    private static void collect(Xml trigger, Term condition, Symbols symbols, Map<Double, Term> moments) {
        if (symbols.isConstant(condition)) return;
        if (!Term.COMPARISONS.contains(condition.op())) {
            condition.arguments().forEach(part -> collect(trigger, part, symbols, moments));
            return;
        }
        int side = symbols.isConstant(condition.argument(0)) ? 1 : 0;
        Term time = solved(condition.argument(side), condition.argument(1 - side), symbols)
                .orElseThrow(
                        () -> trigger.refused(
                                "an event's trigger may only compare the time with fixed values, and this one is a more general function of the time"));
        moments.putIfAbsent(symbols.value(time, 0) + 0.0, time);
    }

    /** Solves an equation for the time, if its left side is the time, or that plus or minus a constant. */
    private static Optional<Term> solved(Term left, Term right, Symbols symbols) {
        if (!symbols.isConstant(right)) return Optional.empty();
        if (left.is(Term.TIME)) return Optional.of(right);
        if (left.is("-")) return solved(left.argument(0), Term.apply("+", right, left.argument(1)), symbols);
        List<Term> others = new ArrayList<>(left.parts("+"));
        return others.remove(Term.NOW)
                ? solved(Term.NOW, right.minus(Term.apply("+", others)), symbols)
                : Optional.empty();
    }
}
