package org.episcope.generator;

import java.util.List;
import java.util.Optional;
import org.episcope.generator.design.Design;
import org.episcope.generator.design.ObserverKind;
import org.episcope.generator.design.highgain.HighGainKind;
import org.episcope.generator.design.interval.IntervalKind;
import org.episcope.generator.design.kalman.KalmanKind;
import org.episcope.generator.design.luenberger.LuenbergerKind;
import org.episcope.generator.design.particle.ParticleKind;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.model.BlockSyntax;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.ObserverSpec;

/** The registry of the kinds of observer. Outside its own packages, a new kind needs to be added only here. */
final class Kinds {
    private static final List<ObserverKind> ALL = List.of(
            KalmanKind.EKF,
            ParticleKind.PARTICLE,
            HighGainKind.HIGH_GAIN,
            HighGainKind.HIGH_GAIN_EKF,
            LuenbergerKind.LUENBERGER,
            IntervalKind.INTERVAL);

    private Kinds() {}

    /**
     * Returns the syntax of each kind's observer block. The first kind is the default for a model that declares no
     * observer.
     */
    static List<BlockSyntax> syntax() {
        return ALL.stream().map(ObserverKind::syntax).toList();
    }

    /** Returns the design of the class that simulates a model stochastically, with integer numbers of individuals. */
    static Optional<Design> stochastic(CheckedModel model, Diagnostics diagnostics) {
        return ParticleKind.simulation(model, diagnostics);
    }

    static ObserverKind of(ObserverSpec spec) {
        return ALL.stream()
                .filter(kind -> kind.syntax().equals(spec.kind()))
                .findFirst()
                .orElseThrow();
    }
}
