package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.episcope.generator.algebra.Calculus;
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

/**
 * The continuous signals that an observer other than a filter follows. A sampled output is the line between its samples,
 * and a count is its uniform rate over the period. For {@code measure y from cases}, the counted flow is taken at that
 * rate, and copies of the compartments between it and y, the shadows, are integrated beside the observer.
 */
final class Measurements {
    final List<Output> outputs;

    /** Each output as a function of the states; for a count, its rate. */
    final List<Expr> functions;

    /** Each output's measured signal, in terms of the shadows. */
    final List<Expr> signals = new ArrayList<>();

    /** The positions of the states that have a shadow, and the shadows' variables. */
    final List<Integer> shadowed;

    final List<Expr> shadows;

    private final Draft draft;
    private final ObserverSpec spec;
    private final Map<Expr, Expr> toShadows;
    private final List<Counted> counted = new ArrayList<>();

    /** A flow's rate in the model, a placeholder for it, and the rate that its count gives. */
    record Counted(Expr rate, Expr placeholder, Expr given, Expr uniform) {}

    Measurements(Draft draft, ObserverSpec spec) {
        this.draft = draft;
        this.spec = spec;
        CheckedModel model = draft.model;
        outputs = spec.measures().stream().map(ObserverSpec.Measure::output).toList();
        functions = spec.measures().stream().map(this::function).toList();
        spec.measures().stream()
                .filter(ObserverSpec.Measure::isRebuilt)
                .forEach(measure -> counted.add(counted(measure)));
        Memo<Expr> cut = Walk.replacing(Walk.pairs(
                counted.stream().map(Counted::rate).toList(),
                counted.stream().map(Counted::placeholder).toList()));
        List<Expr> rates = cut.applyAll(model.rates());
        List<Expr> rebuilt = spec.measures().stream()
                .filter(ObserverSpec.Measure::isRebuilt)
                .map(measure -> multipleOfFlow(measure)
                        .orElse(cut.apply(measure.output().value())))
                .toList();
        shadowed = Influence.on(rebuilt, draft.states, rates);
        shadows = shadowed.stream()
                .map(i -> draft.graph.variable(Role.AUXILIARY, "rebuilt " + draft.stateNames.get(i)))
                .toList();
        toShadows = Walk.pairs(shadowed.stream().map(draft.states::get).toList(), shadows);
        toShadows.putAll(Walk.pairs(
                counted.stream().map(Counted::rate).toList(),
                counted.stream().map(Counted::placeholder).toList()));
        Memo<Expr> uniform = Walk.replacing(Walk.pairs(
                counted.stream().map(Counted::placeholder).toList(),
                counted.stream().map(Counted::uniform).toList()));
        int next = 0;
        for (ObserverSpec.Measure measure : spec.measures()) {
            if (measure.isRebuilt()) checkFeeds(measure, counted.get(next), rebuilt.get(next), rates);
            Expr signal = measure.isRebuilt()
                    ? uniform.apply(Walk.replacing(toShadows).apply(rebuilt.get(next++)))
                    : draft.line(measure.source().name());
            signals.add(draft.graph.label(
                    measure.isRebuilt() ? Terms.ratio(signal, draft.graph.one()) : signal,
                    measure.output().name()));
        }
        draft.table("shadowed", shadowed);
        draft.table(
                "rebuilt",
                spec.measures().stream()
                        .filter(ObserverSpec.Measure::isRebuilt)
                        .map(measure -> measure.output().name())
                        .toList());
        draft.positions(
                "rebuiltOutputs", outputs.size(), j -> spec.measures().get(j).isRebuilt());
    }

    /** Returns each output that is read as a function of the states; for a count, its rate. */
    List<Expr> reported() {
        return draft.outputs.stream()
                .map(output -> Influence.asRate(draft.model, output))
                .toList();
    }

    /** Adds the kernels that the observers of points share. */
    void writePointKernels(List<Expr> variables) {
        Kernel.Results ends = new Kernel.Results();
        for (int j = 0; j < outputs.size(); j++) {
            Expr value = draft.resolve(reported().get(j));
            ends.add(draft.outputNames().get(j), value).add(draft.outputNames().get(j), value);
        }
        draft.kernel("Reported", draft.states, ends);
        draft.kernel("Signals", variables, new Kernel.Results().addAll("%s", names(), draft.resolve(signals)));
        draft.kernel(
                "Derived",
                draft.states,
                new Kernel.Results().addAll("%s", draft.derivedNames(), draft.resolve(draft.derivedValues())));
    }

    List<String> names() {
        return outputs.stream().map(Output::name).toList();
    }

    /** Returns 1 while an output has data, and 0 otherwise. */
    Expr given(int output) {
        return draft.given(spec.measures().get(output).source().name());
    }

    /** Returns the shadows' rates, given what to take for a counted flow. */
    List<Expr> shadowRates(Function<Counted, Expr> flow) {
        Memo<Expr> fill = Walk.replacing(Walk.pairs(
                counted.stream().map(Counted::placeholder).toList(),
                counted.stream().map(flow).toList()));
        return shadowed.stream()
                .map(draft.model.rates()::get)
                .map(Walk.replacing(toShadows))
                .map(fill)
                .toList();
    }

    /** Returns the shadows' rates for an observer of points: without a count, the flow is that of its own states. */
    List<Expr> shadowRates() {
        return draft.resolve(shadowRates(flow -> flow.given().ifPositive(flow.uniform(), flow.rate())));
    }

    List<Counted> counted() {
        return counted;
    }

    private Expr function(ObserverSpec.Measure measure) {
        Output output = measure.output();
        if (output.isCount()) {
            List<Expr> counts = Walk.variables(List.of(output.value()), Role.COUNT);
            Expr withoutCases = Walk.replacing(
                            Walk.pairs(counts, Collections.nCopies(counts.size(), draft.graph.zero())))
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
        return Influence.asRate(draft.model, output);
    }

    private static boolean varies(Expr weight) {
        return weight.uses(Role.COUNT) || weight.uses(Role.STATE);
    }

    private Counted counted(ObserverSpec.Measure measure) {
        Output source = measure.source();
        for (Flow flow : draft.model.flows()) {
            Expr weight = flow.name().isEmpty() ? source.value() : Terms.ratio(source.value(), flow.count());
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
                    draft.graph.variable(Role.AUXILIARY, "counted " + flow.name()),
                    draft.given(source.name()),
                    draft.line(source.name()).over(weight));
        }
        throw new Refusal(
                Code.REBUILD,
                measure.position(),
                "`" + source.name() + "` is not a multiple of the count of one flow that depends on the states",
                "write it as, for instance, `rho * count(infection)`, or read it with an `ekf`");
    }

    /** Recognises an output that is the flow itself, however its product is ordered. */
    private Optional<Expr> multipleOfFlow(ObserverSpec.Measure measure) {
        return counted.stream()
                .filter(flow -> flow.given().equals(draft.given(measure.source().name())))
                .map(flow -> Terms.ratio(measure.output().value(), flow.rate()).times(flow.placeholder()))
                .filter(value -> !value.uses(Role.STATE))
                .findFirst();
    }

    private void checkFeeds(ObserverSpec.Measure measure, Counted flow, Expr value, List<Expr> rates) {
        Memo<Boolean> usesFlow = Walk.containing(Set.of(flow.placeholder()));
        if (!usesFlow.apply(value)
                && Influence.on(List.of(value), draft.states, rates).stream()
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
