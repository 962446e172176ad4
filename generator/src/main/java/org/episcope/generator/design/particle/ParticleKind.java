package org.episcope.generator.design.particle;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.episcope.generator.design.Design;
import org.episcope.generator.design.FilterVariables;
import org.episcope.generator.design.ObserverKind;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.model.BlockSyntax;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Setting;
import org.episcope.runtime.internal.particle.AbstractParticleFilter;

/** The kind {@code particle}. */
public final class ParticleKind {
    static final Setting PARTICLES = Setting.optional("particles", Setting.Rule.POSITIVE);
    static final Setting SEED = Setting.optional("seed", Setting.Rule.NOT_NEGATIVE);

    public static final ObserverKind PARTICLE = new ObserverKind(
            new BlockSyntax(
                    "particle",
                    List.of(BlockSyntax.Clause.TRACK, BlockSyntax.Clause.DIFFUSION),
                    List.of(PARTICLES, SEED, FilterVariables.ENVIRONMENTAL)),
            (builder, spec, diagnostics) -> new ParticleDesign(builder, spec, ParticleDesign.Purpose.FILTER),
            AbstractParticleFilter.class,
            "ParticleProperties",
            "It has no gains: it weighs its particles by each row.");

    private ParticleKind() {}

    /**
     * Returns the design of a stochastic simulation: a filter with one particle, all the outputs, and demographic noise
     * but no environmental noise.
     */
    public static Optional<Design> simulation(CheckedModel model, Diagnostics diagnostics) {
        Graph graph = model.graph();
        ObserverSpec spec = new ObserverSpec(
                model.position(),
                "Stochastic",
                PARTICLE.syntax(),
                List.of(),
                model.outputs().stream()
                        .map(output -> new ObserverSpec.Measure(output.position(), output, output))
                        .toList(),
                Map.of(PARTICLES, graph.one(), FilterVariables.ENVIRONMENTAL, graph.zero()),
                Map.of(),
                Map.of(),
                Map.of(),
                null,
                List.of(),
                List.of(),
                List.of());
        return PARTICLE.design(
                model,
                spec,
                (builder, own, unused) -> new ParticleDesign(builder, own, ParticleDesign.Purpose.SIMULATION),
                diagnostics);
    }
}
