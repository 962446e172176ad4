package org.episcope.estimation.run;

import java.util.ArrayList;
import java.util.List;
import org.episcope.estimation.Suspect;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.BayesianFilter;

/** Gathers the values that a filter found suspect, and says what became of them. */
final class SuspectValues {
    /** The last rows look incomplete if the last few are all this far under their prediction, in half-widths of the band. */
    private static final double LOW = 0.5;

    private final BayesianFilter filter;
    private final RunResult result;
    private final List<String> outputs;

    /** For each output, its values in the rows of the result. */
    private final List<List<Value>> values;

    private record Value(int row, boolean isLow, boolean isSuspect, double weight) {}

    SuspectValues(BayesianFilter filter, RunResult result) {
        this.filter = filter;
        this.result = result;
        outputs = filter.description().outputs();
        values = outputs.stream().<List<Value>>map(unused -> new ArrayList<>()).toList();
    }

    /** Takes note of the row just added. Of the ordinary values, only one that ends a run of suspects is kept. */
    void recordRow(Step step) {
        for (int j = 0; j < outputs.size(); j++) {
            List<Value> own = values.get(j);
            boolean followsSuspect = !own.isEmpty() && own.get(own.size() - 1).isSuspect();
            if (Double.isNaN(step.values()[j]) || !(filter.isSuspect(j) || followsSuspect)) continue;
            own.add(new Value(
                    result.rows().size() - 1,
                    step.values()[j] < filter.predicted(j),
                    filter.isSuspect(j),
                    filter.weight(j)));
        }
    }

    void addToResult() {
        for (int j = 0; j < outputs.size(); j++) {
            List<Value> own = values.get(j);
            List<String> setAside = new ArrayList<>();
            List<String> changes = new ArrayList<>();
            for (int from = 0, to; from < own.size(); from = to) {
                to = from + 1;
                if (!own.get(from).isSuspect()) continue;
                while (to < own.size()
                        && own.get(to).isSuspect()
                        && own.get(to).isLow() == own.get(from).isLow()) to++;
                List<Value> run = own.subList(from, to);
                boolean isBorneOut = run.size() > 1 && run.get(run.size() - 1).weight() > 0.5;
                for (Value value : run) {
                    result.addSuspect(new Suspect(value.row(), outputs.get(j), value.weight(), isBorneOut));
                    if (!isBorneOut) setAside.add(describe(j, value.row()));
                }
                if (isBorneOut) changes.add(describe(j, run.get(0).row()));
            }
            warn(j, setAside, changes);
            warnOfIncompleteEnd(j);
        }
    }

    private String describe(int output, int row) {
        double[] cells = result.rows().get(row);
        int column = result.columns().output(output);
        return (result.axis().isDated() ? "" : "time ") + result.label(row) + " (" + Decimals.text(cells[column])
                + ", expected " + Decimals.text(Decimals.round(cells[column + 1], 3)) + ")";
    }

    private void warn(int output, List<String> setAside, List<String> changes) {
        String name = "`" + outputs.get(output) + "`";
        if (!setAside.isEmpty()) {
            result.warn(
                    name + " is suspect in " + Text.count(setAside.size(), "row") + ": " + Text.list(setAside, 12)
                            + ". A value so far from its prediction counts for little until the next rows bear it out. If it is a holiday, a backlog or a slip, correct it or leave the cell empty");
        }
        if (!changes.isEmpty()) {
            result.warn(
                    name + " changes suddenly at " + Text.list(changes, 12)
                            + ". The next rows bore that out, so it is taken as a real change in the number infected. If reporting changed, or a measure began, put that in the model");
        }
    }

    /** Reports that arrive late leave a tail of values ever further below their predictions. */
    private void warnOfIncompleteEnd(int output) {
        if (!filter.description().isCount(output)) return;
        int column = result.columns().output(output);
        int first = -1;
        int count = 0;
        boolean anySuspect = false;
        for (int row = result.rows().size() - 1; row >= 0; row--) {
            double[] cells = result.rows().get(row);
            if (Double.isNaN(cells[column])) continue;
            if (!(cells[column] < cells[column + 1] - LOW * (cells[column + 1] - cells[column + 2]))) break;
            int at = row;
            anySuspect |= values.get(output).stream().anyMatch(value -> value.row() == at && value.isSuspect());
            first = row;
            count++;
        }
        if (count < 2 || !anySuspect) return;
        result.warn(
                "the last " + count + " values of `" + outputs.get(output) + "`, from "
                        + (result.axis().isDated() ? "" : "time ") + result.label(first)
                        + ", are all far too low, and may be incomplete. If reports still arrive for them, leave them out with --last, or give the model a `delay`");
    }
}
