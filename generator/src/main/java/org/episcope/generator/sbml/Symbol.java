package org.episcope.generator.sbml;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A compartment, species, parameter, stoichiometry or reaction of the file, with all that the file says of its value.
 */
final class Symbol {
    enum Kind {
        COMPARTMENT,
        SPECIES,
        PARAMETER,
        REACTION
    }

    final String id;
    final Kind kind;
    final Xml source;

    /** The initial value. For a species it is an amount or a concentration, whichever its name means in formulas. */
    Optional<Term> initial = Optional.empty();

    /** The value at all times, from an assignment rule or a kinetic law. */
    Optional<Term> rule = Optional.empty();

    /** The rate of change, from a rate rule. */
    Optional<Term> rate = Optional.empty();

    /** For a species, the divisor that converts its amount to its value in formulas: its compartment's size, or 1. */
    Term volume = Term.ONE;

    /**
     * Whether the symbol becomes a state of the model. A symbol other than a species does so only if it has a rate
     * rule, or if an event gives it a value that depends on a state.
     */
    boolean isState;

    /** The times at which events change a parameter, each followed by its value from then on. */
    final List<Term> steps = new ArrayList<>();

    Symbol(String id, Kind kind, Xml source) {
        this.id = id;
        this.kind = kind;
        this.source = source;
    }

    /** Applies a change to each of its formulas. */
    void rewrite(UnaryOperator<Term> change) {
        try {
            initial = initial.map(change);
            rule = rule.map(change);
            rate = rate.map(change);
            volume = change.apply(volume);
            steps.replaceAll(change);
        } catch (NotImported refusal) {
            throw refusal.line() > 0 ? refusal : source.refused(String.valueOf(refusal.getMessage()));
        }
    }

    Stream<Term> formulas() {
        return Stream.of(initial.stream(), rule.stream(), rate.stream(), steps.stream())
                .flatMap(terms -> terms);
    }
}
