package org.episcope.runtime.internal.simulation;

import org.episcope.runtime.Configurable;
import org.episcope.runtime.Model;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.ModelLayout;

/** Lets tests play a truth other than the nominal one. The product never calls it. */
public final class ModelProbe {
    private ModelProbe() {}

    /** Returns the layout of a generated model or observer. */
    public static ModelLayout layout(Configurable generated) {
        return ((ClassLayout) generated.description().expanded()).model;
    }

    /** Moves an uncertain signal over a simulation's next step, between places from 0, its lower bound, to 1, its upper. */
    public static void steer(Model model, int signal, double from, double to, double duration) {
        int line = model.description().inputs().size() + layout(model).outputs().size() + signal;
        ((AbstractModel) model).lines().draw(line, from, to, duration);
    }
}
