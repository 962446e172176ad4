package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import java.util.List;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.Reports;
import org.episcope.runtime.internal.numerics.SparseMatrix;
import org.episcope.runtime.internal.numerics.SparsePattern;

/** A filter's outputs, their Jacobian and the arguments of their noise, at the point where they were last evaluated. */
final class Outputs {
    final int count;
    final Noise[] noises;
    final double[] values;
    final double[] arguments;
    final double[] precisions;
    final SparseMatrix sensitivity;

    private final Kernels kernels;
    private final List<String> names;

    /** The time and the point of the last evaluation. Several steps of an update ask for the same one. */
    private double time = Double.NaN;

    private final double[] point;

    Outputs(
            Kernels kernels,
            List<String> names,
            List<Noise> noises,
            double[] precisions,
            SparsePattern pattern,
            int variables) {
        this.kernels = kernels;
        this.names = names;
        this.precisions = precisions;
        this.noises = noises.toArray(Noise[]::new);
        count = names.size();
        values = new double[count];
        arguments = new double[count];
        sensitivity = new SparseMatrix(pattern, count);
        point = new double[variables];
    }

    /** Drops the last evaluation, since the parameters or the inputs may have changed. */
    void forget() {
        time = Double.NaN;
    }

    /** Evaluates at the variables that the array begins with. */
    void evaluate(double t, double[] variables) {
        boolean isSame = t == time;
        for (int i = 0; i < point.length && isSame; i++) isSame = point[i] == variables[i];
        if (isSame) return;
        time = t;
        System.arraycopy(variables, 0, point, 0, point.length);
        kernels.measurement(t, point, values, arguments, sensitivity.values);
        for (int j = 0; j < count; j++) {
            arguments[j] = Reports.argument(noises[j], arguments[j]);
            double unit = unit(j);
            if (unit == 1) continue;
            values[j] /= unit;
            for (int k = sensitivity.start[j]; k < sensitivity.start[j + 1]; k++) sensitivity.values[k] /= unit;
        }
    }

    /** Returns the amount that one case adds to an output. Inside the filter, outputs are in numbers of cases. */
    double unit(int output) {
        return Reports.unit(noises[output], precisions[output]);
    }

    /** Returns an output at another point, by linear extrapolation from the last evaluation. */
    double extrapolate(int output, double[] variables) {
        double value = values[output];
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            int i = sensitivity.column[k];
            value += sensitivity.values[k] * (variables[i] - point[i]);
        }
        return value;
    }

    /** Fills in the gradient of an output with respect to all variables. */
    void gradient(int output, double[] gradient) {
        Arrays.fill(gradient, 0);
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++)
            gradient[sensitivity.column[k]] = sensitivity.values[k];
    }

    /** Fills in a reading's noise from the last evaluation, and throws if the value's likelihood is undefined. */
    void describe(Reading reading) {
        int output = reading.output;
        double argument = arguments[output];
        reading.noise = noises[output];
        reading.argument = argument;
        reading.precision = precisions[output];
        if (!Double.isFinite(values[output] + argument)
                || argument < 0
                || (reading.noise == Noise.NEGBIN && argument == 0)) {
            throw new EstimationException(
                    reading.time,
                    "at t = " + Maths.show(reading.time) + " output `" + names.get(output) + "` is predicted as "
                            + Maths.show(values[output]) + ", with " + Maths.show(argument)
                            + " as the argument of its noise. Check both expressions for a division by 0 or a negative value");
        }
        if (Reports.hasTrials(reading.noise)
                && (reading.isCensored() ? reading.low : reading.value) > argument * (1 + 1e-9)) {
            throw new IllegalArgumentException("`" + names.get(output) + "` is " + Maths.show(reading.value)
                    + ", but its sample has only " + Maths.show(argument) + " trials");
        }
    }
}
