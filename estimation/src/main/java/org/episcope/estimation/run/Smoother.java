package org.episcope.estimation.run;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.internal.CorrectionListener;
import org.episcope.runtime.internal.Inspection;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;

/**
 * The Rauch-Tung-Striebel smoother, in the adjoint form of Bryson and Frazier. It runs the filter's own linear steps
 * backwards, rescalings included, and inverts no covariance, which is singular wherever a total is known.
 */
final class Smoother implements CorrectionListener {
    private final KalmanFilter filter;
    private final int size;
    private final int[] rows;
    private final int[] columns;
    private final int[] counterOutputs;

    /** What to do on the way back, latest first. */
    private final Deque<Runnable> tape = new ArrayDeque<>();

    /** Later rows move an estimate by P·pull, and its covariance by −P·weight·P. */
    private RealVector pull;

    private RealMatrix weight;

    Smoother(KalmanFilter filter) {
        this.filter = filter;
        size = Inspection.table(filter, "populations").length;
        rows = Inspection.table(filter, "jacobianRows");
        columns = Inspection.table(filter, "jacobianColumns");
        counterOutputs = Inspection.table(filter, "counterOutputs");
        pull = new ArrayRealVector(size);
        weight = MatrixUtils.createRealMatrix(size, size);
    }

    /** Gives the filter a step; {@code reader} will be called when the filter holds that step's smoothed estimate. */
    void apply(Step step, Runnable reader) {
        double from = filter.time();
        double[] mean = Arrays.copyOf(Inspection.moments(filter), size);
        RealMatrix transition = MatrixUtils.createRealIdentityMatrix(size);
        int before = tape.size();
        tape.push(() -> through(transition));
        Inspection.listen(filter, this);
        try {
            step.apply(filter);
            if (step.time() > from) transition.setSubMatrix(transition(from, mean, step.time()), 0, 0);
        } catch (RuntimeException failure) {
            while (tape.size() > before) tape.pop();
            throw failure;
        } finally {
            Inspection.listen(filter, null);
        }
        rescaled(IntStream.range(0, size)
                .map(i -> i - size + counterOutputs.length)
                .mapToDouble(c -> c < 0 || step.open().contains(counterOutputs[c]) ? 1 : 0)
                .toArray());
        if (!step.isRow()) return;
        byte[] snapshot = filter.snapshot();
        tape.push(() -> {
            revise(snapshot);
            reader.run();
        });
    }

    /** Runs back over all steps, and leaves the filter as it was. */
    void finish() {
        byte[] end = filter.snapshot();
        while (!tape.isEmpty()) tape.pop().run();
        filter.restore(end);
    }

    private void revise(byte[] snapshot) {
        filter.restore(snapshot);
        double[] moments = Inspection.moments(filter);
        RealMatrix covariance = MatrixUtils.createRealMatrix(size, size);
        for (int i = 0, at = size; i < size; i++) {
            for (int j = i; j < size; j++, at++) {
                covariance.setEntry(i, j, moments[at]);
                covariance.setEntry(j, i, moments[at]);
            }
        }
        Inspection.revise(
                filter,
                covariance.operate(pull).toArray(),
                covariance
                        .subtract(covariance.multiply(weight).multiply(covariance))
                        .getData());
    }

    private void through(RealMatrix map) {
        pull = map.preMultiply(pull);
        weight = map.transposeMultiply(weight).multiply(map);
    }

    /** Goes back through the map I + a·bᵀ, in the time of a few outer products. */
    private void through(RealVector a, RealVector b) {
        RealVector along = weight.operate(a);
        pull = pull.add(b.mapMultiply(a.dotProduct(pull)));
        RealMatrix half = b.outerProduct(along.add(b.mapMultiply(a.dotProduct(along) / 2)));
        weight = weight.add(half).add(half.transpose());
    }

    @Override
    public void corrected(double[] row, double[] cross, double gain, double precision) {
        RealVector sensitivity = new ArrayRealVector(row);
        RealVector loss = new ArrayRealVector(cross).mapMultiply(-precision);
        tape.push(() -> {
            through(loss, sensitivity);
            pull = pull.add(sensitivity.mapMultiply(gain));
            weight = weight.add(sensitivity.outerProduct(sensitivity.mapMultiply(precision)));
        });
    }

    @Override
    public void combined(int variable, double[] weights) {
        RealVector unit = new ArrayRealVector(size);
        unit.setEntry(variable, 1);
        RealVector change = new ArrayRealVector(weights).subtract(unit);
        tape.push(() -> through(unit, change));
    }

    @Override
    public void rescaled(double[] factors) {
        RealVector scale = new ArrayRealVector(factors);
        tape.push(() -> {
            pull = pull.ebeMultiply(scale);
            for (int i = 0; i < size; i++)
                weight.setRowVector(i, weight.getRowVector(i).ebeMultiply(scale).mapMultiply(scale.getEntry(i)));
        });
    }

    /** Integrates Φ' = AΦ along the mean. */
    private double[][] transition(double from, double[] mean, double to) {
        double[] start = Arrays.copyOf(mean, size + size * size);
        double[] absolute = new double[start.length];
        double largest = Arrays.stream(mean).map(Math::abs).max().orElse(0) + 1e-100;
        double[] scales = Arrays.stream(mean)
                .map(value -> Math.abs(value) + 1e-4 * largest)
                .toArray();
        for (int i = 0; i < size; i++) {
            start[size + i * size + i] = 1;
            absolute[i] = 1e-14 * scales[i];
            for (int j = 0; j < size; j++) absolute[size + i * size + j] = 1e-12 * scales[i] / scales[j];
        }
        DormandPrince853Integrator integrator = new DormandPrince853Integrator(
                0,
                to - from,
                absolute,
                DoubleStream.generate(() -> 1e-10).limit(start.length).toArray());
        integrator.setInitialStepSize((to - from) / 2);
        integrator.setMaxEvaluations(20_000_000);
        try {
            double[] end = integrator
                    .integrate(new Variations(), new ODEState(from, start), to)
                    .getPrimaryState();
            return IntStream.range(0, size)
                    .mapToObj(i -> Arrays.copyOfRange(end, size + i * size, size + (i + 1) * size))
                    .toArray(double[][]::new);
        } catch (MathRuntimeException failure) {
            throw new EstimationException(
                    from,
                    "the smoother cannot follow the model from t = " + Decimals.text(from)
                            + ", where it is too stiff or undefined; run without smoothing");
        }
    }

    private final class Variations implements OrdinaryDifferentialEquation {
        @Override
        public int getDimension() {
            return size + size * size;
        }

        @Override
        public double[] computeDerivatives(double time, double[] y) {
            double[] linearized = Inspection.linearization(filter, time, y);
            double[] rates = new double[y.length];
            System.arraycopy(linearized, 0, rates, 0, size);
            for (int k = 0; k < rows.length; k++) {
                for (int j = 0; j < size; j++)
                    rates[size + rows[k] * size + j] += linearized[size + k] * y[size + columns[k] * size + j];
            }
            return rates;
        }
    }
}
