package org.episcope.estimation.run;

import org.episcope.estimation.series.Step;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.ParticleFilter.Statistic;

/** Warns when a particle filter's effective sample size becomes too small, or nearly too small, to give an interval. */
final class Collapse {
    /** Below this effective sample size, each 2.5% tail of a 95% interval holds less than one particle. */
    private static final double THIN = 40;

    private final ParticleFilter filter;
    private final RunResult result;
    private boolean isTold;
    private double fewest = THIN;
    private String thinnest = "";

    Collapse(ParticleFilter filter, RunResult result) {
        this.filter = filter;
        this.result = result;
    }

    private boolean hasHappened() {
        return !Double.isNaN(filter.statistic(Statistic.COLLAPSED_AT));
    }

    void recordStep(Step step) {
        double effective = filter.statistic(Statistic.EFFECTIVE_PARTICLES);
        if (isTold || (!hasHappened() && effective >= fewest)) return;
        String when = (result.axis().isDated() ? "" : "time ") + result.axis().label(step.at());
        fewest = effective;
        thinnest = when;
        if (!hasHappened()) return;
        isTold = true;
        result.loseIntervals();
        String cause = filter.statistic(Statistic.COLLAPSED_AT) < step.time()
                ? "the particles collapsed before " + when + ", in an earlier run"
                : effective == 0
                        ? "no particle can explain the row at " + when
                        : "the particles collapse at " + when + ", where the effective sample size is "
                                + (int) effective;
        result.warn(
                cause
                        + ". From there on the intervals are left empty, and the estimates and the likelihood are not to be trusted."
                        + " Check that row; then try more `particles`, wider noise such as `negbin`, a `track` on the transmission rate, a `diffusion` or a smaller `sd` on slow states, or a small inflow of infection");
    }

    void addToResult() {
        if (isTold || thinnest.isEmpty()) return;
        result.warn("at " + thinnest + " only " + (int) fewest
                + " particles are effective, so the intervals near that time are imprecise. Try more `particles`");
    }
}
