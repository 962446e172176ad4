package org.episcope.generator.design.particle;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.design.Design;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.FilterVariables;
import org.episcope.generator.design.JumpEffects;
import org.episcope.generator.design.KernelBuilder;
import org.episcope.generator.design.Lists;
import org.episcope.generator.design.ObserverDesign;
import org.episcope.generator.design.ObserverKind;
import org.episcope.generator.design.Refusal;
import org.episcope.generator.design.TrackedParameter;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.BlockSyntax;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Delay;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.Jump;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Populations;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.model.Setting;
import org.episcope.generator.model.Total;
import org.episcope.runtime.internal.model.TimeLayout;
import org.episcope.runtime.internal.particle.AbstractParticleFilter;
import org.episcope.runtime.internal.particle.ParticleLayout;

/** The kind {@code particle}. */
public final class ParticleKind {
    static final Setting PARTICLES = Setting.optional("particles", Setting.Rule.POSITIVE);
    static final Setting SEED = Setting.optional("seed", Setting.Rule.NOT_NEGATIVE);

    public static final ObserverKind PARTICLE = new ObserverKind(
            new BlockSyntax("particle", List.of(BlockSyntax.Clause.TRACK, BlockSyntax.Clause.DIFFUSION), List.of(PARTICLES, SEED, FilterVariables.ENVIRONMENTAL)),
            (builder, spec, diagnostics) -> new ParticleDesign(builder, spec, ParticleDesign.Purpose.FILTER),
            AbstractParticleFilter.class,
            "ParticleProperties",
            "It has no gains: it weighs its particles by each row.");

    private ParticleKind() {}

    /** Returns a filter of one particle that shows every output, with no noise but that of whole people. */
    public static Optional<Design> simulation(CheckedModel model, Diagnostics diagnostics) {
        Graph graph = model.graph();
        ObserverSpec spec = new ObserverSpec(
                model.position(),
                "Stochastic",
                PARTICLE.syntax(),
                List.of(),
                model.outputs().stream().map(output -> new ObserverSpec.Measure(output.position(), output, output)).toList(),
                Map.of(PARTICLES, graph.one(),  FilterVariables.ENVIRONMENTAL, graph.zero()),
                Map.of(),
                Map.of(),
                null,
                List.of(),
                List.of(),
                List.of());
        return PARTICLE.design(model, spec, (builder, own, unused) -> new ParticleDesign(builder, own, ParticleDesign.Purpose.SIMULATION), diagnostics);
    }
}
