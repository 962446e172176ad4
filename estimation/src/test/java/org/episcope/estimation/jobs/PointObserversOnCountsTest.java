package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.episcope.estimation.fit.SimulatedOutbreak;
import org.episcope.generator.Selection;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** High gain and pole placement on noisy counts, with the speed that `tune` chooses. The full study needs -Depiscope.study. */
class PointObserversOnCountsTest {
    private static final Path CASES = Ran.ROOT.resolve("estimation/src/test/resources/observers");
    private static final int TRUTHS = 20;

    private record Case(String model, int every, int until, boolean isSingleOutbreak) {
        Path file() {
            return CASES.resolve(model + ".epi");
        }
    }

    private static final Case SIR = new Case("sir", 7, 210, true);
    private static final Case SEIRS = new Case("seirs", 7, 560, false);
    private static final List<Case> ALL = List.of(
            SIR,
            new Case("seir", 1, 220, true),
            new Case("seiar", 1, 220, true),
            new Case("vector", 7, 420, true),
            new Case("cholera", 7, 350, true),
            SEIRS,
            new Case("staged3", 7, 1400, false),
            new Case("staged5", 7, 1400, false));

    private static Ran tune(Case on, String observer) {
        return Ran.command(
                "tune",
                on.file(),
                "--unknown speed --observer",
                observer,
                "--every",
                on.every(),
                "--until",
                on.until());
    }

    /** Returns how many runs succeed, and how many end with S within 0.05. These truths and guesses are none that `tune` drew. */
    private static int[] trial(Case on, String name, long seed) {
        Ran tuned = tune(on, name);
        if (tuned.status() != 0) return new int[2];
        Supplier<Model> models = Ran.load(on.file(), Selection.MODEL, Model.class);
        Supplier<Observer> observers = Ran.load(on.file(), Selection.observer(name), Observer.class);
        double[] times = IntStream.rangeClosed(0, on.until() / on.every())
                .mapToDouble(row -> row * on.every())
                .toArray();
        Random random = new Random(seed);
        int[] counts = new int[2];
        for (int k = 0; k < TRUTHS; k++) {
            Model model = models.get();
            model.set(Map.of("gS", 0.6 + 0.35 * random.nextDouble(), "gI", Math.pow(2, 2 * random.nextDouble() - 1)));
            Observer observer = observers.get();
            observer.set(Map.of(
                    "gS",
                    0.3 + 0.68 * random.nextDouble(),
                    "gI",
                    Math.pow(10, 2 * random.nextDouble() - 1),
                    "speed",
                    tuned.column("estimate")[0]));
            SimulatedOutbreak outbreak = new SimulatedOutbreak(model, observer.description(), times, random.nextLong());
            double error = outbreak.error(observer);
            counts[0] += error <= 1 ? 1 : 0;
            counts[1] += Double.isFinite(error) && Math.abs(observer.estimate("S") - outbreak.last(0)) <= 0.05 ? 1 : 0;
        }
        System.out.printf(
                "%s %s: speed %s, %d succeed, %d end well%n",
                on.model(), name, tuned.cells("estimate").get(0), counts[0], counts[1]);
        return counts;
    }

    @ParameterizedTest
    @CsvSource({"HighGain, 134, 0.9", "HighGainKalman, 120, 0.8", "Placed, 80, 0.9"})
    @EnabledIfSystemProperty(named = "episcope.study", matches = ".*")
    void reachTheirTargetsOnEightModels(String observer, int successes, double share) throws IOException {
        int succeeded = 0;
        int endedWell = 0;
        int single = 0;
        for (Case on : ALL) {
            if (!Files.readString(on.file()).contains("observer " + observer + ":")) continue;
            int[] counts = trial(on, observer, Long.getLong("episcope.seed", 2));
            succeeded += counts[0];
            endedWell += on.isSingleOutbreak() ? counts[1] : 0;
            single += on.isSingleOutbreak() ? TRUTHS : 0;
        }
        System.out.printf(
                "%s: %d succeed; %d of %d single outbreaks end well%n", observer, succeeded, endedWell, single);
        assertThat(endedWell).isGreaterThanOrEqualTo((int) (share * single));
        assertThat(succeeded).isGreaterThanOrEqualTo(successes);
    }

    @ParameterizedTest
    @ValueSource(strings = {"HighGain", "HighGainKalman", "Placed"})
    void keepTheSusceptibleAfterAnOutbreakAndFollowASecondWave(String observer) {
        assertThat(trial(SIR, observer, 2)[1]).isGreaterThanOrEqualTo(16);
        assertThat(trial(SEIRS, observer, 2)[0]).isGreaterThanOrEqualTo(16);
    }

    @ParameterizedTest
    @ValueSource(strings = {"HighGain", "Placed"})
    void coastOverTheTailAndSaySo(String observer) {
        Ran ran = Ran.command("estimate", SIR.file(), CASES.resolve("tail.csv"), "--set speed=0.2 --observer", observer)
                .ok();
        assertThat(ran.column("S")[ran.rows().size() - 1]).isCloseTo(0.2047, within(0.05));
        assertThat(ran.err()).contains("too few cases");
    }

    @Test
    void aLostObserverPointsToTuneWhichFindsALowerSpeed() {
        Case vector = ALL.get(3);
        Object[] run = {"estimate", vector.file(), CASES.resolve("vector.csv"), "--observer HighGain"};
        assertThat(Ran.command(run[0], run[1], run[2], run[3], "--set speed=0.1")
                        .err())
                .contains("episcope tune");
        Ran tuned = tune(vector, "HighGain").ok();
        assertThat(tuned.column("estimate")[0]).isLessThan(0.05);
        assertThat(Ran.piped(tuned.out(), run[0], run[1], run[2], run[3], "--parameters -")
                        .ok()
                        .err())
                .doesNotContain("not converged");
    }

    @Test
    void whereNoSpeedWorksItSaysToUseAFilter(@TempDir Path folder) throws IOException {
        Path noisy = Files.writeString(
                folder.resolve("m.epi"), Files.readString(SIR.file()).replace("negbin(50)", "negbin(0.3)"));
        Ran ran = Ran.command("tune", noisy, "--unknown speed --observer HighGain --every 7 --until 210");
        assertThat(ran.status()).isOne();
        assertThat(ran.err()).contains("use a filter");
        assertThat(tune(SIR, "Filter").err()).contains("has no speed to tune");
    }
}
