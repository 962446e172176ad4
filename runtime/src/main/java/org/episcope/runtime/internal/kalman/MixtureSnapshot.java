package org.episcope.runtime.internal.kalman;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import org.episcope.runtime.internal.snapshot.SnapshotStore;

/**
 * The section {@code mixture} of a snapshot, which formats 1 and 2 lack. It begins with the components' weights, now
 * and before the last row, and the probabilities of the hypotheses about each output's last value. The arrays of the
 * components in use follow, except the ordinary component's moments and prediction, which have their own sections.
 */
final class MixtureSnapshot {
    /** The number of fields for each output in the section {@code reports} of format 2. */
    private static final int FORMER_FIELDS = 8;

    /** The offsets, among those fields, of the number of ordinary values so far and of the last value's weight. */
    private static final int FORMER_ROWS = 0;

    private static final int FORMER_WEIGHT = 7;

    private final Mixture mixture;
    private final OutputPredictions predictions;
    private final List<double[]> head = new ArrayList<>();

    private MixtureSnapshot(Mixture mixture, OutputPredictions predictions) {
        this.mixture = mixture;
        this.predictions = predictions;
        for (Component component : mixture.components) head.add(component.logWeight);
        head.addAll(List.of(predictions.weights, mixture.isSeen, mixture.badProbability, mixture.surpriseProbability));
    }

    /** Registers the mixture with a store, for rollback and for writing and reading snapshots. */
    static void register(SnapshotStore store, Mixture mixture, OutputPredictions predictions) {
        MixtureSnapshot section = new MixtureSnapshot(mixture, predictions);
        List<double[]> arrays = new ArrayList<>(section.head);
        for (Component component : mixture.components) {
            arrays.add(component.lastWasBad);
            if (component == mixture.ordinary()) continue;
            arrays.add(component.belief.moments);
            arrays.add(predictions.moments[component.hypothesis.slot]);
        }
        store.seldomChanging(arrays, () -> mixture.isAtRest() && predictions.isSingle(), section::rest);
        store.added("mixture", section::write, section::read);
        store.former("reports", section::readFormerReports);
    }

    private void rest() {
        mixture.rest();
        predictions.keepOrdinaryAlone();
    }

    /** Returns the arrays that the weights say are in use. */
    private List<double[]> body() {
        List<double[]> arrays = new ArrayList<>();
        for (Component component : mixture.components) {
            if (component.isAlive()) arrays.add(component.lastWasBad);
            if (component == mixture.ordinary()) continue;
            if (component.isAlive()) arrays.add(component.belief.moments);
            int slot = component.hypothesis.slot;
            if (predictions.weights[slot] > 0) arrays.add(predictions.moments[slot]);
        }
        return arrays;
    }

    private double[] write() {
        List<double[]> arrays = new ArrayList<>(head);
        arrays.addAll(body());
        int length = 0;
        for (double[] array : arrays) length += array.length;
        DoubleBuffer values = DoubleBuffer.allocate(length);
        arrays.forEach(values::put);
        return values.array();
    }

    /**
     * Reads the section. If it is absent, as in formats 1 and 2, the snapshot's single Gaussian becomes the ordinary
     * component of a running filter.
     */
    private void read(double[] section) {
        rest();
        if (section.length == 0) return;
        DoubleBuffer values = DoubleBuffer.wrap(section);
        head.forEach(values::get);
        body().forEach(values::get);
    }

    /**
     * Reads format 2, which stores a weight for each last value. One minus that weight is taken as the probability of a
     * bad report.
     */
    private void readFormerReports(double[] reports) {
        for (int j = 0; j < mixture.isSeen.length && reports.length == FORMER_FIELDS * mixture.isSeen.length; j++) {
            double bad = 1 - reports[FORMER_FIELDS * j + FORMER_WEIGHT];
            mixture.isSeen[j] = reports[FORMER_FIELDS * j + FORMER_ROWS] > 0 ? 1 : 0;
            mixture.ordinary().lastWasBad[j] = bad;
            mixture.badProbability[j] = bad;
            mixture.surpriseProbability[j] = bad;
        }
    }
}
