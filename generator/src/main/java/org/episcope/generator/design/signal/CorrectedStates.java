package org.episcope.generator.design.signal;

import java.util.List;
import java.util.stream.IntStream;
import org.episcope.generator.algebra.Observability;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.JumpEffects;
import org.episcope.generator.design.Refusal;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.ObserverSpec;

/**
 * The states that a high-gain or Luenberger observer corrects, which are those that can affect a measured output. The
 * others are called carried, and are simulated from the model without correction.
 */
public record CorrectedStates(
        List<Integer> positions, List<Expr> variables, List<String> names, List<Integer> carried) {
    private static final int MOST = 64;

    public static CorrectedStates of(DesignBuilder builder, ObserverSpec spec, Measurements measurements) {
        JumpEffects.refuse(builder, spec, flow -> true, "it follows continuous signals");
        List<Integer> positions = Influence.on(measurements.functions, builder.states, builder.model.rates());
        if (positions.isEmpty()) {
            throw new Refusal(
                    Code.UNOBSERVABLE,
                    spec.position(),
                    "the outputs of observer `" + spec.name() + "` depend on no state",
                    "");
        }
        if (positions.size() > MOST) {
            throw new Refusal(
                    Code.TOO_LARGE,
                    spec.position(),
                    "an observer of kind `" + spec.kind().word() + "` can correct " + MOST + " states at most",
                    "an `ekf` takes more");
        }
        return new CorrectedStates(
                positions,
                positions.stream().map(builder.states::get).toList(),
                positions.stream().map(builder.stateNames::get).toList(),
                IntStream.range(0, builder.states.size())
                        .filter(i -> !positions.contains(i))
                        .boxed()
                        .toList());
    }

    /**
     * Refuses the observer unless all corrected states are observable, and warns of any states that are not corrected.
     */
    public void require(Observability seen, DesignBuilder builder, ObserverSpec spec, Diagnostics diagnostics) {
        if (!seen.isComplete()) {
            throw new Refusal(
                    Code.UNOBSERVABLE,
                    spec.position(),
                    "observer `" + spec.name() + "` cannot observe "
                            + Diagnostics.quote(
                                    seen.hidden().stream().map(names::get).toList()) + " from "
                            + Diagnostics.quote(spec.measures().stream()
                                    .map(measure -> measure.output().name())
                                    .toList()),
                    "measure one of them too, or use an `ekf`, which falls back on its initial estimate for unobservable states");
        }
        if (!carried.isEmpty()) {
            diagnostics.warning(
                    Code.NOT_CORRECTED,
                    spec.position(),
                    Diagnostics.quote(carried.stream()
                                    .map(builder.stateNames::get)
                                    .toList())
                            + " cannot affect the outputs of observer `" + spec.name()
                            + "`, so it is simulated from the model and never corrected",
                    "");
        }
    }
}
