package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Limits;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Role;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Statement.Sort;
import org.episcope.generator.syntax.Term;

/**
 * Translates syntax trees into nodes of the expression graph. After an error it returns a placeholder and continues.
 */
final class Translator {
    private final Scope scope;
    private final Context context;
    private final Graph graph;
    private final Calls calls;
    private final Choices choices;
    private final Map<String, Expr> definitions = new HashMap<>();

    /**
     * Whether the name of a flow or jump translates to its count variable, as an {@link Integrand} needs, instead of
     * its rate.
     */
    final boolean marksFlows;

    Translator(Scope scope, boolean marksFlows) {
        this.scope = scope;
        this.marksFlows = marksFlows;
        context = scope.context;
        graph = context.graph;
        choices = new Choices(scope, this);
        calls = new Calls(scope, this, choices);
    }

    Expr value(Term term, Bindings bindings) {
        context.countStep(term.position());
        Expr value = translate(term, bindings);
        if (value.isConstant() && !Double.isFinite(value.value())) {
            return context.error(
                    Code.NOT_FINITE,
                    term.position(),
                    "this comes to " + (Double.isNaN(value.value()) ? "no number" : "infinity"),
                    "");
        }
        return value;
    }

    private Expr translate(Term term, Bindings bindings) {
        if (term instanceof Term.Literal literal) return graph.constant(literal.value());
        if (term instanceof Term.Date date) return graph.constant(context.calendar.startOf(date.value()));
        if (term instanceof Term.Reference reference) return reference(reference, bindings);
        if (term instanceof Term.Call call) return calls.value(call, bindings);
        if (term instanceof Term.Negation negation)
            return value(negation.operand(), bindings).negate();
        if (term instanceof Term.Operation operation) return operation(operation, bindings);
        if (term instanceof Term.Sum sum) {
            List<Expr> terms = new ArrayList<>();
            repeat(sum.loops(), bindings, inner -> terms.add(value(sum.body(), inner)));
            return graph.sum(terms);
        }
        return context.error(
                Code.LIST_SHAPE,
                term.position(),
                "one value is needed here, not a list",
                "a list gives the values of an array such as `N[age]`");
    }

    private Expr operation(Term.Operation operation, Bindings bindings) {
        if (!"+-*/^".contains(operation.operator())) {
            return context.error(
                    Code.ARGUMENTS,
                    operation.position(),
                    operation.operator().equals(":")
                            ? "`time: value` belongs in `steps`"
                            : "a comparison can only be the first argument of `if`",
                    "");
        }
        Expr left = value(operation.left(), bindings);
        Expr right = value(operation.right(), bindings);
        return switch (operation.operator()) {
            case "+" -> left.plus(right);
            case "-" -> left.minus(right);
            case "*" -> left.times(right);
            case "/" ->
                right.is(0)
                        ? context.error(Code.NOT_FINITE, operation.position(), "this divides by 0", "")
                        : left.over(right);
            default -> left.power(right);
        };
    }

    private Expr reference(Term.Reference reference, Bindings bindings) {
        String name = reference.name();
        Position position = reference.position();
        Expr bound = bindings.values().get(name);
        if (bound != null && !reference.subscripts().isEmpty())
            return context.error(Code.SUBSCRIPT, position, "`" + name + "` is not an array here", "");
        if (bound != null ? Bindings.isLabel(bound) : scope.declaration(name) == null && scope.isLabel(name)) {
            return context.error(
                    Code.WRONG_KIND, position, "`" + name + "` stands for a label, which can only be a subscript", "");
        }
        if (bound != null) return bound;
        return switch (name) {
            case "t" -> graph.time();
            case "pi" -> graph.constant(Math.PI);
            case "true", "false" -> context.error(Code.WRONG_KIND, position, "a number is needed here", "");
            default ->
                choices.byWeekday(reference, bindings)
                        .or(() -> scope.find(reference, bindings).map(element -> meaning(element, position)))
                        .orElseGet(context::error);
        };
    }

    /** Returns the translator of the scope that declares an element, with the same {@link #marksFlows} as this one. */
    Translator ownerOf(Element element) {
        return marksFlows ? element.scope().integrands : element.scope().translator;
    }

    private Expr meaning(Element element, Position position) {
        if (marksFlows && (element.sort() == Sort.FLOW || element.sort() == Sort.JUMP))
            return context.stages.count(element);
        Translator owner = ownerOf(element);
        return switch (element.sort()) {
            case STATE -> graph.label(graph.sum(context.stages.of(element.name())), element.name());
            case PARAMETER, INPUT, UNCERTAIN ->
                element.scope().translator.definition(element).uses(Role.ERROR) ? context.error() : variable(element);
            case OUTPUT ->
                scope.isObserverBlock() ? graph.variable(Role.MEASURED, element.name()) : owner.definition(element);
            case FUNCTION, INDEX, JUMP ->
                context.error(
                        Code.WRONG_KIND,
                        position,
                        "`" + element.name() + "` is " + element.sort().noun() + ", not a value",
                        "");
            default -> owner.definition(element);
        };
    }

    /** Returns the variable of a parameter, state, input or uncertain signal. */
    Expr variable(Element element) {
        return graph.variable(Role.valueOf(element.sort().name()), element.name());
    }

    /** Returns the value on the right of an element's {@code =}, or a flow's rate. */
    Expr definition(Element element) {
        Expr known = definitions.get(element.name());
        if (known != null) {
            context.reuse(element, element.position());
            return known;
        }
        Expr value = context.guarded(element, element.name(), element.position(), context.error(), () -> {
            Expr written = clause(element, element.declaration().value());
            Statement.Body line = element.declaration().clauses().line();
            if (line instanceof Statement.Delay delay) {
                List<Expr> chain = context.stages.ofDelay(element, delay);
                return graph.constant(chain.size()).over(written).times(chain.get(chain.size() - 1));
            }
            if (line instanceof Statement.Flow flow && flow.stages() != null) {
                List<Expr> stages = context.stages.source(element, flow);
                return stages.isEmpty() ? written : Stages.leaving(written, stages, stages.size() - 1);
            }
            if (element.sort() != Sort.CONSTANT) return written;
            return context.restrict(written, element.position(), "constant `" + element.name() + "`");
        });
        if (Set.of(Sort.LET, Sort.FLOW, Sort.DERIVED, Sort.OUTPUT).contains(element.sort()))
            graph.label(value, element.name());
        definitions.put(element.name(), value);
        return value;
    }

    /**
     * Translates a clause for one element of an array. If the clause is a list, the element takes the entry at its own
     * position.
     */
    Expr clause(Element element, Term term) {
        Term chosen = term;
        for (Element.Place place : element.places()) {
            if (!(chosen instanceof Term.Items list)) break;
            if (list.items().size() != place.size()) {
                return context.error(
                        Code.LIST_SHAPE,
                        list.position(),
                        "this list has " + list.items().size() + " values, but its index has " + place.size(),
                        "");
            }
            chosen = list.items().get(place.index());
        }
        return value(chosen, element.bindings());
    }

    /** Runs an action for each combination of the loops' values. */
    void repeat(List<Term.Loop> loops, Bindings bindings, Consumer<Bindings> action) {
        if (loops.isEmpty()) {
            action.accept(bindings);
            return;
        }
        Term.Loop loop = loops.get(0);
        for (Expr member : members(loop.range(), bindings)) {
            repeat(loops.subList(1, loops.size()), bindings.with(loop.variable(), member), action);
        }
    }

    boolean namesIndex(Term term, Bindings bindings) {
        if (!(term instanceof Term.Reference reference) || bindings.values().containsKey(reference.name()))
            return false;
        Statement.Declaration declaration = scope.declaration(reference.name());
        return declaration != null && declaration.sort() == Sort.INDEX;
    }

    /** Returns the numbers or labels of a range. */
    List<Expr> members(Term range, Bindings bindings) {
        if (range instanceof Term.Span span) {
            OptionalInt from = wholeNumber(span.from(), bindings);
            OptionalInt to = wholeNumber(span.to(), bindings);
            if (from.isEmpty() || to.isEmpty()) return List.of();
            if (to.getAsInt() - from.getAsInt() >= Limits.ELEMENTS) {
                throw context.diagnostics.tooLarge(
                        span.position(), "a range may have " + Limits.ELEMENTS + " members at most");
            }
            return counted(
                    span,
                    IntStream.rangeClosed(from.getAsInt(), to.getAsInt())
                            .mapToObj(graph::constant)
                            .toList());
        }
        if (!(range instanceof Term.Reference reference)) {
            context.diagnostics.error(
                    Code.WRONG_KIND, range.position(), "an index or a span such as `1..n` is needed here");
            return List.of();
        }
        return scope.find(reference, Bindings.NONE, Sort.INDEX)
                .map(index -> context.<List<Expr>>guarded(
                        index,
                        index.name(),
                        index.position(),
                        List.of(),
                        () -> index.declaration().value() instanceof Term.Items labels
                                ? counted(
                                        range,
                                        labels.items().stream()
                                                .map(label ->
                                                        graph.variable(Role.AUXILIARY, ((Term.Reference) label).name()))
                                                .toList())
                                : members(index.declaration().value(), Bindings.NONE)))
                .orElse(List.of());
    }

    private List<Expr> counted(Term range, List<Expr> members) {
        for (int i = 0; i < members.size(); i++) context.countStep(range.position());
        return members;
    }

    private OptionalInt wholeNumber(Term term, Bindings bindings) {
        Expr value = context.restrict(value(term, bindings), term.position(), "a subscript or range");
        if (value.isInteger()) return OptionalInt.of((int) value.value());
        if (value.isConstant())
            context.diagnostics.error(
                    Code.SUBSCRIPT, term.position(), "a whole number of up to 9 digits is needed here, not " + value);
        return OptionalInt.empty();
    }

    /** Returns the label that a term stands for, if it does. */
    Optional<Expr> label(Term term, Bindings bindings) {
        if (!(term instanceof Term.Reference reference)
                || !reference.subscripts().isEmpty()) return Optional.empty();
        Expr bound = bindings.values().get(reference.name());
        if (bound != null) return Optional.of(bound).filter(Bindings::isLabel);
        return scope.isLabel(reference.name())
                ? Optional.of(graph.variable(Role.AUXILIARY, reference.name()))
                : Optional.empty();
    }

    /** Returns a subscript as it is written in an element's name. */
    Optional<String> key(Term subscript, Bindings bindings) {
        Optional<String> label = label(subscript, bindings).map(Expr::name);
        if (label.isPresent()) return label;
        if (subscript instanceof Term.Reference reference && !bindings.values().containsKey(reference.name())) {
            if (namesIndex(subscript, bindings)) {
                context.diagnostics.error(
                        Code.SUBSCRIPT,
                        subscript.position(),
                        "`" + reference.name() + "` is a whole index, but one element is needed here",
                        "use a variable such as `i`, and end the line with `for i in " + reference.name() + "`");
                return Optional.empty();
            }
            if (scope.declaration(reference.name()) == null
                    && !reference.name().equals("t")
                    && !reference.name().equals("pi")) {
                scope.unknown(subscript.position(), reference.name(), context.labels);
                return Optional.empty();
            }
        }
        return wholeNumber(subscript, bindings).stream()
                .mapToObj(Integer::toString)
                .findFirst();
    }

    static String keyOf(Expr member) {
        return member.isConstant() ? Integer.toString((int) member.value()) : member.name();
    }
}
