package org.episcope.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.episcope.runtime.Description;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Model;
import org.episcope.runtime.Simulation;

/**
 * A simulated true trajectory, with the noise-free output values that an observer would read. Row 0 is the initial
 * state, where counts are missing. The trajectory ends early if the solution leaves the ranges or ceases to exist.
 */
record Truth(double spacing, List<double[]> states, List<double[]> derived, List<double[]> values) {
    static Truth of(Model model, Description reader, double spacing, int rows) {
        return of(model, reader, spacing, rows, row -> {});
    }

    /** Simulates a trajectory, and calls {@code beforeRow} before each row is computed, including row 0. */
    static Truth of(Model model, Description reader, double spacing, int rows, IntConsumer beforeRow) {
        List<String> names = model.description().states();
        int[] outputs = reader.outputs().stream()
                .mapToInt(model.description().outputs()::indexOf)
                .toArray();
        double[] low = names.stream().mapToDouble(model::minimum).toArray();
        double[] high = names.stream().mapToDouble(model::maximum).toArray();
        Truth truth = new Truth(spacing, new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        beforeRow.accept(0);
        Simulation simulation = model.simulate(0);
        for (int row = 0; row <= rows; row++) {
            try {
                if (row > 0) beforeRow.accept(row);
                simulation.advance(row * spacing);
            } catch (EstimationException ended) {
                break;
            }
            double[] state = IntStream.range(0, low.length)
                    .mapToDouble(simulation::state)
                    .toArray();
            double[] values =
                    Arrays.stream(outputs).mapToDouble(simulation::output).toArray();
            boolean valid = IntStream.range(0, low.length).allMatch(i -> state[i] >= low[i] && state[i] <= high[i])
                    && IntStream.range(0, values.length)
                            .allMatch(j -> Double.isFinite(values[j]) && (values[j] >= 0 || !reader.isCount(j)));
            if (!valid) break;
            for (int j = 0; row == 0 && j < values.length; j++) values[j] = reader.isCount(j) ? Double.NaN : values[j];
            truth.states.add(state);
            truth.derived.add(IntStream.range(0, reader.derived().size())
                    .mapToDouble(simulation::derived)
                    .toArray());
            truth.values.add(values);
        }
        return truth;
    }

    int size() {
        return states.size();
    }

    double time(int row) {
        return row * spacing;
    }

    /** Returns the largest magnitude that each state reaches, but at least a millionth of the largest of any state. */
    double[] scales() {
        double[] scales = IntStream.range(0, states.get(0).length)
                .mapToDouble(i -> states.stream()
                        .mapToDouble(state -> Math.abs(state[i]))
                        .max()
                        .orElse(0))
                .toArray();
        double least = 1e-6 * Arrays.stream(scales).max().orElse(0) + 1e-200;
        return Arrays.stream(scales).map(scale -> Math.max(scale, least)).toArray();
    }
}
