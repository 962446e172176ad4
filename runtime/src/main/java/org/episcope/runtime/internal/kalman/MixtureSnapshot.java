package org.episcope.runtime.internal.kalman;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import org.episcope.runtime.internal.snapshot.SnapshotStore;

/**
 * The section {@code mixture} of a snapshot, which formats 1 and 2 lack. It has the components' weights, now and before
 * the last row, and what is known of each output's last value. Then follow the arrays of those components that are in
 * use, but for the ordinary one's moments and prediction, which have older sections of their own.
 */
final class MixtureSnapshot {
    /** Format 2 has these many numbers for each output in its section {@code reports}. */
    private static final int FORMER_FIELDS = 8;

    /** Their offsets of the number of ordinary values so far, and of the weight that the last value had. */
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

    /** Has a store roll the mixture back, write it and read it. */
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

    /** An earlier format's single Gaussian becomes the ordinary component of a filter that is under way. */
    private void read(double[] section) {
        rest();
        if (section.length == 0) return;
        DoubleBuffer values = DoubleBuffer.wrap(section);
        head.forEach(values::get);
        body().forEach(values::get);
    }

    /** Format 2 gave a suspect value less weight, and the part that it withheld is the probability of a bad report. */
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
