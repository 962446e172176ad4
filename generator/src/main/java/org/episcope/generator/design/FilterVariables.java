package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostic;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Jump;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Setting;
import org.episcope.generator.model.Total;
import org.episcope.generator.model.Tracking;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.model.TimeLayout;

/**
 * The state vector of a filter: the model's states, then the tracked parameters, then a counter (an accumulator) for
 * each flow that an output or a derived value counts.
 */
public final class FilterVariables {
    public static final Setting ENVIRONMENTAL = Setting.optional("environmental", Setting.Rule.NOISE_LEVEL);

    /** The default {@code environmental}, for time in days. */
    private static final double DAILY_ENVIRONMENTAL = 0.1;

    public final List<TrackedParameter> tracked;
    public final List<Counter> counters = new ArrayList<>();
    public final List<Expr> variables;

    /** Replaces each tracked parameter in an expression by the filter's estimate of it. */
    public final Memo<Expr> tracking;

    private final DesignBuilder builder;
    private final CheckedModel model;
    private final ObserverSpec spec;
    private final Set<Integer> delayStates = new HashSet<>();

    /**
     * An accumulator of the amount that a flow has moved in the reporting period of one output. For a counter that the
     * derived values use, {@code output} is the number of outputs.
     */
    public record Counter(int output, Flow flow, Expr variable) {}

    public FilterVariables(DesignBuilder builder, ObserverSpec spec) {
        this.builder = builder;
        this.spec = spec;
        model = builder.model;
        model.delays().forEach(delay -> delayStates.addAll(delay.states()));
        Map<Expr, Quantity> parameters = Walk.pairs(Quantity.variables(builder.parameters), builder.parameters);
        tracked = spec.tracked().entrySet().stream()
                .map(line -> TrackedParameter.of(
                        Objects.requireNonNull(parameters.get(line.getKey())), line.getValue(), builder.signs))
                .toList();
        for (int j = 0; j < builder.outputs.size(); j++) {
            Output output = builder.outputs.get(j);
            addCounters(j, output.name(), List.of(output.value(), output.argument()));
        }
        addCounters(builder.outputs.size(), "this row", builder.derivedValues());
        variables = Stream.of(
                        builder.states,
                        tracked.stream().map(TrackedParameter::held).toList(),
                        counters.stream().map(Counter::variable).toList())
                .flatMap(List::stream)
                .toList();
        tracking = new Memo<>((self, node) -> {
            Quantity parameter = parameters.get(node);
            return Walk.keepLabel(node, parameter == null ? node.map(self::apply) : valueOf(parameter, self));
        });
    }

    private void addCounters(int owner, String name, List<Expr> values) {
        Set<Expr> counted = Set.copyOf(Walk.variables(values, Role.COUNT));
        for (Flow flow : model.flows()) {
            if (counted.contains(flow.count()))
                counters.add(
                        new Counter(owner, flow, builder.graph.variable(Role.AUXILIARY, flow.name() + " in " + name)));
        }
    }

    /**
     * Returns a parameter in terms of the filter's variables. A parameter that is defined from a tracked one changes
     * with the estimate, unless the user has set it.
     */
    private Expr valueOf(Quantity parameter, Memo<Expr> self) {
        Tracking line = spec.tracked().get(parameter.variable());
        if (line != null)
            return TrackedParameter.of(parameter, line, builder.signs).value();
        Expr declared = self.apply(parameter.value());
        return declared.uses(Role.AUXILIARY)
                ? builder.isSet(parameter).ifPositive(parameter.variable(), declared)
                : parameter.variable();
    }

    /** Returns an expression of the model in terms of the variables, the parameters and the signals. */
    public Expr inVariables(Expr expression) {
        return tracking.apply(builder.resolve(expression));
    }

    /**
     * Returns a part of each output, such as its mean, in terms of the filter's variables and that output's counters.
     */
    public List<Expr> ofOutputs(Function<Output, Expr> part) {
        return Lists.tabulate(
                builder.outputs.size(), j -> withCounters(j).apply(inVariables(part.apply(builder.outputs.get(j)))));
    }

    /** Returns the derived values in terms of the filter's variables. */
    public List<Expr> derived() {
        return builder.derivedValues().stream()
                .map(this::inVariables)
                .map(withCounters(builder.outputs.size()))
                .toList();
    }

    private Memo<Expr> withCounters(int owner) {
        Map<Expr, Expr> own = new HashMap<>();
        counters.stream()
                .filter(counter -> counter.output() == owner)
                .forEach(counter -> own.put(counter.flow().count(), counter.variable()));
        return Walk.replacing(own);
    }

    /** Returns the environmental noise level of the flows that have no {@code environmental} line of their own. */
    public Expr environmental() {
        return spec.setting(
                ENVIRONMENTAL,
                builder.graph.constant(DAILY_ENVIRONMENTAL / Math.sqrt(TimeLayout.days(model.timeUnit()))));
    }

    /** Returns the environmental noise level of a flow. The flows inside a delay have no environmental noise. */
    public Expr environmental(Flow flow) {
        return flow.chance() instanceof Flow.Own own && !delayStates.contains(flow.source())
                ? spec.flowNoises().getOrDefault(own.line(), environmental())
                : builder.graph.zero();
    }

    /**
     * Refuses a model that a filter cannot use. The faults are an output without reporting noise, a tracked parameter
     * whose value is outside the domain of its log or logit scale, and a tracked parameter in a {@code total} or in the
     * second argument of an output's noise.
     */
    public void requireNoiseAndPositiveLogarithms() {
        List<Diagnostic> faults = new ArrayList<>();
        for (Output output : builder.outputs) {
            if (output.noise() != Noise.NONE) continue;
            faults.add(new Diagnostic(
                    true,
                    Code.NOISE,
                    output.position(),
                    "filter `" + spec.name() + "` measures `" + output.name() + "`, which states no noise",
                    "end the line with, for instance, `~ normal(1)`"));
        }
        Memo<Double> values = model.valuesAt(spec.parameters(), Map.of());
        for (TrackedParameter parameter : tracked) {
            parameter.requirement().ifPresent(requirement -> {
                builder.requirements.add(requirement);
                if (values.apply(requirement.margin()) >= 0) return;
                faults.add(new Diagnostic(
                        true,
                        Code.OUT_OF_RANGE,
                        requirement.position(),
                        requirement.message(),
                        parameter.line().isLogit() ? "" : "if it can be negative, add `in [-inf, inf]`"));
            });
        }
        for (Output output : builder.outputs) {
            if (!inVariables(output.precision()).uses(Role.AUXILIARY)) continue;
            faults.add(new Diagnostic(
                    true,
                    Code.NOISE,
                    output.position(),
                    "filter `" + spec.name() + "` tracks a parameter in the second argument of `"
                            + output.noise().name().toLowerCase(Locale.ROOT) + "`, which it cannot estimate",
                    "remove the `track` line, and give the parameter a prior"));
        }
        for (Total total : model.totals()) {
            if (!inVariables(total.value()).uses(Role.AUXILIARY)) continue;
            faults.add(new Diagnostic(
                    true,
                    Code.TOTAL,
                    total.position(),
                    "filter `" + spec.name() + "` tracks a parameter in this total, which must be known",
                    "remove the `total` line or the `track` line"));
        }
        if (!faults.isEmpty()) throw new Refusal(faults);
    }

    /** Refuses a jump whose time or period depends on a tracked parameter. */
    public void requireKnownJumpTimes() {
        for (Jump jump : model.jumps()) {
            if (!inVariables(jump.time().plus(jump.period())).uses(Role.AUXILIARY)) continue;
            throw new Refusal(
                    Code.DEPENDENCY,
                    jump.position(),
                    "filter `" + spec.name()
                            + "` tracks a parameter in the time of this jump, which it cannot estimate",
                    "remove the `track` line, and find the time with `episcope fit`");
        }
    }
}
