package org.episcope.generator.design;

import java.util.Optional;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.runtime.internal.observer.AbstractObserver;

/** Derives the equations of one kind of observer for one model. */
public interface ObserverDesign {
    /** Starts a derivation. */
    interface Factory {
        ObserverDesign create(DesignBuilder builder, ObserverSpec spec, Diagnostics diagnostics);
    }

    /**
     * Adds the kernels to the builder, and returns the layout that the kind's base class takes.
     *
     * @throws Refusal if the model does not admit this kind
     */
    Record write();

    /** Returns the runtime's class that its observer extends, if that is not the usual one of its kind. */
    default Optional<Class<? extends AbstractObserver>> ownBase() {
        return Optional.empty();
    }

    /** Returns the observer's equations in the form that {@link FusedUpdate} takes, if they allow that fast path. */
    default Optional<FusedUpdate.Form> fusedForm() {
        return Optional.empty();
    }
}
