package org.episcope.runtime.internal.particle;

import org.episcope.runtime.ParticleFilter;

/** Shows tests a filter's particles. The product never calls it. */
public final class ParticleProbe {
    private ParticleProbe() {}

    /** Returns the columns end to end, as {@link ParticleLayout} orders them; none before the first row. */
    public static double[] columns(ParticleFilter filter) {
        return ((AbstractParticleFilter) filter).pack();
    }

    /** Returns the layout. */
    public static ParticleLayout layout(ParticleFilter filter) {
        return ((AbstractParticleFilter) filter).own;
    }
}
