package org.episcope.runtime;

/** The equations of a model. Every method fills the caller's array, and matrices are stored row by row. The arrays
 * follow {@link Description#expanded()}. */
public interface Model extends Configurable {
    /** Computes the rate of change of each state. */
    void dynamics(double time, double[] state, double[] out);

    /** Computes the Jacobian of {@link #dynamics} with respect to the states. */
    void jacobian(double time, double[] state, double[] out);

    /** Computes the rate of each flow. */
    void flows(double time, double[] state, double[] out);

    /** Computes the outputs without noise; {@code moved} holds each flow's total over the reporting period. */
    void outputs(double time, double[] state, double[] moved, double[] out);

    /** Computes the Jacobian of {@link #outputs} with respect to the states, with {@code moved} held fixed. */
    void outputJacobian(double time, double[] state, double[] moved, double[] out);

    /** Computes the derived values. */
    void derived(double time, double[] state, double[] out);

    /** Starts a simulation from the starting values. It shares this model's parameters and inputs. */
    Simulation simulate(double start);
}
