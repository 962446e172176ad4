package org.episcope.generator.design.signal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.design.CountFactors;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.Lists;
import org.episcope.generator.design.Refusal;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.runtime.internal.observer.RebuiltLayout;

/**
 * The continuous signals that a high-gain, Luenberger or interval observer follows.
 *
 * <p>A sampled output is interpolated linearly, and a count is spread evenly over its period. For
 * {@code measure y from cases}, y is reconstructed ("rebuilt") from the count: the counted flow is given that even
 * rate, and copies of the compartments between the flow and y are integrated along with the observer.
 */
public final class Measurements {
    public final List<Output> outputs;

    /** Each output as a function of the states; for a count, its rate. */
    public final List<Expr> functions;

    /** Each output's measured signal, in terms of the copies. */
    public final List<Expr> signals = new ArrayList<>();

    /** The same as {@link #signals}, but with each counted flow's placeholder in place of its measured rate. */
    public final List<Expr> signalsOfFlows = new ArrayList<>();

    /** The positions of the states that have a copy, and the copies' variables. */
    public final List<Integer> copiedStates;

    public final List<Expr> copies;

    /** The time-varying factors that multiply a count. {@link #rowFields} holds their values at the time of the row. */
    public final List<Expr> rowFactors;

    public final List<Expr> rowFields;

    /**
     * Rewrites a measured output so that it uses {@link #rowFields}, and so that weights inside {@code count} that
     * depend on no state are moved outside it.
     */
    private final Memo<Expr> asRead;

    private final DesignBuilder builder;
    private final ObserverSpec spec;
    private final Map<Expr, Expr> toCopies;
    private final Map<Output, Counted> bySource = new LinkedHashMap<>();
    private final List<Counted> counted = new ArrayList<>();

    /**
     * A flow whose rate is measured by a count.
     *
     * @param rate the flow's rate in the model
     * @param placeholder a variable that stands for that rate
     * @param given 1 while the count has data, and 0 otherwise
     * @param uniform the rate that the count implies when it is spread evenly over its period
     */
    public record Counted(Expr rate, Expr placeholder, Expr given, Expr uniform) {}

    public Measurements(DesignBuilder builder, ObserverSpec spec) {
        this.builder = builder;
        this.spec = spec;
        CheckedModel model = builder.model;
        outputs = spec.measures().stream().map(ObserverSpec.Measure::output).toList();
        Predicate<Expr> changes = CountFactors.test(builder);
        rowFactors = Walk.nodes(builder.outputs.stream().map(Output::value).toList()).stream()
                .filter(node -> node.uses(Role.COUNT))
                .flatMap(node -> node.arguments().stream())
                .filter(changes)
                .distinct()
                .toList();
        rowFields = builder.field(
                "leastRowFactors", Lists.tabulate(rowFactors.size(), k -> "factor " + (k + 1) + " at the row"));
        Map<Expr, Expr> replacements = Walk.pairs(rowFactors, rowFields);
        replacements.putAll(model.unweighted(weight -> !weight.uses(Role.STATE)));
        asRead = Walk.replacing(replacements);
        functions = spec.measures().stream().map(this::function).toList();
        for (ObserverSpec.Measure measure : spec.measures()) {
            if (!measure.isRebuilt() || bySource.containsKey(measure.source())) continue;
            Counted flow = counted(measure);
            counted.add(flow);
            bySource.put(measure.source(), flow);
        }
        Memo<Expr> cut = Walk.replacing(Walk.pairs(
                counted.stream().map(Counted::rate).toList(),
                counted.stream().map(Counted::placeholder).toList()));
        List<Expr> rates = cut.applyAll(model.rates());
        List<Expr> rebuilt = spec.measures().stream()
                .filter(ObserverSpec.Measure::isRebuilt)
                .map(measure -> multipleOfFlow(measure)
                        .orElse(cut.apply(measure.output().value())))
                .toList();
        copiedStates = Influence.on(rebuilt, builder.states, rates);
        copies = copiedStates.stream()
                .map(i -> builder.graph.variable(Role.AUXILIARY, "rebuilt " + builder.stateNames.get(i)))
                .toList();
        toCopies = Walk.pairs(copiedStates.stream().map(builder.states::get).toList(), copies);
        toCopies.putAll(Walk.pairs(
                counted.stream().map(Counted::rate).toList(),
                counted.stream().map(Counted::placeholder).toList()));
        Memo<Expr> uniform = Walk.replacing(Walk.pairs(
                counted.stream().map(Counted::placeholder).toList(),
                counted.stream().map(Counted::uniform).toList()));
        int next = 0;
        for (ObserverSpec.Measure measure : spec.measures()) {
            if (measure.isRebuilt())
                checkFeeds(measure, Objects.requireNonNull(bySource.get(measure.source())), rebuilt.get(next), rates);
            Expr ofFlows = measure.isRebuilt()
                    ? Walk.replacing(toCopies).apply(rebuilt.get(next++))
                    : builder.line(measure.source().name());
            signalsOfFlows.add(ofFlows);
            Expr signal = uniform.apply(ofFlows);
            signals.add(builder.graph.label(
                    measure.isRebuilt() ? Terms.ratio(signal, builder.graph.one()) : signal,
                    measure.output().name()));
        }
    }

    /** Returns the layout that tells the runtime which signals are reconstructed from counts. */
    public RebuiltLayout layout() {
        return layout(builder, spec, copiedStates, rowFactors.size());
    }

    /** Returns the layout of an observer's signals, given the states that it copies. */
    public static RebuiltLayout layout(
            DesignBuilder builder, ObserverSpec spec, List<Integer> copiedStates, int rowFactors) {
        List<ObserverSpec.Measure> measures = spec.measures();
        return new RebuiltLayout(
                measures.stream()
                        .map(measure -> builder.outputs.indexOf(measure.source()))
                        .toList(),
                Lists.positions(measures.size(), j -> measures.get(j).isRebuilt()),
                copiedStates,
                rowFactors);
    }

    /** Returns each output that is read as a function of the states; for a count, its rate. */
    public List<Expr> reported() {
        return builder.outputs.stream()
                .map(output -> Influence.asRate(builder.model, output))
                .toList();
    }

    /** Adds the kernels that the high-gain and Luenberger observers share. */
    public void writePointKernels(List<Expr> variables) {
        builder.kernel("computeOutputs")
                .reads("states", builder.states)
                .fills("outputs", builder.outputNames(), builder.resolve(reported()));
        builder.kernel("computeRowFactors")
                .fills(
                        "least",
                        Lists.tabulate(rowFields.size(), k -> rowFields.get(k).name()),
                        builder.resolve(rowFactors));
        builder.kernel("computeSignals")
                .reads("variables", variables)
                .fills("values", names(), builder.resolve(signals));
        builder.kernel("computeDerived")
                .reads("states", builder.states)
                .fills("derived", builder.derivedNames(), builder.resolve(builder.derivedValues()));
    }

    public List<String> names() {
        return outputs.stream().map(Output::name).toList();
    }

    /** Returns 1 while an output has data, and 0 otherwise. */
    public Expr given(int output) {
        return builder.given(spec.measures().get(output).source().name());
    }

    /** Returns the copies' rates of change, where {@code flow} gives the rate to use for each counted flow. */
    public List<Expr> copyRates(Function<Counted, Expr> flow) {
        Memo<Expr> fill = Walk.replacing(Walk.pairs(
                counted.stream().map(Counted::placeholder).toList(),
                counted.stream().map(flow).toList()));
        return copiedStates.stream()
                .map(builder.model.rates()::get)
                .map(Walk.replacing(toCopies))
                .map(fill)
                .toList();
    }

    /**
     * Returns the copies' rates of change for a high-gain or Luenberger observer. While a count is missing, the flow's
     * rate is computed from the observer's own estimate of the states.
     */
    public List<Expr> copyRates() {
        return builder.resolve(copyRates(flow -> flow.given().ifPositive(flow.uniform(), flow.rate())));
    }

    public List<Counted> counted() {
        return counted;
    }

    private Expr function(ObserverSpec.Measure measure) {
        Output output = measure.output();
        if (output.isCount()) {
            List<Expr> counts = Walk.variables(List.of(output.value()), Role.COUNT);
            Expr withoutCases = Walk.replacing(
                            Walk.pairs(counts, Collections.nCopies(counts.size(), builder.graph.zero())))
                    .apply(output.value());
            if (!withoutCases.is(0)
                    || Calculus.jacobian(List.of(output.value()), counts).get(0).values().stream()
                            .anyMatch(Measurements::varies)) {
                throw new Refusal(
                        Code.REBUILD,
                        measure.position(),
                        "`" + output.name() + "` is not a weighted sum of counted flows, so it gives no rate",
                        "an `ekf` can read it as it is");
            }
        }
        return Influence.asRate(builder.model, output.isCount() ? asRead.apply(output.value()) : output.value());
    }

    private static boolean varies(Expr weight) {
        return weight.uses(Role.COUNT) || weight.uses(Role.STATE);
    }

    private Counted counted(ObserverSpec.Measure measure) {
        Output source = measure.source();
        for (Flow flow : builder.model.flows()) {
            Expr weight =
                    flow.name().isEmpty() ? source.value() : Terms.ratio(asRead.apply(source.value()), flow.count());
            if (varies(weight) || !flow.rate().uses(Role.STATE)) continue;
            if (counted.stream().anyMatch(other -> other.rate().equals(flow.rate()))) {
                throw new Refusal(
                        Code.REBUILD,
                        measure.position(),
                        "flow `" + flow.name() + "` is already rebuilt from another count",
                        "");
            }
            return new Counted(
                    flow.rate(),
                    builder.graph.variable(Role.AUXILIARY, "counted " + flow.name()),
                    builder.given(source.name()),
                    builder.line(source.name()).over(weight));
        }
        throw new Refusal(
                Code.REBUILD,
                measure.position(),
                "`" + source.name() + "` is not a multiple of the count of one flow that depends on the states",
                "write it as, for instance, `rho * count(infection)`, or read it with an `ekf`");
    }

    /**
     * Recognises an output that is a multiple of the counted flow's rate, whatever the order of its factors, and
     * returns it in terms of the flow's placeholder.
     */
    private Optional<Expr> multipleOfFlow(ObserverSpec.Measure measure) {
        return counted.stream()
                .filter(flow ->
                        flow.given().equals(builder.given(measure.source().name())))
                .map(flow -> Terms.ratio(measure.output().value(), flow.rate()).times(flow.placeholder()))
                .filter(value -> !value.uses(Role.STATE))
                .findFirst();
    }

    private void checkFeeds(ObserverSpec.Measure measure, Counted flow, Expr value, List<Expr> rates) {
        Memo<Boolean> usesFlow = Walk.containing(Set.of(flow.placeholder()));
        if (!usesFlow.apply(value)
                && Influence.on(List.of(value), builder.states, rates).stream()
                        .map(rates::get)
                        .noneMatch(usesFlow::apply)) {
            throw new Refusal(
                    Code.REBUILD,
                    measure.position(),
                    "`" + measure.output().name() + "` does not follow from the flow that `"
                            + measure.source().name() + "` counts",
                    "measure the flow itself, or a compartment that it fills");
        }
    }
}
