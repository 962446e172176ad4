package org.episcope.runtime.internal.interval;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.SparseMatrix;

/**
 * Narrows the bounds on quantities, during a period and at its end, by bounding the amount that each transfer moved.
 */
final class FlowBalance {
    private final Pieces pieces;
    private final LinearTerms terms;
    private final SparseMatrix changes;
    private final int states;
    private final int variables;

    /** For each transfer, bounds on the net amount that it moved, and upper bounds on the amount in each direction. */
    private final double[] least;

    private final double[] most;
    private final double[] forwards;
    private final double[] backwards;

    FlowBalance(Pieces pieces, CountLayout layout, int states) {
        this.pieces = pieces;
        this.states = states;
        variables = states + layout.counterOutputs().size();
        int transfers = layout.terms().size() == 0
                ? 0
                : layout.terms().rows().get(layout.terms().size() - 1) + 1;
        terms = new LinearTerms(layout.terms(), transfers, variables);
        changes = new SparseMatrix(layout.changes(), variables + layout.sums().size());
        Arrays.setAll(changes.values, k -> layout.multiples().get(k));
        least = new double[transfers];
        most = new double[transfers];
        forwards = new double[transfers];
        backwards = new double[transfers];
    }

    /** Narrows {@code tube}, the bounds throughout the period, and {@code end}, the bounds at its end. */
    void narrow(Region start, Region tube, Region end) {
        integrate(tube);
        for (int counter = states; counter < variables; counter++) limitByCounter(counter, start, end);
        for (int q = 0; q < start.low.length; q++) {
            double low = 0;
            double high = 0;
            double rise = 0;
            double fall = 0;
            for (int k = changes.start[q]; k < changes.start[q + 1]; k++) {
                double multiple = changes.values[k];
                int transfer = changes.column[k];
                low += multiple * (multiple > 0 ? least : most)[transfer];
                high += multiple * (multiple > 0 ? most : least)[transfer];
                rise += Math.abs(multiple) * (multiple > 0 ? forwards : backwards)[transfer];
                fall += Math.abs(multiple) * (multiple > 0 ? backwards : forwards)[transfer];
            }
            narrow(end, q, start, low, high);
            narrow(tube, q, start, -fall, rise);
            narrow(tube, q, end, -rise, fall);
        }
        end.reconcile();
        tube.reconcile();
    }

    private static void narrow(Region region, int quantity, Region from, double low, double high) {
        double least = from.low[quantity] + low - 1e-10 * (Math.abs(from.low[quantity]) + Math.abs(low));
        double most = from.high[quantity] + high + 1e-10 * (Math.abs(from.high[quantity]) + Math.abs(high));
        double limit = Math.sqrt(Pieces.HUGE);
        region.narrow(
                quantity, Math.abs(least) < limit ? least : Double.NaN, Math.abs(most) < limit ? most : Double.NaN);
    }

    private void integrate(Region tube) {
        for (int transfer = 0; transfer < least.length; transfer++) {
            least[transfer] = 0;
            most[transfer] = 0;
            forwards[transfer] = 0;
            backwards[transfer] = 0;
            for (int piece = 0; piece < pieces.count; piece++) {
                double low = pieces.length(piece) * terms.least(transfer, pieces.least[piece], tube, -1);
                double high = pieces.length(piece) * terms.most(transfer, pieces.most[piece], tube, -1);
                least[transfer] += low;
                most[transfer] += high;
                forwards[transfer] += Math.max(0, high);
                backwards[transfer] += Math.max(0, -low);
            }
        }
    }

    /** A counted flow never runs backwards, so it moved no more than its counter gained. */
    private void limitByCounter(int counter, Region start, Region end) {
        for (int k = changes.start[counter]; k < changes.start[counter + 1]; k++) {
            int transfer = changes.column[k];
            double gained = (end.high[counter] - start.low[counter]) / changes.values[k];
            boolean isAlone = changes.start[counter + 1] == changes.start[counter] + 1;
            least[transfer] = Math.max(
                    least[transfer],
                    isAlone ? Math.max(0, end.low[counter] - start.high[counter]) / changes.values[k] : 0);
            most[transfer] = Math.min(most[transfer], gained);
            forwards[transfer] = Math.min(forwards[transfer], gained);
            backwards[transfer] = 0;
        }
    }
}
