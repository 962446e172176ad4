package org.episcope.generator;

import java.util.List;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.ObserverSpec;

/**
 * Which classes to generate.
 *
 * @param observer if {@code what} is {@code OBSERVER}, the observer's name, or the empty string for the model's first
 *     observer
 */
public record Selection(What what, String observer) {
    /** The model class and every observer. */
    public static final Selection ALL = new Selection(What.ALL, "");

    /** The model class alone. */
    public static final Selection MODEL = new Selection(What.MODEL, "");

    /**
     * The stochastic simulation, which is a particle filter with one particle that starts exactly at the initial
     * values.
     */
    public static final Selection STOCHASTIC = new Selection(What.STOCHASTIC, "");

    /** The kinds of selection. */
    public enum What {
        ALL,
        MODEL,
        OBSERVER,
        STOCHASTIC
    }

    /** Selects one observer alone. */
    public static Selection observer(String name) {
        return new Selection(What.OBSERVER, name);
    }

    List<ObserverSpec> observers(CheckedModel model, Diagnostics diagnostics) {
        if (what == What.MODEL) return List.of();
        if (what == What.ALL) return model.observers();
        List<ObserverSpec> chosen = model.observers().stream()
                .filter(spec -> observer.isEmpty() || spec.name().equals(observer))
                .limit(1)
                .toList();
        if (model.observers().isEmpty()) {
            diagnostics.error(
                    Code.NO_OUTPUT,
                    model.position(),
                    "the model has no output, so no observer can read data",
                    "declare an `output`");
        } else if (chosen.isEmpty()) {
            diagnostics.error(
                    Code.UNKNOWN_NAME,
                    model.position(),
                    "the model has no observer `" + observer + "`",
                    "it has "
                            + Diagnostics.quote(model.observers().stream()
                                    .map(ObserverSpec::name)
                                    .toList()));
        }
        return chosen;
    }
}
