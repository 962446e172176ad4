package org.episcope.generator.sbml;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Limits;
import org.episcope.generator.graph.Digraph;

/**
 * Infers which states are the infected compartments.
 *
 * <p>It builds a directed graph on the states. Each flow adds an edge to its target from every other state that
 * increases its rate, or from its source if there is no such state. The infected are the strongly connected components
 * whose own members drive a flow into them, as I drives S → E for the component {E, I}.
 */
final class Infection {
    private final Symbols symbols;
    private final List<String> states;
    private final List<Flows.Flow> flows = new ArrayList<>();

    Infection(Symbols symbols, List<Flows.Flow> written) {
        this.symbols = symbols;
        states = symbols.all().stream()
                .filter(symbol -> symbol.isState)
                .map(symbol -> symbol.id)
                .toList();
        for (Flows.Flow flow : written)
            flows.add(new Flows.Flow(
                    flow.id(), flow.source(), flow.target(), symbols.withoutRules(flow.rate()), flow.reaction()));
        Map<String, String> losers = new HashMap<>();
        List<Flows.Flow> gains = new ArrayList<>();
        for (String state : states) {
            Symbol symbol = symbols.get(state);
            symbol.rate.ifPresent(rate -> splitTerms(symbols.withoutRules(rate), true, (term, isGain) -> {
                if (isGain) gains.add(new Flows.Flow("", "", state, term, symbol.source));
                else losers.put(term.canonical(), state);
            }));
        }
        for (Flows.Flow gain : gains)
            flows.add(new Flows.Flow(
                    "", losers.getOrDefault(gain.rate().canonical(), ""), gain.target(), gain.rate(), gain.reaction()));
        flows.removeIf(flow -> flow.target().isEmpty());
    }

    private static void splitTerms(Term sum, boolean isGain, BiConsumer<Term, Boolean> found) {
        List<Term> factors = new ArrayList<>(sum.parts("*"));
        if (sum.is("+") || sum.is("-") || sum.is(Term.NEGATE)) {
            for (int k = 0; k < sum.arguments().size(); k++)
                splitTerms(sum.argument(k), isGain == (sum.is("+") || (sum.is("-") && k == 0)), found);
        } else if (sum.is("/")) {
            splitTerms(sum.argument(0), isGain, (term, sign) -> found.accept(term.over(sum.argument(1)), sign));
        } else if (factors.get(0).is(Term.NEGATE) || factors.get(0).value() < 0) {
            factors.set(0, Term.apply(Term.NEGATE, factors.get(0)));
            found.accept(Term.apply("*", factors), !isGain);
        } else {
            found.accept(sum, isGain);
        }
    }

    /** Returns the infected states in the model's order, or none if no flow looks like an infection. */
    List<String> infected() {
        if (states.size() > Limits.STATES) return List.of();
        Set<List<String>> links = new HashSet<>();
        for (Flows.Flow flow : flows) {
            Set<String> drivers = drivers(flow.rate(), flow.source());
            if (drivers.isEmpty()) drivers.add(flow.source());
            drivers.forEach(driver -> links.add(List.of(driver, flow.target())));
        }
        List<Set<String>> found = new Digraph(
                        IntStream.range(0, states.size()).boxed().toList(),
                        (from, to) -> links.contains(List.of(states.get(from), states.get(to))))
                .components().stream()
                        .map(members -> members.stream().map(states::get).collect(Collectors.toSet()))
                        .filter(members -> !infections(members).isEmpty())
                        .toList();
        Set<String> any = found.stream().flatMap(Set::stream).collect(Collectors.toSet());
        // Leave out a component that only people who are already infected enter, such as a quarantine filled by contact
        // tracing. It infects nobody new.
        return states.stream()
                .filter(state -> found.stream()
                        .anyMatch(members -> members.contains(state)
                                && infections(members).stream().anyMatch(flow -> !any.contains(flow.source()))))
                .toList();
    }

    /** Returns the infection flows of a set of states: those that enter the set at a rate that its members increase. */
    List<Flows.Flow> infections(Set<String> members) {
        return flows.stream()
                .filter(flow -> members.contains(flow.target()) && !members.contains(flow.source()))
                .filter(flow -> {
                    Set<String> drivers = drivers(flow.rate(), flow.source());
                    // A flow without a source could be a birth. It counts as an infection only if its rate also grows
                    // with a state outside the set.
                    return flow.source().isEmpty()
                            ? vanishes(flow.rate(), members) && !members.containsAll(drivers)
                            : !Collections.disjoint(drivers, members);
                })
                .toList();
    }

    /**
     * Returns the states other than a flow's source that its rate grows with. A factor such as the whole population
     * does not count.
     */
    private Set<String> drivers(Term rate, String source) {
        List<Set<String>> factors = factors(rate).stream()
                .map(this::states)
                .filter(own -> !own.isEmpty() && !own.contains(source))
                .toList();
        return factors.stream()
                .filter(own -> factors.stream().noneMatch(other -> own.size() > other.size() && own.containsAll(other)))
                .flatMap(Set::stream)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /**
     * Returns the factors of a product. For a sum of products, returns the common factors and then the remaining sum,
     * so βSI + βSA gives β, S and I + A.
     */
    private static List<Term> factors(Term rate) {
        if (rate.is("*") || rate.is("/"))
            return growingParts(rate).stream()
                    .flatMap(part -> factors(part).stream())
                    .toList();
        if (!rate.is("+")) return List.of(rate);
        List<List<Term>> terms =
                rate.arguments().stream().map(Infection::factors).toList();
        List<Term> shared = terms.get(0).stream()
                .filter(factor -> terms.stream().allMatch(term -> term.contains(factor)))
                .toList();
        Term rest = Term.apply(
                "+",
                terms.stream()
                        .map(term -> Term.apply(
                                "*",
                                term.stream()
                                        .filter(factor -> !shared.contains(factor))
                                        .toList()))
                        .toList());
        return Stream.concat(shared.stream(), Stream.of(rest)).toList();
    }

    private Set<String> states(Term factor) {
        Set<String> found = new LinkedHashSet<>();
        if (factor.is(Term.NAME) && symbols.get(factor.id()).isState) found.add(factor.id());
        growingParts(factor).forEach(part -> found.addAll(states(part)));
        return found;
    }

    private static List<Term> growingParts(Term rate) {
        return switch (rate.op()) {
            case "+", "*", "min", "max", "sqrt", "abs", "tanh" -> rate.arguments();
            case "/", "^" -> rate.arguments().subList(0, 1);
            case "if" -> rate.arguments().subList(1, 3);
            // The probability 1 − exp(−x) grows with x.
            case "-" ->
                rate.argument(0).equals(Term.ONE) && rate.argument(1).is("exp")
                        ? List.of(rate.argument(1)
                                .argument(0)
                                .map(node -> node.is(Term.NEGATE) ? node.argument(0) : node))
                        : rate.arguments().subList(0, 1);
            default -> List.of();
        };
    }

    private static boolean vanishes(Term rate, Set<String> empty) {
        if (rate.is(Term.NAME) || rate.is(Term.NUMBER)) return empty.contains(rate.id()) || rate.equals(Term.ZERO);
        List<Term> parts = growingParts(rate);
        return (rate.is("*") || rate.is("min"))
                ? parts.stream().anyMatch(part -> vanishes(part, empty))
                : !parts.isEmpty() && parts.stream().allMatch(part -> vanishes(part, empty));
    }
}
