package org.episcope.estimation.run;

import java.time.LocalDate;
import java.util.Arrays;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.time.Period;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.model.ChangingFactors;
import org.episcope.runtime.internal.model.TimeLayout;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.Schedule;

/**
 * Warns where the timing of a series conflicts with the model: a jump before the start, a weekday effect on counts of
 * several days, or an input that ends before the data.
 */
final class TimingWarnings {
    private TimingWarnings() {}

    static void add(Observer observer, PreparedSeries series, RunResult result) {
        Description names = observer.description();
        Capabilities.of(observer, Schedule.class).ifPresent(schedule -> {
            double missed = schedule.missedJump().applyAsDouble(series.start());
            if (Double.isFinite(missed)) {
                result.warn(
                        "the model has a jump " + label(observer, series, missed, 1)
                                + ", before the time of the initial estimate, which is "
                                + label(observer, series, series.start(), 0)
                                + ". That jump is not made: put its effect in the initial estimate, or begin earlier with --start");
            }
            double day = 1 / TimeLayout.days(names.timeUnit());
            for (String output : schedule.byWeekday()) {
                int index = names.outputs().indexOf(output);
                long longer = !names.isCount(index)
                        ? 0
                        : Arrays.stream(series.covered(index))
                                .filter(length -> length > Period.LONGEST_STEP * day)
                                .count();
                if (longer > 0 && new ChangingFactors(observer).dependsOnWeekday(index, series.start())) {
                    result.warn(
                            "`" + output + "` depends on the weekday, but " + longer
                                    + " of its counts cover several days, and each gets the factor of its last day alone. Take `weekday` out of the output, or make all its factors 1");
                }
            }
        });
        double end = series.steps().get(series.steps().size() - 1).time();
        series.timetables().forEach((input, timetable) -> {
            double[] times = timetable.times();
            int last = times.length - 1;
            // An input with only a few amounts is taken to be a campaign that is meant to end, and gets no warning.
            if (timetable.kind() == InputKind.COUNTED
                    && last >= 3
                    && Arrays.stream(timetable.values()).skip(last - 3).allMatch(amount -> amount > 0)
                    && end - times[last] > Period.LONGEST_STEP * (times[last] - times[last - 1])) {
                result.warn(
                        "the amounts of `" + input + "` end " + label(observer, series, times[last], 0)
                                + ", before the data do, and the default from the model is used after that. If none came later, end them with a 0");
            }
        });
    }

    /** Formats a time for a message. With dates, it names the day that ends at that time, plus {@code later} days. */
    private static String label(Observer observer, PreparedSeries series, double time, int later) {
        LocalDate origin = series.axis().zero();
        if (origin == null) return "at time " + Decimals.text(time);
        double days = time * TimeLayout.days(observer.description().timeUnit());
        return "on " + origin.plusDays(Math.round(days) + later);
    }
}
