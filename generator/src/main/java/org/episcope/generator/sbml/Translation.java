package org.episcope.generator.sbml;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Converts the symbols, reactions and events of an SBML file into forms that the model language can express. */
final class Translation {
    /**
     * Matches the names of the aliases that COPASI creates, which are parameters that hold another symbol's initial
     * value.
     */
    private static final Pattern ALIAS = Pattern.compile("(ModelValue|Metabolite|Compartment)_\\d+(_\\d+)?");

    final SbmlFile file;
    final Symbols symbols;
    final List<Flows.Flow> flows = new ArrayList<>();
    final List<Events.Reset> resets = new ArrayList<>();

    private final Map<String, Term> folded = new HashMap<>();

    /** For each concentration in a changing compartment, the state that holds its amount. */
    private final Map<Symbol, Symbol> amounts = new HashMap<>();

    Translation(SbmlFile file) {
        this.file = file;
        symbols = file.symbols;
        Set<String> assigned = file.model.list("Events").stream()
                .flatMap(event -> event.list("EventAssignments").stream())
                .map(assignment -> assignment.get("variable"))
                .collect(Collectors.toSet());
        for (Symbol symbol : symbols.all()) {
            if (!assigned.contains(symbol.id) && symbol.rule.isEmpty() && !symbol.isState)
                foldIfTrivial(symbol, assigned);
        }
        folded.keySet().forEach(symbols::remove);
        symbols.all().forEach(symbol -> symbol.rewrite(this::tidy));
        Events events = new Events(file, this::tidy);
        symbols.all().forEach(this::holdAmount);
        Flows made = new Flows(file, species -> amounts.getOrDefault(species, species), this::tidy);
        UnaryOperator<Term> finish = term -> withoutRateOf(term, made);
        symbols.all().forEach(symbol -> symbol.rewrite(finish));
        for (Flows.Flow flow : made.all)
            flows.add(new Flows.Flow(
                    flow.id(), flow.source(), flow.target(), finish.apply(flow.rate()), flow.reaction()));
        for (Events.Reset reset : events.resets) reset(reset, finish.apply(reset.value()));
        for (Symbol symbol : symbols.all())
            symbol.initial = symbol.initial.map(value -> symbols.atStart(value, symbol.isState));
        symbols.all().forEach(this::foldStartAlias);
    }

    /**
     * Replaces a remaining COPASI alias by its value. By this stage, an alias of a quantity that changes has been
     * resolved to that quantity's initial value.
     */
    private void foldStartAlias(Symbol alias) {
        Optional<Term> value = alias.initial.filter(term -> term.arguments().isEmpty());
        if (!ALIAS.matcher(alias.id).matches() || !symbols.isParameter(alias) || value.isEmpty()) return;
        if (file.model.list("InitialAssignments").stream()
                .noneMatch(assignment -> assignment.get("symbol").equals(alias.id))) return;
        UnaryOperator<Term> fold = term -> term.replacing(id -> id.equals(alias.id) ? value.get() : Term.named(id));
        symbols.remove(alias.id);
        symbols.all().forEach(symbol -> symbol.rewrite(fold));
        flows.replaceAll(flow ->
                new Flows.Flow(flow.id(), flow.source(), flow.target(), fold.apply(flow.rate()), flow.reaction()));
        resets.replaceAll(reset -> {
            Trigger old = reset.trigger();
            Trigger trigger = new Trigger(fold.apply(old.time()), old.number(), old.guard(), old.isInclusive());
            return new Events.Reset(reset.event(), trigger, reset.state(), fold.apply(reset.value()));
        });
    }

    private void foldIfTrivial(Symbol symbol, Set<String> assigned) {
        Term value = symbol.initial.orElse(Term.NOW);
        boolean isUnit = value.equals(Term.ONE) && symbol.kind == Symbol.Kind.COMPARTMENT;
        boolean isStoichiometry = value.is(Term.NUMBER) && symbol.source.name().equals("speciesReference");
        // An alias holds an initial value, so it can be replaced by the original symbol only if that never changes.
        boolean isAlias = ALIAS.matcher(symbol.id).matches()
                && value.is(Term.NAME)
                && !ALIAS.matcher(value.id()).matches()
                && symbols.isParameter(symbols.get(value.id()))
                && symbols.leaves(value).stream().noneMatch(leaf -> assigned.contains(leaf.id()));
        if (isUnit || isStoichiometry || isAlias) folded.put(symbol.id, value);
    }

    private Term tidy(Term term) {
        return term.replacing(
                        id -> folded.containsKey(id) ? tidy(Objects.requireNonNull(folded.get(id))) : Term.named(id))
                .map(node -> node.is(Term.RATE_OF) && !node.argument(0).is(Term.NAME) ? Term.ZERO : node);
    }

    /**
     * Makes the amount of a species the state, and its concentration a derived value, if its compartment's volume
     * changes. This is needed because reactions change amounts and not concentrations.
     */
    private void holdAmount(Symbol species) {
        if (!species.isState || symbols.isConstant(species.volume)) return;
        if (species.rate.isPresent()) {
            if (symbols.leaves(species.volume).stream().anyMatch(leaf -> isAssigned(leaf.id())))
                throw species.source.refused("a rate rule gives the concentration `" + species.id
                        + "` while an event changes its compartment, which is not supported");
            return;
        }
        Symbol amount = symbols.invent(species.id + "_amount", Symbol.Kind.PARAMETER, species.source);
        amount.isState = true;
        amount.initial =
                species.initial.map(value -> value.is("/") && value.argument(1).equals(species.volume)
                        ? value.argument(0)
                        : value.times(species.volume));
        species.isState = false;
        species.initial = Optional.empty();
        species.rule = Optional.of(Term.named(amount.id).over(species.volume));
        amounts.put(species, amount);
    }

    private boolean isAssigned(String id) {
        return file.model.list("Events").stream()
                .flatMap(event -> event.list("EventAssignments").stream())
                .anyMatch(assignment -> assignment.get("variable").equals(id));
    }

    private void reset(Events.Reset reset, Term value) {
        Symbol species = reset.state();
        Symbol state = amounts.getOrDefault(species, species);
        if (!state.equals(species) && symbols.leaves(species.volume).stream().anyMatch(leaf -> isAssigned(leaf.id())))
            throw reset.event()
                    .refused("events set both the concentration `" + species.id
                            + "` and the size of its compartment, which is not supported");
        Term held = state.equals(species) ? value : value.times(species.volume);
        if (reset.trigger().number() == 0 && reset.trigger().isInclusive())
            throw reset.event()
                    .refused("an event sets `" + species.id + "` at the very start; write that as its initial value");
        resets.add(new Events.Reset(reset.event(), reset.trigger(), state, held));
    }

    private Term withoutRateOf(Term term, Flows made) {
        return term.map(node -> {
            if (!node.is(Term.RATE_OF)) return node;
            if (!node.argument(0).is(Term.NAME)) return Term.ZERO;
            Symbol symbol = symbols.get(node.argument(0).id());
            return symbols.guarded("rate", symbol, () -> withoutRateOf(rateOf(symbol, made), made));
        });
    }

    private Term rateOf(Symbol symbol, Flows made) {
        Symbol amount = amounts.get(symbol);
        if (amount != null)
            return made.netRate(amount.id)
                    .minus(Term.named(symbol.id).times(Term.apply(Term.RATE_OF, symbol.volume)))
                    .over(symbol.volume);
        if (symbol.rule.isPresent() && !symbols.isConstant(Term.named(symbol.id)))
            throw symbol.source.refused(
                    "`rateOf` cannot be imported for a value that is defined by an assignment rule, as `" + symbol.id
                            + "` is");
        return symbol.rate.orElseGet(() -> made.netRate(symbol.id));
    }
}
