package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.episcope.estimation.Fitter;
import org.episcope.estimation.Series;
import org.episcope.generator.Selection;
import org.episcope.runtime.KalmanFilter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FitTest {
    private static Ran school(String options) {
        return Ran.command("fit school-flu", Ran.SCHOOL, "--observer Exact --start 0", options)
                .ok();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--set beta=5 --set gamma=0.05", "--set beta=0.1 --set gamma=2"})
    void theSchoolOutbreakGivesTheLeastSquaresValues(String start) {
        Ran ran = school("--unknown beta,gamma " + start);
        assertThat(ran.out()).startsWith("parameter,estimate,lower,upper\nbeta,");
        assertThat(ran.column("estimate")).containsExactly(new double[] {1.6692, 0.4435}, within(6e-5));
        assertThat(ran.err()).doesNotContain("warning");
    }

    @Test
    void itsOutputGoesStraightToEstimate() {
        Ran fit = school("--unknown beta,gamma,I");
        List<String> values = fit.cells("estimate");
        assertThat(Ran.piped(fit.out(), "estimate school-flu", Ran.SCHOOL, "--parameters -")
                        .ok()
                        .out())
                .isEqualTo(Ran.command(
                                "estimate school-flu",
                                Ran.SCHOOL,
                                "--set beta=%s --set gamma=%s --initial I=%s".formatted(values.toArray()))
                        .out());
    }

    /** With one unknown mean of Poisson counts that sum to 3, the ends solve 2·(m − 3 − 3·log(m / 3)) = 3.84. */
    @Test
    void anIntervalIsThatOfTheLikelihoodRatio(@TempDir Path folder) throws IOException {
        Path model = Files.writeString(
                folder.resolve("m.epi"),
                "model M\nparameter rate = 1\nstate X = 0 sd 0\nflow f: -> X at rate\noutput y = count(f)\nobserver F: ekf { environmental = 0 }\n");
        Ran fit = Ran.piped("t,y\n1,1\n2,0\n3,2\n", "fit", model, "- --unknown rate")
                .ok();
        for (String end : List.of("lower", "upper")) {
            double total = 3 * fit.column(end)[0];
            assertThat(2 * (total - 3 - 3 * Math.log(total / 3))).isCloseTo(3.8415, within(0.05));
        }
    }

    @Test
    void theIntervalsCoverTheTruth(@TempDir Path folder) throws IOException {
        Path model = Files.writeString(
                folder.resolve("m.epi"),
                Ran.model("school-flu")
                        .text()
                        .replace("inBed = I ~ normal(15)", "cases = count(infection) ~ negbin(20)"));
        StringBuilder table = new StringBuilder();
        for (int seed = 0; seed < 200; seed++) {
            List<String> lines = Ran.command(
                            "simulate", model, "--until 14 --set beta=1.4 --set gamma=0.5 --seed", seed)
                    .out()
                    .lines()
                    .toList();
            if (seed == 0) table.append("seed,").append(lines.get(0)).append('\n');
            for (String line : lines.subList(1, lines.size())) table.append(seed + "," + line + "\n");
        }
        Ran fit = Ran.piped(table.toString(), "fit", model, "- --by seed --observer Exact --unknown beta,gamma")
                .ok();
        double[] lower = fit.column("lower");
        double[] upper = fit.column("upper");
        assertThat(lower).hasSize(400);
        double[] truth = {1.4, 0.5};
        int covered = 0;
        for (int i = 0; i < lower.length; i++) covered += lower[i] <= truth[i % 2] && truth[i % 2] <= upper[i] ? 1 : 0;
        // The two estimates are correlated, so this is 95% within two standard errors of 200 trials.
        assertThat(covered / 400.0).isBetween(0.92, 0.98);
    }

    @Test
    void itSaysWhenTheResultIsNotToBeTrusted(@TempDir Path folder) throws IOException {
        assertThat(school("--unknown beta,gamma,N").err()).contains("`beta`, `N` are not separately identifiable");
        Path model = Files.writeString(
                folder.resolve("m.epi"),
                Ran.model("school-flu").text().replace("1.66 in [0.1, 5]", "1 in [0.1, 1.5]\nparameter idle = 1"));
        Ran ran = Ran.command("fit", model, Ran.SCHOOL, "--observer Exact --start 0 --unknown beta,gamma,idle")
                .ok();
        assertThat(ran.err())
                .contains("the optimum of `beta` is on a bound", "the data carry almost no information about `idle`");
        assertThat(ran.column("estimate")[0]).isBetween(1.4999, 1.5);
        assertThat(Ran.command("estimate school-flu", Ran.SCHOOL, "--observer Exact --set beta=0.3")
                        .ok()
                        .err())
                .contains("the model does not fit `inBed`");
        assertThat(Ran.command("fit rio-dengue", Ran.RIO, "--observer Placed --unknown delta")
                        .status())
                .isEqualTo(2);
    }

    private static final String GROWTH = """
            model Growth
            time day from 2024-01-01
            parameter rate = 0.3
            parameter closure = 2025-01-01
            state I = 100 sd 0
            flow infection: -> I at steps(rate, closure: 0.1) * I
            flow I -> at I / 5
            output cases = count(infection) ~ negbin(50)
            """;

    @Test
    void anEarlierResultIsTheStartOfTheNextFitAndOfASimulation(@TempDir Path folder) throws IOException {
        Path model = Files.writeString(folder.resolve("growth.epi"), GROWTH);
        String data = "place,t,cases\na,1,30\na,2,35\na,3,37\nb,1,55\nb,2,80\nb,3,107\n";
        Path fitted = folder.resolve("fitted.csv");
        Ran.piped(data, "fit", model, "- --by place --unknown rate --out", fitted)
                .ok();
        double[] first = new Ran(0, Files.readString(fitted), "").column("estimate");
        assertThat(Ran.piped(data, "fit", model, "- --by place --parameters", fitted)
                        .ok()
                        .column("estimate"))
                .containsExactly(first, within(1e-4));
        assertThat(Ran.command("simulate", model, "--until 1 --where place=b --parameters", fitted)
                        .ok()
                        .column("I")[0])
                .isCloseTo(100 * Math.exp(first[1] - 0.2), within(1e-4));
        assertThat(Ran.piped(data, "fit", model, "- --where place=a --unknown closure")
                        .ok()
                        .err())
                .contains("the date `closure` lies after the data");
    }

    @Test
    void aFitEndsWhenItsThreadIsInterrupted() {
        Supplier<KalmanFilter> filters = Ran.load("seir", Selection.observer(""), KalmanFilter.class);
        Thread caller = Thread.currentThread();
        AtomicInteger runs = new AtomicInteger();
        Fitter fitter = new Fitter(filters, done -> {
            if (runs.incrementAndGet() == 20) caller.interrupt();
        });
        Series series = Series.of(0, new double[] {7, 14, 21}, new double[][] {{40}, {70}, {130}});
        try {
            assertThatThrownBy(() -> fitter.fit(series, List.of("gamma", "rho")))
                    .isInstanceOf(CancellationException.class);
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }
        assertThat(runs.get()).isLessThanOrEqualTo(20 + Runtime.getRuntime().availableProcessors());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void anOptimumIsNoWorseThanTheTruth(int seed) {
        Random random = new Random(seed);
        String truth = "--set gamma=" + (0.1 + 0.2 * random.nextDouble()) + " --set rho=" + random.nextDouble();
        String data = Ran.command("simulate seir --every 7 --until 140 --seed " + seed, truth)
                .ok()
                .out();
        ToDoubleFunction<Ran> likelihood =
                ran -> Double.parseDouble(ran.ok().err().replaceAll("(?s).*log-likelihood (\\S+).*", "$1"));
        assertThat(likelihood.applyAsDouble(Ran.piped(data, "fit seir - --unknown gamma,rho")))
                .isGreaterThanOrEqualTo(likelihood.applyAsDouble(Ran.piped(data, "estimate seir -", truth)));
    }
}
