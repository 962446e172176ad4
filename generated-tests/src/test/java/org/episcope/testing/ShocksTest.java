package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.episcope.runtime.KalmanFilter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The 95% interval score of log(I + 1) on outbreaks that meet bad reports and real shocks, over the 13 rows from the event.
 * The mixture's constants were chosen on other draws, from another simulator.
 */
class ShocksTest {
    private static final int RUNS = 200;

    private static final List<Built> MODELS = Arrays.stream(ShockedOutbreak.Setting.values())
            .map(setting -> Built.of(setting.model()))
            .toList();

    private static double score(ShockedOutbreak.Setting setting, ShockedOutbreak.Event event) {
        boolean isThroughout = event == ShockedOutbreak.Event.CLEAN || event == ShockedOutbreak.Event.SPOILED;
        int from = isThroughout ? 3 : setting.eventRow;
        int to = isThroughout ? setting.rows : from + (event == ShockedOutbreak.Event.LATE ? 3 : 13);
        KalmanFilter filter = MODELS.get(
                        List.of(ShockedOutbreak.Setting.values()).indexOf(setting))
                .filter();
        double score = 0;
        double error = 0;
        for (int seed = 0; seed < RUNS; seed++) {
            ShockedOutbreak outbreak = new ShockedOutbreak(setting, event, seed);
            filter.start(0);
            for (int row = 0; row < to; row++) {
                filter.update((row + 1) * setting.period, new double[] {outbreak.reports[row]});
                if (row < from) continue;
                double truth = Math.log1p(outbreak.infectious[row]);
                double low = Math.log1p(filter.lower("I")) - truth;
                double high = Math.log1p(filter.upper("I")) - truth;
                score += (high - low + 40 * (Math.max(0, low) + Math.max(0, -high))) / RUNS / (to - from);
                error += Math.abs(Math.log1p(filter.estimate("I")) - truth) / RUNS / (to - from);
            }
        }
        System.out.printf(Locale.ROOT, "%s %s: score %.3f, error %.3f%n", setting, event, score, error);
        return score;
    }

    @ParameterizedTest
    @CsvSource({
        "CLEAN, 0.29",
        "SPOILED, 0.35",
        "SURGE, 0.8",
        "LOCKDOWN, 0.5",
        "ZEROS5, 0.37",
        "ZEROS9, 0.8",
        "HALF, 0.5",
        "DOUBLE, 0.42",
        "BACKLOG, 0.37",
        "LATE, 1.6"
    })
    void dailyCountsMeetTheirTargets(ShockedOutbreak.Event event, double target) {
        assertThat(score(ShockedOutbreak.Setting.DAILY, event)).isLessThan(target);
    }

    /** The limits are the scores of release 0.2.0 on these draws. Where the two filters tie, 2% is the Monte Carlo error. */
    @ParameterizedTest
    @CsvSource({
        "CLEAN, 0.555, 0.927",
        "SPOILED, 0.667, 0.997",
        "SURGE, 5.274, 9.523",
        "LOCKDOWN, 2.915, 1.869",
        "ZEROS5, 5.268, 4.477",
        "ZEROS9, 79.242, 12.903",
        "HALF, 1.241, 0.952",
        "DOUBLE, 1.444, 1.039",
        "BACKLOG, 6.499, 1.721",
        "LATE, 11.725, 1.640"
    })
    void weeklyAndSmallCountsScoreNoWorseThanUnderFixedRules(ShockedOutbreak.Event event, double weekly, double small) {
        double[] found = {score(ShockedOutbreak.Setting.WEEKLY, event), score(ShockedOutbreak.Setting.SMALL, event)};
        assertThat(found[0]).isLessThan(1.02 * weekly);
        assertThat(found[1]).isLessThan(1.02 * small);
    }
}
