package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Delay;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.syntax.Statement;

/** Expands each {@code delay} into a chain of states, with the flows into and along the chain. */
final class Delays {
    private final Context context;
    private final Graph graph;

    /** The delays, by the variable of their count. */
    private final Map<Expr, Chain> chains = new LinkedHashMap<>();

    private final Map<Expr, List<Flow>> inflows = new HashMap<>();

    /** One delay, with the position of its first state. */
    private record Chain(Element element, List<Expr> states, int first, Expr mean, Integrand value) {
        List<Integer> positions() {
            return IntStream.range(first, first + states.size()).boxed().toList();
        }
    }

    /** Reads the delays. Their states are numbered from {@code statesBefore}, after those of the compartments. */
    Delays(Scope scope, int statesBefore) {
        context = scope.context;
        graph = context.graph;
        int first = statesBefore;
        for (Element element : scope.elements(Statement.Sort.FLOW)) {
            if (!(element.declaration().clauses().line() instanceof Statement.Delay line)) continue;
            List<Expr> states = context.stages.ofDelay(element, line);
            states.forEach(state -> context.countElement(Statement.Sort.STATE, element.position()));
            String what = "the length of a delay";
            Expr mean = context.restrict(
                    scope.translator.value(line.mean(), element.bindings()),
                    line.mean().position(),
                    what,
                    Role.PARAMETER);
            scope.requirements.add(Requirement.positive(line.mean().position(), mean, what));
            Integrand value = Integrand.read(scope, line.value(), element.bindings(), "what is delayed");
            chains.put(context.stages.count(element), new Chain(element, states, first, mean, value));
            first += states.size();
        }
        for (Chain chain : chains.values()) {
            if (behind(chain).contains(chain))
                context.diagnostics.error(
                        Code.CYCLE,
                        chain.element().position(),
                        "`" + chain.element().name() + "` is a delay of itself");
        }
    }

    /** Returns the delays that occur in a delay's input, directly or through other delays. */
    private Set<Chain> behind(Chain chain) {
        Set<Chain> found = new HashSet<>();
        List<Chain> open = new ArrayList<>(List.of(chain));
        while (!open.isEmpty()) {
            Integrand value = open.remove(open.size() - 1).value();
            List<Expr> parts = Stream.of(
                            value.weights().keySet().stream(),
                            value.weights().values().stream(),
                            Stream.of(value.rest()))
                    .flatMap(stream -> stream)
                    .toList();
            for (Expr count : Walk.variables(parts, Role.COUNT)) {
                Chain earlier = chains.get(count);
                if (earlier != null && found.add(earlier)) open.add(earlier);
            }
        }
        return found;
    }

    private boolean anyUpstream(Chain chain, Predicate<Chain> test) {
        return test.test(chain) || behind(chain).stream().anyMatch(test);
    }

    private boolean holdsPeople(Chain chain) {
        return !anyUpstream(chain, other -> !other.value().isPlainSum());
    }

    /** Returns the states of all the delays, each with the range [0, inf]. */
    List<Quantity> states() {
        return chains.values().stream()
                .flatMap(chain -> chain.states().stream()
                        .map(state -> new Quantity(
                                chain.element().position(),
                                state,
                                graph.zero(),
                                graph.zero(),
                                graph.zero(),
                                graph.constant(Double.POSITIVE_INFINITY))))
                .toList();
    }

    /**
     * Returns the model's states, with the range widened to [-inf, inf] for the states of each delay whose input can be
     * negative.
     */
    List<Quantity> withSigns(List<Quantity> states, Predicate<Flow> mayBeNegative) {
        List<Quantity> signed = new ArrayList<>(states);
        for (Chain chain : chains.values()) {
            if (!anyUpstream(chain, other -> inflowsOf(other).stream().anyMatch(mayBeNegative))) continue;
            for (int i : chain.positions()) {
                Quantity state = states.get(i);
                signed.set(
                        i,
                        new Quantity(
                                state.position(),
                                state.variable(),
                                state.value(),
                                state.deviation(),
                                state.high().negate(),
                                state.high()));
            }
        }
        return signed;
    }

    /** Returns the flows from each state of a chain to the next. The last has the delay's name. */
    List<Flow> along() {
        List<Flow> flows = new ArrayList<>();
        for (Chain chain : chains.values()) {
            int size = chain.states().size();
            Flow.Chance chance = holdsPeople(chain) ? new Flow.Own("") : new Flow.Smooth();
            for (int k = 0; k < size; k++) {
                boolean isLast = k + 1 == size;
                flows.add(new Flow(
                        isLast ? chain.element().name() : "",
                        chain.first() + k,
                        isLast ? -1 : chain.first() + k + 1,
                        graph.constant(size)
                                .over(chain.mean())
                                .times(chain.states().get(k)),
                        chance));
            }
        }
        return flows;
    }

    /** Makes and returns the flows into the chains. */
    List<Flow> feed(Feeds feeds) {
        chains.forEach((count, chain) -> inflows.put(count, feeds.into("", chain.first(), chain.value())));
        return chains.values().stream()
                .flatMap(chain -> inflowsOf(chain).stream())
                .toList();
    }

    private List<Flow> inflowsOf(Chain chain) {
        return Objects.requireNonNull(inflows.get(context.stages.count(chain.element())));
    }

    /** Returns the delays, given all the model's flows. */
    List<Delay> list(List<Flow> flows) {
        Map<Expr, Integer> positions = new HashMap<>();
        for (int f = 0; f < flows.size() && !chains.isEmpty(); f++)
            positions.put(flows.get(f).count(), f);
        return chains.values().stream()
                .map(chain -> new Delay(
                        chain.positions(),
                        chain.value().weights().keySet().stream()
                                .filter(positions::containsKey)
                                .map(positions::get)
                                .toList(),
                        holdsPeople(chain),
                        graph.sum(inflowsOf(chain).stream().map(Flow::rate).toList())
                                .times(chain.mean()
                                        .over(graph.constant(chain.states().size())))))
                .toList();
    }
}
