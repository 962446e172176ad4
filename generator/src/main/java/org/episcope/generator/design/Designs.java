package org.episcope.generator.design;

import java.util.Optional;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Kind;
import org.episcope.generator.model.ObserverSpec;

/** The way into this stage. */
public final class Designs {
    private Designs() {}

    /** Returns the design of the model class. */
    public static Design ofModel(CheckedModel model) {
        return ModelDesign.of(model);
    }

    /** Returns an observer's design, or reports why the model does not admit it. */
    public static Optional<Design> ofObserver(CheckedModel model, ObserverSpec spec, Diagnostics diagnostics) {
        if (spec.measures().isEmpty()) {
            diagnostics.error(
                    Code.NO_OUTPUT,
                    spec.position(),
                    "observer `" + spec.name() + "` has nothing to measure",
                    "declare an `output`");
            return Optional.empty();
        }
        if (spec.kind() == Kind.EKF) return FilterDesign.of(model, spec, diagnostics);
        Draft draft = new Draft(model, spec);
        try {
            Measurements measurements = new Measurements(draft, spec);
            switch (spec.kind()) {
                case LUENBERGER -> new LuenbergerDesign(draft, spec, measurements, diagnostics).write();
                case INTERVAL -> new IntervalDesign(draft, spec, measurements, diagnostics).write();
                default -> new HighGainDesign(draft, spec, measurements, diagnostics).write();
            }
            return Optional.of(draft.finish());
        } catch (Refusal refusal) {
            refusal.report(diagnostics);
            return Optional.empty();
        }
    }
}
