package org.episcope.generator.sbml;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Translates SBML events at fixed times into step functions for parameters, and into new values for states. */
final class Events {
    /** A new value for a state. It is an amount or a concentration, whichever the state's name means in formulas. */
    record Reset(Xml event, Trigger trigger, Symbol state, Term value) {}

    private record Assignment(Symbol target, Term value) {}

    private record Firing(Xml event, Trigger trigger, List<Assignment> assignments) {}

    final List<Reset> resets = new ArrayList<>();

    private final SbmlFile file;
    private final Symbols symbols;
    private final UnaryOperator<Term> tidy;

    /** Translates the file's events. {@code tidy} is the simplification that was applied to all other formulas. */
    Events(SbmlFile file, UnaryOperator<Term> tidy) {
        this.file = file;
        this.tidy = tidy;
        symbols = file.symbols;
        Map<Xml, List<Assignment>> events = new LinkedHashMap<>();
        for (Xml event : file.model.list("Events")) {
            List<Assignment> assignments = assignments(event);
            if (!assignments.isEmpty()
                    && event.child("trigger").flatMap(file.math::of).isPresent()) events.put(event, assignments);
        }
        events.entrySet().removeIf(event -> onlyRecords(event.getKey(), event.getValue()));
        List<Assignment> all = events.values().stream().flatMap(List::stream).toList();
        // Until the event times are known, a dummy step marks a parameter as not constant.
        for (Assignment one : all) {
            if (!one.target().isState && one.target().steps.isEmpty())
                one.target().steps.add(Term.ZERO);
        }
        for (boolean hasGrown = true; hasGrown; ) {
            hasGrown = false;
            for (Assignment one : all) {
                if (one.target().isState || !symbols.usesState(one.value())) continue;
                one.target().isState = true;
                hasGrown = true;
            }
        }
        List<Firing> firings = new ArrayList<>();
        events.forEach((event, assignments) ->
                triggers(event).forEach(trigger -> firings.add(new Firing(event, trigger, assignments))));
        firings.sort(
                Comparator.comparingDouble((Firing firing) -> firing.trigger().number())
                        .thenComparing(firing -> !firing.trigger().isInclusive()));
        refuseClashes(firings);
        Map<Symbol, List<Term>> steps = new LinkedHashMap<>();
        for (Assignment one : all) {
            if (!one.target().isState) steps.put(one.target(), new ArrayList<>());
        }
        firings.forEach(firing -> fire(firing, steps));
        all.forEach(one -> one.target().steps.clear());
        steps.forEach((symbol, own) -> symbol.steps.addAll(own));
    }

    private List<Assignment> assignments(Xml event) {
        List<Assignment> assignments = new ArrayList<>();
        for (Xml assignment : event.list("EventAssignments")) {
            Optional<Term> value = formula(assignment);
            if (value.isEmpty()) continue;
            Symbol target = file.target(assignment, "variable");
            if (target.rule.isPresent())
                throw assignment.refused("both a rule and an event give `" + target.id + "` its value");
            assignments.add(new Assignment(target, value.get()));
        }
        return assignments;
    }

    private Optional<Term> formula(Xml element) {
        Optional<Term> value = file.math.of(element).map(tidy);
        value.stream().flatMap(Term::names).forEach(id -> symbols.get(id, element.line()));
        return value;
    }

    /**
     * Returns whether an event only records its own time in parameters that nothing reads, and if so removes those
     * parameters. COPASI users record the time of a peak in this way, and the model is the same without the event.
     */
    private boolean onlyRecords(Xml event, List<Assignment> assignments) {
        if (file.reactions.isEmpty()
                || !symbols.usesState(
                        formula(event.child("trigger").orElseThrow()).orElseThrow())) return false;
        for (Assignment one : assignments) {
            if (one.target().isState || !one.value().is(Term.TIME) || isRead(one.target())) return false;
        }
        for (Assignment one : assignments) {
            symbols.remove(one.target().id);
            file.warnings.add("line " + event.line() + ": an event that depends on a state only notes its time in `"
                    + one.target().id + "`, which nothing reads, so both are left out");
        }
        return true;
    }

    private boolean isRead(Symbol target) {
        Stream<Term> ofEvents = file.model.list("Events").stream()
                .flatMap(event -> Stream.concat(event.children().stream(), event.list("EventAssignments").stream()))
                .flatMap(element -> file.math.of(element).stream());
        return target.kind != Symbol.Kind.PARAMETER
                || Stream.of(
                                symbols.all().stream().flatMap(Symbol::formulas),
                                file.reactions.stream().flatMap(reaction -> reaction.changes().values().stream()),
                                ofEvents)
                        .flatMap(terms -> terms)
                        .flatMap(Term::names)
                        .anyMatch(target.id::equals);
    }

    private List<Trigger> triggers(Xml event) {
        String which = event.get("id").isEmpty() ? "this event" : "`" + Names.plain(event.get("id")) + "`";
        Xml trigger = event.child("trigger").orElseThrow();
        Term condition = formula(trigger).orElseThrow();
        if (symbols.usesState(condition))
            throw trigger.refused(
                    "events whose trigger depends on a state are not supported, and that of " + which + " does");
        if (symbols.leaves(condition).stream().anyMatch(leaf -> leaf.is(Term.NAME) && !symbols.isConstant(leaf)))
            throw trigger.refused(
                    "the trigger of " + which + " depends on what an event sets, so its time is not fixed");
        for (Xml delay : event.child("delay").stream().toList()) {
            if (!formula(delay).orElse(Term.ZERO).equals(Term.ZERO))
                throw delay.refused("delays are not supported, and " + which + " has one that is not 0");
        }
        return Trigger.of(trigger, symbols.withoutRules(condition).asCondition(), symbols);
    }

    /**
     * Refuses two simultaneous events if one sets a value that the other sets or reads, since their order would matter.
     */
    private void refuseClashes(List<Firing> firings) {
        List<Firing> active = firings.stream()
                .filter(firing -> symbols.value(firing.trigger().guard(), 0) != 0)
                .toList();
        for (Firing first : active) {
            Set<Term> set = first.assignments().stream()
                    .map(one -> Term.named(one.target().id))
                    .collect(Collectors.toSet());
            for (Firing second : active) {
                if (first.equals(second)
                        || first.trigger().number() != second.trigger().number()) continue;
                for (Assignment one : second.assignments()) {
                    if (set.contains(Term.named(one.target().id))
                            || !Collections.disjoint(set, symbols.leaves(one.value())))
                        throw second.event()
                                .refused("two events fire at one time, and their order would decide the value of `"
                                        + one.target().id + "`");
                }
            }
        }
    }

    /** Applies one firing of an event. All of its assignments use the values from just before it. */
    private void fire(Firing firing, Map<Symbol, List<Term>> steps) {
        Map<String, Term> before = new HashMap<>();
        steps.forEach(
                (symbol, own) -> before.put(symbol.id, own.isEmpty() ? startOf(symbol) : own.get(own.size() - 1)));
        Trigger trigger = firing.trigger();
        for (Assignment one : firing.assignments()) {
            Symbol target = one.target();
            Term value = symbols.withoutRules(Term.apply("if", trigger.guard(), one.value(), Term.named(target.id)))
                    .map(node -> node.is(Term.TIME) ? trigger.time() : before.getOrDefault(node.id(), node));
            List<Term> own = steps.get(target);
            if (own == null) {
                resets.add(new Reset(firing.event(), trigger, target, value));
            } else if (!own.isEmpty() && own.get(own.size() - 2).equals(trigger.time())) {
                own.set(own.size() - 1, value);
            } else {
                own.addAll(List.of(trigger.time(), value));
            }
        }
    }

    /**
     * Returns the value of a parameter before any event. It is declared as a separate parameter, such as
     * {@code beta_start}, so that {@code --set} can change it.
     */
    private Term startOf(Symbol symbol) {
        Term initial = symbol.initial.orElseThrow(() -> symbol.source.refused("`" + symbol.id + "` has no value"));
        if (initial.is(Term.NAME) && symbols.get(initial.id()).source.equals(symbol.source)) return initial;
        Symbol start = symbols.invent(symbol.id + "_start", Symbol.Kind.PARAMETER, symbol.source);
        start.initial = Optional.of(initial);
        symbol.initial = Optional.of(Term.named(start.id));
        return Term.named(start.id);
    }
}
