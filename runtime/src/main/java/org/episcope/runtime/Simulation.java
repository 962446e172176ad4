package org.episcope.runtime;

/** One solution of a model's equations, moved forward on request. */
public interface Simulation {
    /** Advances to a later time. Counts then cover the period since the previous call. */
    void advance(double time);

    /** Returns the names of its model. */
    default Description description() {
        throw Names.notGenerated(this);
    }

    /** Returns the time reached. */
    double time();

    /** Returns a state's value. */
    double state(int state);

    /** Returns a derived value. */
    double derived(int derived);

    /** Returns an output's value without noise. */
    double output(int output);

    /** Returns the distribution of an output's noise. */
    Noise noise(int output);

    /**
     * Returns the present value of the noise's argument: a standard deviation, a dispersion or a number of trials, else
     * 0.
     */
    double noiseArgument(int output);

    /**
     * Returns the second argument of the noise, or 0 if there is none. It is the sum of the two shape parameters of a
     * beta-binomial, or the amount that one case adds to a negative binomial value.
     */
    default double noisePrecision(int output) {
        return 0;
    }

    /** Same as {@link #state(int)}, for the state with the given name. */
    default double state(String name) {
        return state(Names.find("state", description().states(), name));
    }

    /** Same as {@link #derived(int)}, for the derived value with the given name. */
    default double derived(String name) {
        return derived(Names.find("derived value", description().derived(), name));
    }

    /** Same as {@link #output(int)}, for the output with the given name. */
    default double output(String name) {
        return output(Names.find("output", description().outputs(), name));
    }
}
