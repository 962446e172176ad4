package org.episcope.runtime.internal.particle;

import org.episcope.runtime.ParticleFilter;

/** Exposes a filter's particles to tests. Production code never calls it. */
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
