package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.model.Derived;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Statement.Sort;
import org.episcope.generator.syntax.Term;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.model.Prior;

/** Checks the declarations of one scope and turns them into the model's records. */
final class Declarations {
    /** What a rate or a derived value may depend on. */
    static final List<Role> DYNAMIC = List.of(Role.TIME, Role.PARAMETER, Role.INPUT, Role.UNCERTAIN, Role.STATE);

    private static final Role[] MEASURABLE =
            Stream.concat(DYNAMIC.stream(), Stream.of(Role.COUNT)).toArray(Role[]::new);

    final List<Requirement> requirements;

    private final Scope scope;
    private final Context context;
    private final Translator translator;
    private final Graph graph;

    Declarations(Scope scope) {
        this.scope = scope;
        requirements = scope.requirements;
        context = scope.context;
        translator = scope.translator;
        graph = context.graph;
    }

    /**
     * Translates every constant, definition, index and function, so that errors are reported even in those that are
     * never used.
     */
    void checkUnused() {
        for (Sort sort : List.of(Sort.CONSTANT, Sort.LET)) scope.elements(sort).forEach(translator::definition);
        for (Element index : scope.elements(Sort.INDEX)) {
            List<Expr> members = translator.members(index.declaration().target(), Bindings.NONE);
            if (Set.copyOf(members).size() < members.size()) {
                context.diagnostics.error(
                        Code.DUPLICATE, index.position(), "index `" + index.name() + "` has a label twice");
            }
        }
        for (Element function : scope.elements(Sort.FUNCTION)) {
            Map<String, Expr> arguments = new HashMap<>();
            function.declaration().clauses().arguments().forEach(name -> arguments.put(name, context.error()));
            translator.value(function.declaration().value(), new Bindings(arguments));
        }
    }

    /**
     * Returns the quantities of a sort. The lower end of a parameter's default range is NaN until
     * {@link DeclaredValues} fills it in, because it depends on the parameter's value.
     */
    List<Quantity> quantities(Sort sort) {
        Role[] allowed =
                switch (sort) {
                    case PARAMETER -> new Role[] {Role.PARAMETER};
                    case STATE -> new Role[] {Role.PARAMETER, Role.STATE};
                    default -> new Role[] {Role.TIME, Role.PARAMETER, Role.INPUT};
                };
        Role[] inRange = sort == Sort.UNCERTAIN ? allowed : new Role[] {Role.PARAMETER};
        List<Quantity> quantities = new ArrayList<>();
        for (Element element : scope.elements(sort)) {
            String what =
                    (sort == Sort.STATE ? "the starting value of" : sort.name().toLowerCase(Locale.ROOT)) + " `"
                            + element.name() + "`";
            Statement.Clauses clauses = element.declaration().clauses();
            Expr variable = translator.variable(element);
            Expr value = context.restrict(translator.definition(element), element.position(), what, allowed);
            Expr deviation = variable.apply(Op.ABS).times(0.5);
            if (clauses.deviation() != null) {
                Position position = clauses.deviation().position();
                deviation =
                        context.restrict(translator.clause(element, clauses.deviation()), position, "an `sd`", allowed);
                requirements.add(Requirement.notNegative(position, deviation, "the `sd` of `" + element.name() + "`"));
            }
            Statement.Range range = clauses.range();
            Expr low = range != null
                    ? rangeEnd(element, range.low(), inRange)
                    : graph.constant(sort == Sort.STATE ? 0 : isDate(element) ? Double.NEGATIVE_INFINITY : Double.NaN);
            Expr high =
                    range != null ? rangeEnd(element, range.high(), inRange) : graph.constant(Double.POSITIVE_INFINITY);
            Optional<Quantity.DeclaredPrior> prior =
                    clauses.noise() == null ? Optional.empty() : prior(element, clauses.noise(), value, low, high);
            if (prior.filter(spread -> spread.family() == Prior.Family.BETA).isPresent()) {
                low = range == null ? graph.zero() : low.max(graph.zero());
                high = high.min(graph.one());
            }
            quantities.add(new Quantity(element.position(), variable, value, deviation, low, high, prior));
        }
        return quantities;
    }

    private Optional<Quantity.DeclaredPrior> prior(Element element, Term term, Expr centre, Expr low, Expr high) {
        List<Term> arguments = term instanceof Term.Call call ? call.arguments() : List.of();
        String name = term instanceof Term.Call call
                ? call.name()
                : term instanceof Term.Reference reference ? reference.name() : "";
        List<String> families = List.of("normal", "lognormal", "beta", "uniform");
        if (!families.contains(name) || arguments.size() != (name.equals("uniform") ? 0 : 1)) {
            context.diagnostics.error(
                    Code.PRIOR,
                    term.position(),
                    "a prior must be `normal(sd)`, `lognormal(sd)`, `beta(k)` or `uniform`",
                    families.contains(name)
                            ? "the declared value is its centre, and the range gives its ends; for `beta`, k is the sum of the two shape parameters"
                            : Diagnostics.suggest(name, families));
            return Optional.empty();
        }
        String what = "the prior of `" + element.name() + "`";
        Prior.Family distribution = Prior.Family.valueOf(name.toUpperCase(Locale.ROOT));
        if (distribution == Prior.Family.UNIFORM) {
            if (Stream.of(low, high).anyMatch(end -> end.isConstant() && !Double.isFinite(end.value())))
                context.diagnostics.error(
                        Code.PRIOR,
                        term.position(),
                        what + " is uniform, so it needs a finite range",
                        "add `in [low, high]`");
            return Optional.of(new Quantity.DeclaredPrior(distribution, graph.zero()));
        }
        Expr scale =
                context.restrict(translator.clause(element, arguments.get(0)), term.position(), what, Role.PARAMETER);
        requirements.add(Requirement.positive(term.position(), scale, "the argument of " + what));
        if (distribution == Prior.Family.LOGNORMAL)
            requirements.add(
                    Requirement.positive(term.position(), centre, what + " is lognormal, so its declared value"));
        if (distribution == Prior.Family.BETA)
            requirements.add(new Requirement(
                    term.position(),
                    centre.min(graph.one().minus(centre)).plus(-Double.MIN_NORMAL),
                    what + " is a beta distribution, so its declared value must lie between 0 and 1"));
        return Optional.of(new Quantity.DeclaredPrior(distribution, scale));
    }

    private boolean isDate(Element element) {
        return scope.isDate(element.declaration().target().name());
    }

    /** Returns the parameters whose values are dates. */
    Set<Expr> dates() {
        return scope.elements(Sort.PARAMETER).stream()
                .filter(this::isDate)
                .map(translator::variable)
                .collect(Collectors.toSet());
    }

    /** Returns the parameters that have an {@code sd}. */
    List<Element> uncertain() {
        return scope.elements(Sort.PARAMETER).stream()
                .filter(element -> element.declaration().clauses().deviation() != null)
                .toList();
    }

    List<InputKind> inputKinds() {
        return scope.elements(Sort.INPUT).stream()
                .map(element -> element.declaration().clauses().inputKind())
                .toList();
    }

    private Expr rangeEnd(Element element, Term end, Role[] allowed) {
        boolean negated = end instanceof Term.Negation;
        if ((negated ? ((Term.Negation) end).operand() : end) instanceof Term.Reference reference
                && reference.name().equals("inf")
                && reference.subscripts().isEmpty()) {
            return graph.constant(negated ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY);
        }
        return context.restrict(
                translator.clause(element, end), end.position(), "the range of `" + element.name() + "`", allowed);
    }

    List<Derived> derived() {
        return scope.elements(Sort.DERIVED).stream()
                .map(element -> new Derived(
                        element.name(),
                        context.restrict(
                                translator.definition(element),
                                element.position(),
                                "derived value `" + element.name() + "`",
                                MEASURABLE)))
                .toList();
    }

    List<Output> outputs() {
        return scope.elements(Sort.OUTPUT).stream().map(this::output).toList();
    }

    private Output output(Element element) {
        Expr value = context.restrict(
                translator.definition(element), element.position(), "output `" + element.name() + "`", MEASURABLE);
        Term noise = element.declaration().clauses().noise();
        Noise distribution = value.uses(Role.COUNT) ? Noise.POISSON : Noise.NONE;
        Expr argument = graph.zero();
        Expr precision = graph.zero();
        if (noise != null) {
            List<Term> arguments = noise instanceof Term.Call call ? call.arguments() : List.of();
            String name = noise instanceof Term.Call call
                    ? call.name()
                    : noise instanceof Term.Reference reference ? reference.name() : "";
            List<String> families = List.of("normal", "lognormal", "poisson", "negbin", "binomial", "betabinomial");
            if (!families.contains(name)
                    || (arguments.size() != (name.equals("poisson") ? 0 : name.equals("betabinomial") ? 2 : 1)
                            && !(name.equals("negbin") && arguments.size() == 2))) {
                context.diagnostics.error(
                        Code.NOISE,
                        noise.position(),
                        "the noise must be `normal(sd)`, `lognormal(sd)`, `poisson`, `negbin(k)`, `binomial(n)` or `betabinomial(n, k)`",
                        families.contains(name) ? "" : Diagnostics.suggest(name, families));
            } else {
                distribution = Noise.valueOf(name.toUpperCase(Locale.ROOT));
                if (!arguments.isEmpty()) argument = noiseArgument(element, arguments.get(0), distribution);
                if (arguments.size() > 1) precision = precision(element, arguments.get(1));
            }
        }
        return new Output(element.position(), element.name(), value, distribution, argument, precision);
    }

    private Expr precision(Element element, Term term) {
        String what = "the second argument of the noise of `" + element.name() + "`";
        Expr precision = context.restrict(translator.clause(element, term), term.position(), what, Role.PARAMETER);
        requirements.add(Requirement.positive(term.position(), precision, what));
        return precision;
    }

    private Expr noiseArgument(Element element, Term term, Noise distribution) {
        String what = "the noise of `" + element.name() + "`";
        Expr argument = context.restrict(translator.clause(element, term), term.position(), what, MEASURABLE);
        if (argument.usesOnly(Role.PARAMETER)) {
            requirements.add(
                    distribution == Noise.NORMAL || distribution == Noise.BINOMIAL || distribution == Noise.BETABINOMIAL
                            ? Requirement.notNegative(term.position(), argument, "the argument of " + what)
                            : Requirement.positive(term.position(), argument, "the argument of " + what));
        }
        return argument;
    }
}
