package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;
import org.episcope.estimation.jobs.oracle.Invention;
import org.episcope.estimation.jobs.oracle.Invention.Feature;
import org.hipparchus.distribution.discrete.BinomialDistribution;

/** Invents models that combine the language's features, and holds every solver and observer to one meaning of each. */
class FeaturePairsTest {
    private static final List<String> UNITS = List.copyOf(new TreeSet<>(Invention.DAYS.keySet()));

    /** A warning about the data may fire on the true model in one run of twenty. */
    private static final double FALSE_ALARMS = 0.05;

    private final Map<String, Integer> pairs = new TreeMap<>();
    private final List<String> faults = new ArrayList<>();
    private final List<String> alarms = new ArrayList<>();
    private final List<String> refusals = new ArrayList<>();
    private int models;

    /** Sets the number of models: {@code -Depiscope.models}, or 2,000 in the study. */
    static final class Tries implements AroundPropertyHook {
        @Override
        public PropertyExecutionResult aroundProperty(PropertyLifecycleContext context, PropertyExecutor property) {
            context.attributes()
                    .setTries(Integer.getInteger(
                            "episcope.models", System.getProperty("episcope.study") == null ? 5 : 2000));
            return property.execute();
        }
    }

    /** The first model in each unit of time has every feature, and the later ones have about half. */
    @AddLifecycleHook(Tries.class)
    @Property(seed = "25", shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
    void everyPartGivesAModelOneMeaning(@ForAll long drawn) throws IOException {
        long seed = drawn + 1_000_003L * models;
        Random random = new Random(seed);
        Set<Feature> features = EnumSet.allOf(Feature.class);
        features.removeIf(feature -> random.nextBoolean() && models >= UNITS.size());
        Invention model = new Invention(random.nextLong(), UNITS.get(models++ % UNITS.size()), features);
        model.used.forEach(a -> model.used.forEach(b -> pairs.merge(a + " with " + b, 1, Integer::sum)));
        Trial trial = new Trial(model, random, "model-" + models);
        faults.addAll(trial.faults());
        trial.falseAlarm().ifPresent(alarms::add);
        refusals.addAll(trial.refusals);
    }

    @AfterProperty
    void everyPairWasReachedAndNothingWasFound() {
        List<String> features = Stream.of(Feature.values()).map(Feature::name).toList();
        List<String> wanted = features.stream()
                .flatMap(a -> Stream.concat(features.stream().filter(b -> a.compareTo(b) < 0), UNITS.stream())
                        .map(b -> a + " with " + b))
                .toList();
        pairs.keySet().retainAll(wanted);
        System.out.printf(
                "%d models, %d refusals, %d false alarms %s%nPairs reached: %s%n",
                models, refusals.size(), alarms.size(), alarms, pairs);
        assertThat(faults).isEmpty();
        assertThat(pairs).containsOnlyKeys(wanted);
        assertThat(alarms)
                .hasSizeLessThanOrEqualTo(
                        new BinomialDistribution(models, FALSE_ALARMS).inverseCumulativeProbability(0.999));
    }
}
