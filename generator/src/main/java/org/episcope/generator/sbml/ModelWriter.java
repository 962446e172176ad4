package org.episcope.generator.sbml;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.generator.graph.Formula;

/** Writes a translation as a model that a person can edit. */
final class ModelWriter {
    /**
     * The fraction of its time by which a jump is moved earlier, if SBML says that the event has already happened at
     * that exact time. This is needed because an Episcope row at the time of a jump shows the state before it.
     */
    private static final double HAIR = 1e-9;

    private final Translation model;
    private final Symbols symbols;
    private final Set<String> functions = new HashSet<>(Set.of("steps"));
    private final Set<String> used = new HashSet<>();
    private final TermText text = new TermText(this::name);
    private final Map<String, String> flowNames = new HashMap<>();
    private final List<String> lines = new ArrayList<>();

    /** For each line, the line of the SBML file that it comes from. */
    final List<Integer> origins = new ArrayList<>();

    ModelWriter(Translation model) {
        this.model = model;
        symbols = model.symbols;
        Stream.of(
                        symbols.all().stream()
                                .filter(symbol -> symbol.kind != Symbol.Kind.REACTION)
                                .flatMap(Symbol::formulas),
                        model.flows.stream().map(Flows.Flow::rate),
                        model.resets.stream()
                                .flatMap(reset ->
                                        Stream.of(reset.value(), reset.trigger().time())))
                .flatMap(terms -> terms)
                .forEach(this::noteUse);
        if (symbols.all().stream().allMatch(symbol -> symbol.steps.isEmpty())) functions.remove("steps");
    }

    private void noteUse(Term term) {
        term.nodes().forEach(node -> {
            functions.add(node.op());
            if (node.is(Term.NAME) && used.add(node.id()) && symbols.get(node.id()).kind == Symbol.Kind.REACTION)
                noteUse(symbols.get(node.id()).rule.orElseThrow());
        });
    }

    String name(String id) {
        return symbols.names.of(id, functions);
    }

    /** Adds a line, with the name that the file gives its element as a comment. */
    private void add(Xml source, Supplier<String> statement) {
        String label = Names.plain(source.get("name"));
        boolean repeatsId = label.replaceAll("\\W", "_").equals(source.get("id"));
        try {
            add(source.line(), statement.get() + (label.isEmpty() || repeatsId ? "" : "  # " + label));
        } catch (NotImported refusal) {
            throw refusal.line() > 0 ? refusal : source.refused(String.valueOf(refusal.getMessage()));
        }
    }

    private void add(int origin, String line) {
        if (line.isEmpty() && lines.get(lines.size() - 1).isEmpty()) return;
        lines.add(line);
        origins.add(origin);
    }

    private void say(String line) {
        add(model.file.model.line(), line);
    }

    String write(String fileName, TimeUnit unit, List<String> infected, List<String> infections) {
        Xml top = model.file.model;
        say("# Imported from " + Names.plain(fileName)
                + (top.get("name").isEmpty() ? "." : ": " + Names.plain(top.get("name"))));
        say("# " + unit.explanation());
        say("model " + Names.ofModel(top.get("id")));
        say("time " + unit.name());
        say("");
        for (Symbol symbol : symbols.all()) {
            Optional<Term> value =
                    symbol.rule.map(rule -> symbols.atStart(rule, false)).or(() -> symbol.initial);
            if (!symbols.isParameter(symbol) || (value.isEmpty() && !used.contains(symbol.id))) continue;
            add(symbol.source, () -> "parameter " + name(symbol.id) + " = " + text.of(required(symbol, value)));
        }
        say("");
        List<Symbol> states = writeStates(infected);
        say("");
        writeDerived();
        say("");
        writeDynamics(states);
        say("");
        writeOutput(states, infections);
        return String.join("\n", lines) + "\n";
    }

    private static Term required(Symbol symbol, Optional<Term> value) {
        return value.orElseThrow(() -> symbol.source.refused("`" + symbol.id + "` has no value"));
    }

    private List<Symbol> writeStates(List<String> infected) {
        if (symbols.all().stream().noneMatch(symbol -> symbol.isState)) {
            Symbol clock = symbols.invent("clock", Symbol.Kind.PARAMETER, model.file.model);
            clock.isState = true;
            clock.initial = Optional.of(Term.ZERO);
            clock.rate = Optional.of(Term.ONE);
            say("# Nothing in the file has a rate of change, and a model needs a state.");
        }
        List<Symbol> states =
                symbols.all().stream().filter(symbol -> symbol.isState).toList();
        if (!infected.isEmpty())
            say("# A filter takes the uninfected to be known at the start. Give them an `sd` if they are not.");
        for (Symbol state : states) {
            Term start = required(state, state.initial);
            boolean isSigned = !state.source.name().equals("species") || symbols.value(start, 0) < 0;
            add(
                    state.source,
                    () -> "state " + name(state.id) + " = " + text.of(start)
                            + (infected.isEmpty() || infected.contains(state.id) ? "" : " sd 0")
                            + (isSigned && !infected.contains(state.id) ? " in [-inf, inf]" : ""));
        }
        say(
                infected.isEmpty()
                        ? "# EDIT: for R0, name the states that hold the infection, as in `infected E, I`."
                        : infected.stream().map(this::name).collect(Collectors.joining(", ", "infected ", "")));
        return states;
    }

    /**
     * Returns whether a reaction needs a {@code let} line. It does if a formula uses its rate, and no flow has both its
     * name and its rate.
     */
    private boolean needsOwnLine(Symbol reaction) {
        return used.contains(reaction.id)
                && model.flows.stream()
                        .noneMatch(flow ->
                                flow.id().equals(reaction.id) && reaction.rule.equals(Optional.of(flow.rate())));
    }

    private void writeDerived() {
        for (Symbol symbol : symbols.all()) {
            boolean isReaction = symbol.kind == Symbol.Kind.REACTION;
            if (symbol.isState || symbols.isParameter(symbol) || (isReaction && !needsOwnLine(symbol))) continue;
            Term value = symbol.rule.orElseGet(() -> Term.apply(
                    "steps",
                    Stream.concat(symbol.initial.stream(), symbol.steps.stream())
                            .toList()));
            add(symbol.source, () -> (isReaction ? "let " : "derived ") + name(symbol.id) + " = " + text.of(value));
        }
    }

    private String ends(String source, String target) {
        return (source.isEmpty() ? "" : name(source) + " ") + "->" + (target.isEmpty() ? "" : " " + name(target));
    }

    private void writeDynamics(List<Symbol> states) {
        Set<String> changed = new HashSet<>();
        for (Flows.Flow flow : model.flows) {
            boolean isTaken = symbols.has(flow.id()) && needsOwnLine(symbols.get(flow.id()));
            String own = name(isTaken ? symbols.names.fresh(flow.id() + "_flow") : flow.id());
            flowNames.put(flow.id(), own);
            add(
                    flow.reaction(),
                    () -> "flow " + own + ": " + ends(flow.source(), flow.target()) + " at " + text.of(flow.rate()));
            changed.addAll(List.of(flow.source(), flow.target()));
        }
        for (Events.Reset reset : model.resets) {
            Term state = Term.named(reset.state().id);
            Term time = reset.trigger().time();
            String at =
                    " at " + text.of(reset.trigger().isInclusive() ? time.times(Term.ONE.minus(Term.of(HAIR))) : time);
            List<Term> added = new ArrayList<>(reset.value().parts("+"));
            Term gain =
                    added.remove(state) ? Term.apply("+", added) : reset.value().minus(state);
            if (reset.trigger().isInclusive())
                add(
                        reset.event().line(),
                        "# A row shows the moment before a jump, so this one is placed very slightly earlier.");
            add(reset.event(), () -> "jump " + ends("", state.id()) + " by " + text.of(gain) + at);
            if (!(gain.is(Term.NUMBER) && gain.value() >= 0))
                add(
                        reset.event(),
                        () -> "jump " + ends(state.id(), "") + " by " + text.of(state.minus(reset.value())) + at);
            changed.add(state.id());
        }
        for (Symbol state : states) {
            if (state.rate.isPresent() || !changed.contains(state.id))
                add(state.source.line(), name(state.id) + "' = " + text.of(state.rate.orElse(Term.ZERO)));
        }
    }

    private void writeOutput(List<Symbol> states, List<String> infections) {
        say("# EDIT: the file does not say what is reported, so this output is only a place to start.");
        double population = states.stream()
                .mapToDouble(state -> symbols.value(state.initial.orElseThrow(), 0))
                .sum();
        if (infections.isEmpty()) {
            Symbol first = states.get(0);
            double size = Math.abs(symbols.value(first.initial.orElseThrow(), 0));
            say("output " + symbols.names.fresh("observed") + " = " + name(first.id) + " ~ normal("
                    + Formula.number(size > 0 ? Math.pow(10, Math.floor(Math.log10(size)) - 1) : 1) + ")");
            return;
        }
        String reporting = symbols.names.fresh("reporting");
        say("parameter " + reporting
                + (population < 10
                        ? " = 1e6  # reports for each unit of infection; the states seem to be shares of a population"
                        : " = 1  # share of infections that are reported"));
        say("output " + symbols.names.fresh("cases") + " = " + reporting + " * count("
                + infections.stream().map(flowNames::get).collect(Collectors.joining(" + ")) + ") ~ negbin(10)");
    }
}
