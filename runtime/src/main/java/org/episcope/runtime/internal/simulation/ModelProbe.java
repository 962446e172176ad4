package org.episcope.runtime.internal.simulation;

import org.episcope.runtime.Configurable;
import org.episcope.runtime.Model;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.ModelLayout;

/** Lets tests simulate uncertain signals at other than their nominal values. Production code never calls it. */
public final class ModelProbe {
    private ModelProbe() {}

    /** Returns the layout of a generated model or observer. */
    public static ModelLayout layout(Configurable generated) {
        return ((ClassLayout) generated.description().expanded()).model;
    }

    /**
     * Varies an uncertain signal linearly over a simulation's next step. The values {@code from} and {@code to} are
     * relative: 0 is the signal's lower bound and 1 is its upper bound.
     */
    public static void steer(Model model, int signal, double from, double to, double duration) {
        int line = model.description().inputs().size() + layout(model).outputs().size() + signal;
        ((AbstractModel) model).lines().draw(line, from, to, duration);
    }
}
