package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Flow;

/** Makes the flows that carry an {@link Integrand} into a delay or a count. */
final class Feeds {
    private final Context context;
    private final Memo<Expr> byRates;
    private final Set<Expr> jumps;

    /** Takes the flows and jumps that an integrand may refer to. */
    Feeds(Context context, List<Flow> flows, List<Flow> jumps) {
        this.context = context;
        this.jumps = jumps.stream().map(Flow::count).collect(Collectors.toSet());
        Map<Expr, Expr> rates = new HashMap<>();
        for (List<Flow> moves : List.of(flows, jumps)) moves.forEach(flow -> rates.put(flow.count(), flow.rate()));
        byRates = Walk.replacing(rates);
    }

    /**
     * Returns a {@link Flow.Echo} for each flow or jump in the integrand, and a deterministic flow for the integrand's
     * remainder.
     */
    List<Flow> into(String name, int target, Integrand integrand) {
        List<Flow> feeds = new ArrayList<>();
        integrand.weights().forEach((count, written) -> {
            Expr weight = withRates(written, integrand);
            feeds.add(new Flow(
                    name, -1, target, weight.times(byRates.apply(count)), new Flow.Echo(count.name(), weight)));
        });
        if (!integrand.rest().is(0))
            feeds.add(new Flow(name, -1, target, withRates(integrand.rest(), integrand), new Flow.Smooth()));
        return feeds;
    }

    private Expr withRates(Expr value, Integrand whole) {
        if (Walk.variables(List.of(value), Role.COUNT).stream().noneMatch(jumps::contains)) return byRates.apply(value);
        return context.error(
                Code.ARGUMENTS,
                whole.position(),
                "a jump has no rate, so here it can only be added, or multiplied by a weight",
                "take the function of its count, outside `count`");
    }
}
