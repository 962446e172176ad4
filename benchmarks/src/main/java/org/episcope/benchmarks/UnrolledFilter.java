package org.episcope.benchmarks;

/** The three-state Kalman filter in scalar variables, with no checks, as a lower bound on the time that Java needs. */
final class UnrolledFilter extends Contender {
    private final double[] rates = {0.6, SeirEquations.MU, SeirEquations.SIGMA, SeirEquations.GAMMA};

    /** S, E, I, and the upper triangle of the covariance. */
    private final double[] y = {0.4, 0.04, 0.05, 0.0025, 0, 0, 1e-4, 0, 1e-4};

    private double time;

    UnrolledFilter() {
        super(new SeirEquations(1).rows(), 1);
    }

    /** The loop has a constant count, so the JIT compiler unrolls it and keeps every value in a register. */
    @Override
    double update(double to, double[] row) {
        double h = to - time;
        time = to;
        double beta = rates[0],
                mu = rates[1],
                sigma = rates[2],
                leaveE = sigma + mu,
                leaveI = rates[3] + mu,
                q = SeirEquations.PROCESS_VARIANCE;
        double s = y[0], e = y[1], i = y[2], ss = y[3], se = y[4], si = y[5], ee = y[6], ei = y[7], ii = y[8];
        double sumS = 0, sumE = 0, sumI = 0, sumSs = 0, sumSe = 0, sumSi = 0, sumEe = 0, sumEi = 0, sumIi = 0;
        for (int stage = 0; stage < 4; stage++) {
            double force = beta * i, exposure = beta * s, leaveS = force + mu;
            double ds = mu - leaveS * s, de = force * s - leaveE * e, di = sigma * e - leaveI * i;
            double dss = q - 2 * (leaveS * ss + exposure * si);
            double dse = force * ss + exposure * (si - ei) - (leaveS + leaveE) * se;
            double dsi = sigma * se - exposure * ii - (leaveS + leaveI) * si;
            double dee = q + 2 * (force * se + exposure * ei - leaveE * ee);
            double dei = force * si + exposure * ii + sigma * ee - (leaveE + leaveI) * ei;
            double dii = q + 2 * (sigma * ei - leaveI * ii);
            double weight = stage == 0 || stage == 3 ? 1 : 2;
            sumS += weight * ds;
            sumE += weight * de;
            sumI += weight * di;
            sumSs += weight * dss;
            sumSe += weight * dse;
            sumSi += weight * dsi;
            sumEe += weight * dee;
            sumEi += weight * dei;
            sumIi += weight * dii;
            boolean last = stage == 3;
            double reach = last ? h * (1.0 / 6) : stage == 2 ? h : h / 2;
            s = y[0] + reach * (last ? sumS : ds);
            e = y[1] + reach * (last ? sumE : de);
            i = y[2] + reach * (last ? sumI : di);
            ss = y[3] + reach * (last ? sumSs : dss);
            se = y[4] + reach * (last ? sumSe : dse);
            si = y[5] + reach * (last ? sumSi : dsi);
            ee = y[6] + reach * (last ? sumEe : dee);
            ei = y[7] + reach * (last ? sumEi : dei);
            ii = y[8] + reach * (last ? sumIi : dii);
        }
        double precision = 1 / (ii + SeirEquations.REPORT_VARIANCE), miss = row[0] - i;
        double gainS = si * precision, gainE = ei * precision, gainI = ii * precision;
        y[0] = s + gainS * miss;
        y[1] = e + gainE * miss;
        y[2] = i + gainI * miss;
        y[3] = ss - gainS * si;
        y[4] = se - gainS * ei;
        y[5] = si - gainS * ii;
        y[6] = ee - gainE * ei;
        y[7] = ei - gainE * ii;
        y[8] = ii - gainI * ii;
        return y[0];
    }
}
