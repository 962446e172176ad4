package org.episcope.generator.sbml;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.episcope.generator.diagnostics.Limits;

/** The symbols of a file, and what follows from their formulas: which of them change, and their values at the start. */
final class Symbols {
    final Names names = new Names();
    private final Map<String, Symbol> all = new LinkedHashMap<>();
    private final Set<String> open = new HashSet<>();

    /** Adds a symbol that the file declares. */
    Symbol declare(Symbol.Kind kind, Xml source) {
        String id = source.get("id");
        if (!id.matches("[A-Za-z_]\\w*")) throw source.refused("`" + Names.plain(id) + "` is not a valid SBML id");
        if (!names.declare(id)) throw source.refused("the id `" + id + "` is declared twice");
        return add(new Symbol(id, kind, source));
    }

    /** Adds a symbol that the importer introduces, or one that was local to a reaction. */
    Symbol invent(String wanted, Symbol.Kind kind, Xml source) {
        return add(
                new Symbol(names.fresh(wanted.replaceAll("\\W", "_").replaceFirst("^(?=\\d|$)", "_")), kind, source));
    }

    private Symbol add(Symbol symbol) {
        if (all.size() == Limits.STATES * 5)
            throw symbol.source.refused(
                    "a file may declare " + Limits.STATES * 5 + " species, parameters and reactions at most");
        all.put(symbol.id, symbol);
        return symbol;
    }

    void remove(String id) {
        all.remove(id);
    }

    List<Symbol> all() {
        return List.copyOf(all.values());
    }

    boolean has(String id) {
        return all.containsKey(id);
    }

    Symbol get(String id) {
        return get(id, 0);
    }

    Symbol get(String id, int line) {
        Symbol symbol = all.get(id);
        if (symbol == null) throw new NotImported(line, "`" + Names.plain(id) + "` is not declared");
        return symbol;
    }

    /** Runs a computation for a symbol, and refuses the symbol if its definition is circular. */
    <T> T guarded(String purpose, Symbol symbol, Supplier<T> work) {
        if (!open.add(purpose + " " + symbol.id))
            throw symbol.source.refused("`" + symbol.id + "` is defined by itself");
        try {
            return work.get();
        } finally {
            open.remove(purpose + " " + symbol.id);
        }
    }

    /**
     * Returns what a term depends on after all assignment rules are expanded: the time, and symbols without such a
     * rule.
     */
    Set<Term> leaves(Term term) {
        Set<Term> seen = new HashSet<>();
        Set<Term> leaves = new LinkedHashSet<>();
        Deque<Term> waiting = new ArrayDeque<>(List.of(term));
        while (!waiting.isEmpty()) {
            for (Term node : waiting.pop().nodes().toList()) {
                if (!(node.is(Term.NAME) || node.is(Term.TIME)) || !seen.add(node)) continue;
                Optional<Term> rule = node.is(Term.NAME) ? get(node.id()).rule : Optional.empty();
                rule.ifPresentOrElse(waiting::push, () -> leaves.add(node));
            }
        }
        return leaves;
    }

    boolean usesState(Term term) {
        return leaves(term).stream().anyMatch(leaf -> leaf.is(Term.NAME) && get(leaf.id()).isState);
    }

    boolean isConstant(Term term) {
        return leaves(term).stream()
                .allMatch(leaf -> leaf.is(Term.NAME)
                        && !get(leaf.id()).isState
                        && get(leaf.id()).steps.isEmpty());
    }

    /** Returns whether a symbol is written as a {@code parameter}. */
    boolean isParameter(Symbol symbol) {
        return (symbol.kind == Symbol.Kind.PARAMETER || symbol.kind == Symbol.Kind.COMPARTMENT)
                && isConstant(Term.named(symbol.id));
    }

    /** Inlines the assignment rules in a term, except those that define a constant parameter. */
    Term withoutRules(Term term) {
        return term.replacing(id -> {
            Symbol symbol = get(id);
            return symbol.rule.isEmpty() || isParameter(symbol)
                    ? Term.named(id)
                    : guarded("rule", symbol, () -> withoutRules(symbol.rule.orElseThrow()));
        });
    }

    /**
     * Returns a term's initial value, expressed in parameters alone.
     *
     * @param keepsStates whether the result may also refer to states, as the initial value of another state may
     */
    Term atStart(Term term, boolean keepsStates) {
        return term.map(node -> {
            if (node.is(Term.TIME)) return Term.ZERO;
            if (!node.is(Term.NAME)) return node;
            Symbol symbol = get(node.id());
            if (isParameter(symbol) || (keepsStates && symbol.isState)) return node;
            return guarded("start", symbol, () -> atStart(definition(symbol), keepsStates));
        });
    }

    private static Term definition(Symbol symbol) {
        return symbol.rule
                .or(() -> symbol.initial)
                .orElseThrow(() -> symbol.source.refused("`" + symbol.id + "` has no value"));
    }

    /** Evaluates a term at a given time, with every symbol at its initial value. */
    double value(Term term, double time) {
        Map<String, Double> known = new HashMap<>();
        return term.evaluate(id -> id.isEmpty() ? time : startingValue(id, known));
    }

    private double startingValue(String id, Map<String, Double> known) {
        Double value = id.isEmpty() ? Double.valueOf(0) : known.get(id);
        if (value != null) return value;
        Symbol symbol = get(id);
        double found = guarded("value", symbol, () -> definition(symbol).evaluate(name -> startingValue(name, known)));
        known.put(id, found);
        return found;
    }
}
