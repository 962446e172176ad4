package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Adding rows that hold no value changes no estimate, for any kind of observer, wherever they fall. */
class EmptyRowsTest {
    private static final String MODEL = """
            model Sir
            input contact = 1
            state S = 0.9e5 sd 100 in [0.8e5, 1e5]
            state I = 100 in [0, 1e5]
            infected I
            flow infection: S -> I at contact * 0.3 * S * I / 1e5
            flow recovery: I -> at 0.2 * I
            output cases = count(infection) ~ negbin(20)
            output ended = count(recovery) ~ negbin(20)
            output ill = I ~ lognormal(0.2)
            observer Both: ekf { measure cases, ended }
            observer Count: ekf { measure cases }
            observer Level: ekf { measure ill }
            observer Fast: high_gain {
              measure ill
              theta = 0.1
            }
            observer Box: interval {
              measure ill
              tolerance = 0.9
            }
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Both",
                "Count",
                "Count --cumulative cases",
                "Count --since-previous cases",
                "Count --period 10",
                "Level",
                "Fast",
                "Box"
            })
    void noEstimateChanges(String options) throws IOException {
        Path model = Files.writeString(folder.resolve("m.epi"), MODEL);
        int seeds = System.getProperty("episcope.study") == null ? 10 : 30;
        for (int seed = 0; seed < seeds; seed++) {
            Random random = new Random(seed);
            int period = 1 + random.nextInt(7);
            LocalDate first = LocalDate.of(2021, 1, 1).plusDays(random.nextInt(20));
            List<String> rows = new ArrayList<>();
            for (int k = 0; k < 9; k++) {
                if (k > 2 && random.nextInt(4) == 0) continue;
                rows.add(first.plusDays((long) k * period) + "," + period * (25 + 9 * k + random.nextInt(5)) + ","
                        + (k % 2 == 0 ? 40 * period : "") + "," + Math.round(100 * Math.exp(0.05 * k * period)) + ","
                        + (k == 0 || random.nextBoolean() ? 0.9 + 0.2 * random.nextDouble() : ""));
            }
            Ran plain = run(model, options, rows);
            for (int left = 1 + random.nextInt(40); left > 0; left--)
                rows.add(first.plusDays(random.nextInt(12 * period + 25) - 25)
                        + (random.nextBoolean() ? ",,,," : ",NA,,-,"));
            Collections.shuffle(rows, random);
            assertThat(run(model, options, rows).rows())
                    .as("seed %d: %s", seed, rows)
                    .containsAll(plain.rows());
        }
    }

    @Test
    void aSmootherDiffersByRoundingAlone() throws IOException {
        Path model = Files.writeString(folder.resolve("m.epi"), MODEL);
        List<String> rows = List.of("2021-01-07,200,,,1", "2021-01-14,380,,,", "2021-01-21,500,,,");
        double[] plain = run(model, "Count --smooth", rows).column("I");
        double[] padded = run(
                        model,
                        "Count --smooth",
                        Stream.concat(
                                        rows.stream(),
                                        Stream.of(
                                                "2020-12-01,,,,", "2020-12-31,,,,", "2021-01-09,,,,", "2021-01-20,,,,"))
                                .toList())
                .column("I");
        assertThat(padded[0]).isNaN();
        for (int k = 0; k < 3; k++) assertThat(padded[2 + 2 * k]).isCloseTo(plain[k], withinPercentage(0.01));
    }

    private static Ran run(Path model, String options, List<String> rows) {
        return Ran.piped(
                        "date,cases,ended,ill,contact\n" + String.join("\n", rows),
                        "estimate",
                        model,
                        "- --observer",
                        options)
                .ok();
    }
}
