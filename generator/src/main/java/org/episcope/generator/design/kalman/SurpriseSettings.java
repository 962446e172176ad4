package org.episcope.generator.design.kalman;

import java.util.Map;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.Refusal;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.model.Tracking;
import org.episcope.runtime.internal.kalman.KalmanLayout;

/**
 * A filter's prior probabilities that a value is a bad report (an outlier), and that it follows a sudden real change.
 *
 * @param isTextbook whether this is a textbook Kalman filter: all reporting noise is normal, and the outputs depend on
 *     no infected compartment
 */
record SurpriseSettings(Expr outliers, Expr breaks, boolean isTextbook) {
    /**
     * Reads the two settings. Both default to 0 in a textbook filter. They also default to 0 in a filter without
     * process noise, whose likelihood is then that of a deterministic model.
     */
    static SurpriseSettings of(ObserverSpec spec, Expr noiseLevel, boolean isTextbook) {
        Graph graph = noiseLevel.graph();
        Expr isOn = isTextbook ? graph.zero() : noiseLevel.ifPositive(graph.one(), graph.zero());
        Expr drift =
                graph.sum(spec.tracked().values().stream().map(Tracking::drift).toList());
        Expr drifts = drift.usesOnly(Role.PARAMETER) ? drift.ifPositive(graph.one(), graph.zero()) : graph.one();
        Expr breaks = drifts.times(KalmanLayout.DEFAULT_PARAMETER_CHANGE).plus(KalmanLayout.DEFAULT_SIZE_CHANGE);
        return new SurpriseSettings(
                spec.setting(KalmanKind.OUTLIERS, isOn.times(KalmanLayout.DEFAULT_OUTLIERS)),
                spec.setting(KalmanKind.BREAKS, isOn.times(breaks)),
                isTextbook);
    }

    Expr total() {
        return outliers.plus(breaks);
    }

    /**
     * Returns the log prior probability that a value is ordinary: neither an outlier nor the result of a sudden change.
     */
    Expr logOrdinary() {
        return total().negate().plus(1).apply(Op.LOG);
    }

    /**
     * Returns the squared standardized innovation up to which a value is accepted as ordinary, without considering an
     * outlier or a sudden change.
     */
    Expr gate() {
        Expr odds = total().negate().plus(1).times(KalmanLayout.GATE_ODDS).over(total().plus(1e-300));
        return total().ifPositive(odds.apply(Op.LOG).times(2), total().graph().constant(1e300));
    }

    /** Requires {@code outliers} and {@code breaks} to add up to less than 1. */
    void requireProbabilities(DesignBuilder builder, ObserverSpec spec) {
        if (!spec.settings().containsKey(KalmanKind.OUTLIERS)
                && !spec.settings().containsKey(KalmanKind.BREAKS)) return;
        Requirement requirement = new Requirement(
                spec.position(),
                total().negate().plus(1 - 1e-9),
                "`outliers` and `breaks` are probabilities, and must add up to less than 1");
        builder.requirements.add(requirement);
        if (!(builder.model.valuesAt(spec.parameters(), Map.of()).apply(requirement.margin()) >= 0))
            throw new Refusal(
                    Code.OUT_OF_RANGE, spec.position(), requirement.message(), "write one in a hundred as 0.01");
    }
}
