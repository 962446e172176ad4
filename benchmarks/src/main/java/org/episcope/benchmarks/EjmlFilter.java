package org.episcope.benchmarks;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;

/**
 * The extended Kalman filter for {@link SeirEquations}, written with EJML's procedural API and preallocated matrices.
 * It corrects one output at a time, so it needs no linear solver.
 */
final class EjmlFilter extends Contender {
    private final SeirEquations equations;
    private final DMatrixRMaj mean;
    private final DMatrixRMaj covariance;
    private final DMatrixRMaj stageMean;
    private final DMatrixRMaj stageCovariance;
    private final DMatrixRMaj nextMean;
    private final DMatrixRMaj nextCovariance;
    private final DMatrixRMaj rates;
    private final DMatrixRMaj jacobian;
    private final DMatrixRMaj product;
    private final DMatrixRMaj spread;
    private double time;

    EjmlFilter(SeirEquations equations) {
        super(equations.rows(), 1);
        this.equations = equations;
        mean = new DMatrixRMaj(equations.firstMean());
        covariance = CommonOps_DDRM.diag(equations.firstVariances());
        stageMean = mean.createLike();
        nextMean = mean.createLike();
        rates = mean.createLike();
        stageCovariance = covariance.createLike();
        nextCovariance = covariance.createLike();
        jacobian = covariance.createLike();
        product = covariance.createLike();
        spread = covariance.createLike();
    }

    @Override
    double update(double to, double[] row) {
        double h = to - time;
        time = to;
        nextMean.setTo(mean);
        nextCovariance.setTo(covariance);
        for (int stage = 0; stage < 4; stage++) {
            equations.linearize((stage == 0 ? mean : stageMean).data, rates.data, jacobian.data);
            CommonOps_DDRM.mult(jacobian, stage == 0 ? covariance : stageCovariance, product);
            CommonOps_DDRM.transpose(product, spread);
            CommonOps_DDRM.addEquals(spread, product);
            for (int i = 0; i < equations.size; i++) spread.add(i, i, SeirEquations.PROCESS_VARIANCE);
            double weight = h / (stage == 0 || stage == 3 ? 6 : 3);
            CommonOps_DDRM.addEquals(nextMean, weight, rates);
            CommonOps_DDRM.addEquals(nextCovariance, weight, spread);
            if (stage < 3) {
                CommonOps_DDRM.add(mean, stage < 2 ? h / 2 : h, rates, stageMean);
                CommonOps_DDRM.add(covariance, stage < 2 ? h / 2 : h, spread, stageCovariance);
            }
        }
        mean.setTo(nextMean);
        covariance.setTo(nextCovariance);
        for (int j = 0; j < row.length; j++) {
            int measured = 2 * equations.groups + j;
            DMatrixRMaj cross = CommonOps_DDRM.extractColumn(covariance, measured, rates);
            double precision = 1 / (cross.get(measured) + SeirEquations.REPORT_VARIANCE);
            CommonOps_DDRM.addEquals(mean, (row[j] - mean.get(measured)) * precision, cross);
            VectorVectorMult_DDRM.rank1Update(-precision, covariance, cross, cross);
        }
        return mean.get(0);
    }
}
