package org.episcope.estimation.run;

import org.episcope.estimation.series.Step;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.internal.observer.ErrorDecay;

/**
 * Reports from which row onwards under 1% of the error in an observer's initial estimate remains, or warns that this
 * never happens.
 */
final class InitialErrorDecay {
    private static final double FORGOTTEN = 0.01;

    private final ErrorDecay decay;
    private final RunResult result;
    private String since = "";

    InitialErrorDecay(ErrorDecay decay, RunResult result) {
        this.decay = decay;
        this.result = result;
    }

    /** Updates the observer with a step. The caller must already have called {@link Step#prepare}. */
    void update(Step step) {
        decay.update(step.time(), step.values());
        if (!(decay.remaining() < FORGOTTEN)) {
            since = "";
        } else if (since.isEmpty()) {
            since = (result.axis().isDated() ? "" : "time ") + result.axis().label(step.at());
        }
    }

    void addToResult() {
        if (result.failure().isPresent()) return;
        double left = decay.remaining();
        if (since.isEmpty()) {
            result.warn("the observer may not converge from a wrong initial estimate: by the last row "
                    + (left < 1
                            ? "up to " + Decimals.text(Decimals.round(100 * left, 2)) + "% of its error may be left"
                            : "its error may even have grown")
                    + ". Have `episcope tune` choose the speed, or use an `ekf`");
        } else {
            result.note("from " + since + " on, under 1% of the initial estimate's error is left");
        }
    }
}
