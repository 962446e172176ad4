package org.episcope.generator.design;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Jump;
import org.episcope.generator.model.ObserverSpec;

/**
 * The effect of the jumps that occur at one instant, in terms of the states just before it. No jump moves a negative
 * amount, and together the jumps take no more from a compartment than it contains.
 */
public final class JumpEffects {
    /** The new value of each state that a jump touches, by its position. */
    public final SortedMap<Integer, Expr> states = new TreeMap<>();

    /**
     * The amount that each jump moves, by its position among the flows. This includes the jump's echoes, which are
     * weighted copies of it that feed a delay or a count.
     */
    public final SortedMap<Integer, Expr> moved = new TreeMap<>();

    private final DesignBuilder builder;
    private final Graph graph;
    private final Map<Jump, Expr> isDue = new LinkedHashMap<>();

    public JumpEffects(DesignBuilder builder) {
        this.builder = builder;
        graph = builder.graph;
        List<Jump> jumps = builder.model.jumps();
        List<Expr> due = builder.field("jumpIsDue", Lists.tabulate(jumps.size(), j -> "jump " + (j + 1) + " is due"));
        for (int j = 0; j < jumps.size(); j++) isDue.put(jumps.get(j), due.get(j));
        jumps.stream()
                .collect(Collectors.groupingBy(jump -> flowOf(jump).source(), TreeMap::new, Collectors.toList()))
                .forEach(this::take);
        if (!jumps.isEmpty()) addEchoes();
        moved.forEach((f, amount) -> {
            int target = builder.model.flows().get(f).target();
            if (target >= 0) states.put(target, valueOf(target).plus(amount));
        });
    }

    private void addEchoes() {
        builder.model.echoes().forEach((followed, echoes) -> {
            Expr amount = moved.get(followed);
            if (amount != null)
                echoes.forEach(f -> moved.put(f, builder.model.weightOf(f).times(amount)));
        });
    }

    private Flow flowOf(Jump jump) {
        return builder.model.flows().get(jump.flow());
    }

    private Expr valueOf(int state) {
        return states.getOrDefault(state, builder.states.get(state));
    }

    private Expr ifDue(Jump jump, Expr amount) {
        Expr positive = builder.signs.neverNegative(amount) ? amount : amount.max(graph.zero());
        return Objects.requireNonNull(isDue.get(jump)).ifPositive(positive, graph.zero());
    }

    private void take(int source, List<Jump> jumps) {
        if (source < 0 || !builder.signs.neverNegative(builder.states.get(source))) {
            jumps.forEach(jump -> moved.put(jump.flow(), ifDue(jump, jump.amount())));
            if (source >= 0) {
                states.put(
                        source,
                        valueOf(source)
                                .minus(graph.sum(jumps.stream()
                                        .map(jump -> ifDue(jump, jump.amount()))
                                        .toList())));
            }
            return;
        }
        Expr held = builder.states.get(source);
        // If every jump takes a fraction of the source, the result is written as a factor times the source. The source
        // then occurs only once, so an interval observer can bound the result without overestimating it.
        Memo<Boolean> usesSource = Walk.containing(Set.of(held));
        boolean areShares = jumps.stream().noneMatch(jump -> usesSource.apply(Terms.ratio(jump.amount(), held)));
        Expr whole = areShares ? graph.one() : held.max(graph.zero());
        List<Expr> wanted = jumps.stream()
                .map(jump -> ifDue(jump, areShares ? Terms.ratio(jump.amount(), held) : jump.amount()))
                .toList();
        Expr total = graph.sum(wanted);
        for (int j = 0; j < jumps.size(); j++) {
            Expr part = wanted.get(j);
            Expr taken = jumps.size() == 1
                    ? part.min(whole)
                    : part.times(whole.over(total.max(whole).max(graph.constant(Double.MIN_NORMAL))));
            moved.put(jumps.get(j).flow(), areShares ? taken.times(held) : taken);
        }
        Expr left = whole.minus(total).max(graph.zero());
        states.put(source, areShares ? left.times(held) : held.minus(total).max(graph.zero()));
    }

    /**
     * Refuses the model if {@code isBarred} accepts one of its jumps, or an echo of one. The reason tells the user why
     * this kind of observer cannot handle the jump.
     */
    public static void refuse(DesignBuilder builder, ObserverSpec spec, Predicate<Flow> isBarred, String reason) {
        Map<Integer, List<Integer>> echoes = builder.model.echoes();
        for (Jump jump : builder.model.jumps()) {
            Flow flow = builder.model.flows().get(jump.flow());
            if (!isBarred.test(flow)
                    && echoes.getOrDefault(jump.flow(), List.of()).stream()
                            .map(builder.model.flows()::get)
                            .noneMatch(isBarred)) continue;
            throw new Refusal(
                    Code.WRONG_CLASS,
                    jump.position(),
                    "observer `" + spec.name() + "` of kind `" + spec.kind().word() + "` cannot take "
                            + (flow.name().isEmpty() ? "this jump" : "jump `" + flow.name() + "`") + ": " + reason,
                    "use an `ekf`, or write the move as a short flow, such as `if(abs(t - day) < 0.5, rate, 0) * S`");
        }
    }
}
