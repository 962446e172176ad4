package org.episcope.generator.design;

import java.util.List;
import java.util.stream.IntStream;
import org.episcope.generator.algebra.Observability;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.ObserverSpec;

/** The states that an observer of points corrects: those from which a change reaches an output. The rest are carried along. */
record Corrected(List<Integer> positions, List<Expr> variables, List<String> names, List<Integer> carried) {
    private static final int MOST = 64;

    static Corrected of(Draft draft, ObserverSpec spec, Measurements measurements) {
        List<Integer> positions = Influence.on(measurements.functions, draft.states, draft.model.rates());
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
        Corrected corrected = new Corrected(
                positions,
                positions.stream().map(draft.states::get).toList(),
                positions.stream().map(draft.stateNames::get).toList(),
                IntStream.range(0, draft.states.size())
                        .filter(i -> !positions.contains(i))
                        .boxed()
                        .toList());
        draft.table("corrected", positions);
        draft.table("carried", corrected.carried);
        return corrected;
    }

    /** Refuses unless all can be seen; then it notes the chains, and says which states are not corrected. */
    void require(Observability seen, Draft draft, ObserverSpec spec, Diagnostics diagnostics, String remedy) {
        if (!seen.isComplete()) {
            throw new Refusal(
                    Code.UNOBSERVABLE,
                    spec.position(),
                    "observer `" + spec.name() + "` cannot tell "
                            + Diagnostics.quote(
                                    seen.hidden().stream().map(names::get).toList()) + " from "
                            + Diagnostics.quote(spec.measures().stream()
                                    .map(measure -> measure.output().name())
                                    .toList()),
                    remedy);
        }
        draft.table("indices", seen.indices());
        if (!carried.isEmpty()) {
            diagnostics.warning(
                    Code.NOT_CORRECTED,
                    spec.position(),
                    Diagnostics.quote(
                                    carried.stream().map(draft.stateNames::get).toList())
                            + " cannot affect the outputs of observer `" + spec.name()
                            + "`: carried along on the model, and not corrected",
                    "");
        }
    }
}
