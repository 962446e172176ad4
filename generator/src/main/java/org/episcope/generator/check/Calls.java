package org.episcope.generator.check;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Statement.Sort;
import org.episcope.generator.syntax.Term;

/**
 * Translates function calls. A function that the model defines takes precedence over a built-in one with the same name.
 */
final class Calls {
    private static final List<String> BUILT_IN = List.of(
            "exp", "log", "sqrt", "sin", "cos", "tanh", "abs", "min", "max", "if", "count", "sum", "lower", "upper");

    /**
     * The built-in functions that any declaration with the same name hides, so that existing models which use these
     * names stay valid.
     */
    private static final List<String> HIDDEN_BY_NAMES = List.of("floor", "mod", "steps", "weekday", "log10", "not");

    private final Scope scope;
    private final Translator translator;
    private final Choices choices;
    private final Context context;
    private final Map<List<Object>, Expr> expanded = new HashMap<>();

    Calls(Scope scope, Translator translator, Choices choices) {
        this.choices = choices;
        this.scope = scope;
        this.translator = translator;
        context = scope.context;
    }

    Expr value(Term.Call call, Bindings bindings) {
        Statement.Declaration declared = scope.declaration(call.name());
        if (declared != null && declared.sort() == Sort.FUNCTION) return inline(call, declared, bindings);
        List<Term> arguments = call.arguments();
        if (!BUILT_IN.contains(call.name()) && !(HIDDEN_BY_NAMES.contains(call.name()) && declared == null)) {
            arguments.forEach(argument -> translator.value(argument, bindings));
            if (declared != null) {
                return context.error(
                        Code.WRONG_KIND,
                        call.position(),
                        "`" + call.name() + "` is " + declared.sort().noun() + ", not a function",
                        "is a `*` missing?");
            }
            scope.unknown(
                    call.position(),
                    call.name(),
                    Stream.concat(BUILT_IN.stream(), HIDDEN_BY_NAMES.stream()).toList());
            return context.error();
        }
        return switch (call.name()) {
            case "sum" ->
                context.error(
                        Code.ARGUMENTS, call.position(), "`sum` needs a range", "write `sum(X[i] for i in index)`");
            case "if" -> arguments.size() == 3 ? choices.choice(arguments, bindings) : wrongCount(call, 3);
            case "not" ->
                context.error(Code.ARGUMENTS, call.position(), "`not` can only be in the first argument of `if`", "");
            case "steps" -> choices.steps(call, bindings);
            case "mod" -> arguments.size() == 2 ? mod(call, bindings) : wrongCount(call, 2);
            case "min", "max" ->
                arguments.size() < 2
                        ? wrongCount(call, 2)
                        : arguments.stream()
                                .map(argument -> translator.value(argument, bindings))
                                .reduce(call.name().equals("min") ? Expr::min : Expr::max)
                                .orElseThrow();
            default -> arguments.size() == 1 ? unary(call, arguments.get(0), bindings) : wrongCount(call, 1);
        };
    }

    private Expr unary(Term.Call call, Term argument, Bindings bindings) {
        String name = call.name();
        if (name.equals("count")) return count(argument, call.position(), bindings);
        Expr value = translator.value(argument, bindings);
        if (name.equals("floor") || name.equals("weekday")) context.noteSwitch(value, call.position());
        if (name.equals("weekday")) return context.calendar.weekday(value);
        if (name.equals("log10"))
            return value.isConstant()
                    ? context.graph.constant(StrictMath.log10(value.value()))
                    : value.apply(Op.LOG).over(context.graph.constant(StrictMath.log(10)));
        if (name.equals("sqrt")) return value.power(0.5);
        if (!name.equals("lower") && !name.equals("upper"))
            return value.apply(Op.valueOf(name.toUpperCase(Locale.ROOT)));
        if (value.uses(Role.ERROR)) return value;
        // A compartment with stages translates to the sum of its stages, so its bound is the sum of their bounds.
        List<Expr> parts = Terms.of(value, node -> false);
        if (parts.isEmpty()
                || !parts.stream().allMatch(part -> part.isVariable() && part.usesOnly(Role.STATE, Role.UNCERTAIN))) {
            return context.error(
                    Code.ARGUMENTS, argument.position(), "`" + name + "` takes a state or an uncertain signal", "");
        }
        Role side = name.equals("lower") ? Role.LOWER : Role.UPPER;
        return context.graph.sum(parts.stream()
                .map(part -> context.graph.variable(side, part.name()))
                .toList());
    }

    private Expr count(Term argument, Position position, Bindings bindings) {
        if (translator.marksFlows)
            return context.error(
                    Code.DEPENDENCY,
                    position,
                    "a count cannot be counted or delayed, since it is already a sum over a period",
                    "leave out the inner `count`");
        // Inside an integrand, COUNT variables stand for flows. A function argument that already contains a count would
        // be mistaken for a flow, so it is replaced by a MEASURED variable, which gives an error if it is used.
        Map<String, Expr> values = new HashMap<>(bindings.values());
        values.replaceAll(
                (name, value) -> value.uses(Role.COUNT) ? context.graph.variable(Role.MEASURED, name) : value);
        return context.counts.of(Integrand.read(scope, argument, new Bindings(values), "what is counted"));
    }

    private Expr mod(Term.Call call, Bindings bindings) {
        Expr value = translator.value(call.arguments().get(0), bindings);
        Expr modulus = translator.value(call.arguments().get(1), bindings);
        if (modulus.is(0)) return context.error(Code.NOT_FINITE, call.position(), "this divides by 0", "");
        context.noteSwitch(value.over(modulus), call.position());
        return value.mod(modulus);
    }

    private Expr inline(Term.Call call, Statement.Declaration function, Bindings bindings) {
        List<String> names = function.clauses().arguments();
        if (names.size() != call.arguments().size()) return wrongCount(call, names.size());
        Map<String, Expr> arguments = new HashMap<>();
        for (int i = 0; i < names.size(); i++) {
            Term argument = call.arguments().get(i);
            boolean declared = argument instanceof Term.Reference reference
                    && !bindings.values().containsKey(reference.name())
                    && scope.declaration(reference.name()) != null;
            arguments.put(
                    names.get(i),
                    translator
                            .label(argument, bindings)
                            .filter(unused -> !declared)
                            .orElseGet(() -> translator.value(argument, bindings)));
        }
        List<Object> key = List.of(call.name(), arguments);
        Expr result = expanded.get(key);
        if (result == null) {
            result = scope.find(function.target(), Bindings.NONE)
                    .map(element -> context.guarded(
                            element,
                            call.name(),
                            element.position(),
                            context.error(),
                            () -> translator.ownerOf(element).value(function.value(), new Bindings(arguments))))
                    .orElseGet(context::error);
            expanded.put(key, context.graph.label(result, call.name()));
        }
        return result;
    }

    private Expr wrongCount(Term.Call call, int needed) {
        return context.error(
                Code.ARGUMENTS,
                call.position(),
                "`" + call.name() + "` takes " + needed + (needed == 1 ? " argument" : " arguments") + ", not "
                        + call.arguments().size(),
                "");
    }
}
