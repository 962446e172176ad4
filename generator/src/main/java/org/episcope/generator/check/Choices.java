package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Conditions;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Term;

/** Translates conditions, and the forms that choose a value: {@code if}, {@code steps} and a weekday as a subscript. */
final class Choices {
    private static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "!=");

    private final Scope scope;
    private final Translator translator;
    private final Context context;

    Choices(Scope scope, Translator translator) {
        this.scope = scope;
        this.translator = translator;
        context = scope.context;
    }

    /**
     * Translates {@code if(condition, x, y)}. If the condition is constant, only the branch taken is translated, so
     * that the condition can guard against a subscript that is out of range.
     */
    Expr choice(List<Term> arguments, Bindings bindings) {
        Expr condition = condition(arguments.get(0), bindings);
        if (condition.uses(Role.ERROR)) return context.error();
        if (condition.isConstant()) return translator.value(arguments.get(condition.is(1) ? 1 : 2), bindings);
        return Conditions.choose(
                condition, translator.value(arguments.get(1), bindings), translator.value(arguments.get(2), bindings));
    }

    private Expr condition(Term term, Bindings bindings) {
        if (term instanceof Term.Operation test && COMPARISONS.contains(test.operator()))
            return comparison(test, bindings);
        if (term instanceof Term.Call call
                && call.name().equals("not")
                && call.arguments().size() == 1) {
            Expr operand = condition(call.arguments().get(0), bindings);
            return operand.uses(Role.ERROR) ? operand : Conditions.not(operand);
        }
        if (!(term instanceof Term.Operation both && Set.of("and", "or").contains(both.operator()))) {
            return context.error(
                    Code.ARGUMENTS,
                    term.position(),
                    "`if` needs a comparison first",
                    "write `if(a < b, x, y)`, and join comparisons with `and`, `or` and `not`");
        }
        boolean isAnd = both.operator().equals("and");
        Expr first = condition(both.left(), bindings);
        if (first.is(isAnd ? 0 : 1)) return first;
        Expr second = condition(both.right(), bindings);
        return isAnd ? Conditions.and(first, second) : Conditions.or(first, second);
    }

    private Expr comparison(Term.Operation test, Bindings bindings) {
        String operator = test.operator();
        boolean isEquality = operator.equals("==") || operator.equals("!=");
        Optional<Expr> leftLabel = label(test.left(), bindings);
        Optional<Expr> rightLabel = label(test.right(), bindings);
        if (isEquality && leftLabel.isPresent() && rightLabel.isPresent())
            return context.graph.constant(leftLabel.equals(rightLabel) == operator.equals("==") ? 1 : 0);
        Expr left = translator.value(test.left(), bindings);
        Expr right = translator.value(test.right(), bindings);
        if (left.uses(Role.ERROR) || right.uses(Role.ERROR)) return context.error();
        context.noteSwitch(left.minus(right), test.position());
        return switch (operator) {
            case "<" -> Conditions.compare(Op.IF_LESS, left, right);
            case "<=" -> Conditions.compare(Op.IF_AT_MOST, left, right);
            case ">" -> Conditions.compare(Op.IF_LESS, right, left);
            case ">=" -> Conditions.compare(Op.IF_AT_MOST, right, left);
            case "==" ->
                Conditions.and(
                        Conditions.compare(Op.IF_AT_MOST, left, right), Conditions.compare(Op.IF_AT_MOST, right, left));
            default ->
                Conditions.or(Conditions.compare(Op.IF_LESS, left, right), Conditions.compare(Op.IF_LESS, right, left));
        };
    }

    private Optional<Expr> label(Term term, Bindings bindings) {
        boolean isDeclared = term instanceof Term.Reference reference
                && !bindings.values().containsKey(reference.name())
                && scope.declaration(reference.name()) != null;
        return isDeclared ? Optional.empty() : translator.label(term, bindings);
    }

    /** Translates {@code steps(v0, t1: v1, ...)}. */
    Expr steps(Term.Call call, Bindings bindings) {
        List<Term> arguments = call.arguments();
        Predicate<Term> isStep =
                term -> term instanceof Term.Operation pair && pair.operator().equals(":");
        if (arguments.size() < 2
                || isStep.test(arguments.get(0))
                || !arguments.stream().skip(1).allMatch(isStep)) {
            return context.error(
                    Code.ARGUMENTS,
                    call.position(),
                    "`steps` takes a first value, and then each later one after its time",
                    "write `steps(1, 2020-03-23: 0.3, 2020-06-01: 0.6)`");
        }
        Expr value = translator.value(arguments.get(0), bindings);
        Expr previous = null;
        for (Term argument : arguments.subList(1, arguments.size())) {
            Term.Operation step = (Term.Operation) argument;
            Position position = step.left().position();
            Expr time = context.restrict(
                    translator.value(step.left(), bindings), position, "the time of a step", Role.PARAMETER);
            if (previous != null && !time.minus(previous).uses(Role.ERROR)) {
                scope.requirements.add(new Requirement(
                        position,
                        time.minus(previous),
                        "the times of `steps` on line " + position.line() + " must be in order"));
            }
            previous = time;
            Expr hasBegun = Conditions.compare(Op.IF_AT_MOST, time, context.graph.time());
            context.noteSwitch(context.graph.time().minus(time), position);
            value = Conditions.choose(hasBegun, translator.value(step.right(), bindings), value);
        }
        return value;
    }

    /**
     * If a subscript is a weekday that varies, as in {@code w[weekday(t)]}, returns an expression that selects among
     * the seven elements. Otherwise returns nothing.
     */
    Optional<Expr> byWeekday(Term.Reference reference, Bindings bindings) {
        for (int k = 0;
                context.calendar.origin.isPresent()
                        && k < reference.subscripts().size();
                k++) {
            Term subscript = reference.subscripts().get(k);
            if (!mayBeWeekday(subscript, bindings)) continue;
            Expr day = translator.value(subscript, bindings);
            if (day.isConstant() || !context.calendar.isWeekday(day)) continue;
            Expr value = context.error();
            for (int weekday = 7; weekday >= 1; weekday--) {
                List<Term> subscripts = new ArrayList<>(reference.subscripts());
                subscripts.set(k, new Term.Literal(subscript.position(), weekday));
                Expr element = translator.value(
                        new Term.Reference(reference.position(), reference.name(), subscripts), bindings);
                value = weekday == 7
                        ? element
                        : context.graph.apply(Op.IF_AT_MOST, day, context.graph.constant(weekday), element, value);
            }
            return Optional.of(value);
        }
        return Optional.empty();
    }

    private boolean mayBeWeekday(Term subscript, Bindings bindings) {
        if (!(subscript instanceof Term.Reference name)) return subscript instanceof Term.Call;
        Expr bound = bindings.values().get(name.name());
        if (bound != null) return context.calendar.isWeekday(bound);
        Statement.Declaration declared = scope.declaration(name.name());
        return declared != null && declared.sort() == Statement.Sort.LET && !scope.isLabel(name.name());
    }
}
