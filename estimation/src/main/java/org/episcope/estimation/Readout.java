package org.episcope.estimation;

import java.util.ArrayList;
import java.util.List;
import org.episcope.runtime.BoundedObserver;
import org.episcope.runtime.Description;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Observer;

/** The columns of a result, and how an observer fills them. */
final class Readout {
    private Readout() {}

    static boolean hasBounds(Description description) {
        return description.kind().equals("ekf") || description.kind().equals("interval");
    }

    static List<String> columns(Description description) {
        List<String> columns = new ArrayList<>();
        for (String name : description.estimates()) {
            columns.addAll(hasBounds(description) ? List.of(name, name + "_lower", name + "_upper") : List.of(name));
        }
        columns.addAll(description.rebuilt());
for (String name : description.outputs()) {
            columns.add(name);
            if (description.kind().equals("ekf"))
                columns.addAll(List.of(name + "_predicted", name + "_predicted_lower", name + "_predicted_upper"));
        }
        return columns;
    }

    static double[] row(Observer observer, double[] values, int width) {
        double[] row = new double[width];
        int at = 0;
        for (int i = 0, count = observer.description().estimates().size(); i < count; i++) {
            row[at++] = observer.estimate(i);
            if (observer instanceof BoundedObserver bounded) {
                row[at++] = bounded.lower(i);
                row[at++] = bounded.upper(i);
            }
        }
        for (int i = 0, count = observer.description().rebuilt().size(); i < count; i++) row[at++] = observer.rebuilt(i);
for (int j = 0; j < values.length; j++) {
            row[at++] = values[j];
            if (observer instanceof KalmanFilter filter) {
                row[at++] = filter.predicted(j);
                row[at++] = filter.predictedLower(j);
                row[at++] = filter.predictedUpper(j);
            }
        }
        return row;
    }
}
