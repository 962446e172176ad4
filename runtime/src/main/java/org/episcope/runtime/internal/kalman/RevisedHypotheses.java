package org.episcope.runtime.internal.kalman;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.episcope.runtime.internal.observer.Surprises;

/**
 * Computes the smoothed probability of each hypothesis about each value, given the later rows too. It records which
 * components each component's weight came from, and propagates the final weights backwards along that ancestry (Kim
 * 1994).
 */
final class RevisedHypotheses implements Surprises, Mixture.Listener {
    private final Mixture mixture;

    /** The operations of the backward pass, latest first. */
    private final Deque<Runnable> tape = new ArrayDeque<>();

    /** The posterior probability of each component, given all rows, at the current point of the backward pass. */
    private final Map<Component, Double> masses = new HashMap<>();

    private final Map<Place, double[]> probabilities = new LinkedHashMap<>();

    private record Place(double time, int output) {}

    RevisedHypotheses(Mixture mixture) {
        this.mixture = mixture;
        mixture.listener = this;
    }

    @Override
    public void inherited(Component heir, Component from, double share) {
        tape.push(() -> {
            double mass = masses.getOrDefault(heir, 0.0);
            masses.put(heir, (1 - share) * mass);
            masses.merge(from, share * mass, Double::sum);
        });
    }

    @Override
    public void explained(Component component, Reading reading, Hypothesis hypothesis) {
        double[] own = probabilities.computeIfAbsent(
                new Place(reading.time, reading.output), unused -> new double[Hypothesis.COUNT]);
        tape.push(() -> own[hypothesis.slot] += masses.getOrDefault(component, 0.0));
    }

    @Override
    public List<Surprise> finish() {
        mixture.listener = null;
        for (Component component : mixture.components) masses.put(component, component.weight());
        while (!tape.isEmpty()) tape.pop().run();
        List<Surprise> surprises = new ArrayList<>();
        probabilities.forEach((place, own) -> surprises.add(new Surprise(
                place.time(),
                place.output(),
                own[Hypothesis.BAD_REPORT.slot],
                own[Hypothesis.SIZE_CHANGE.slot],
                own[Hypothesis.PARAMETER_CHANGE.slot])));
        return surprises;
    }
}
