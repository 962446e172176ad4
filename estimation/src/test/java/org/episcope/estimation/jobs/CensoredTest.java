package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Supplier;
import org.episcope.generator.Selection;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.Simulation;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Values that are known only as a range, through every part that reads data. */
class CensoredTest {
    private static final String SEWER = """
            model Sewer
            parameter beta = 0.2 sd 0.02
            state I = 600 sd 300
            infected I
            flow -> I at beta * (1 + 0.25 * cos(t / 20)) * I
            flow I -> at I / 5
            output virus = I ~ lognormal(0.4)
            observer F: ekf {
              track beta drift 0.015 revert 30
              environmental = 0
            }
            """;

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    /** With X ~ N(0, 9) and noise of variance 16, a report under 0 gives the moments of a truncated normal. */
    @ParameterizedTest
    @ValueSource(strings = {"ekf", "particle { particles = 100000 }"})
    void aFilterUsesTheProbabilityOfTheRange(String kind) throws IOException {
        Path model = write(
                "m.epi",
                "model M\nstate X = 0 sd 3 in [-inf, inf]\nX' = 0\noutput y = X ~ normal(4)\nobserver F: " + kind);
        Path data = write("d.csv", "t,y\n0,\n1,<1e-9\n");
        double mean = -9.0 / 5 * new NormalDistribution().density(0) / 0.5;
        Ran smoothed = Ran.command("estimate", model, data, "--smooth --report", folder.resolve("r.html"))
                .ok();
        assertThat(smoothed.column("X")).containsExactly(new double[] {mean, mean}, within(0.03));
        assertThat(smoothed.column("X_upper")[1] - smoothed.column("X_lower")[1])
                .isCloseTo(3.92 * Math.sqrt(9 - mean * mean), withinPercentage(2));
        assertThat(smoothed.err()).containsPattern("log-likelihood -0\\.69");
        assertThat(folder.resolve("r.html")).content().contains("\"censored\":[[[1,null,1e-9]]]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"tolerance = 0", "tolerance = 0\ncount_error = 0"})
    void anIntervalObserverUsesTheRangeItself(String settings) throws IOException {
        Path model = write(
                "m.epi",
                "model M\nstate X = 50 in [0, 1000]\nX' = 0\noutput y = 2 * X\nobserver B: interval {\n" + settings
                        + "\n}");
        Ran ran = Ran.command("estimate", model, write("d.csv", "t,y\n1,<300\n2,>=40\n3,60-500\n"))
                .ok();
        assertThat(ran.column("X_lower")).containsExactly(new double[] {0, 20, 30}, within(1e-3));
        assertThat(ran.column("X_upper")).containsExactly(new double[] {150, 150, 150}, within(1e-3));
    }

    /** Of two Poisson counts, one is 0 or 1 and the other 3: the likelihood (1 + m) m³ exp(−2m) peaks where 2m² − 2m − 3 = 0. */
    @Test
    void aFitMaximisesTheCensoredLikelihood() throws IOException {
        Path model = write(
                "m.epi",
                "model M\nparameter m = 1\nstate X = 0\nflow f: -> X at m\noutput y = count(f)\nobserver F: ekf { environmental = 0 }");
        assertThat(Ran.command("fit", model, write("d.csv", "t,y\n1,<2\n2,3\n"), "--unknown m")
                        .ok()
                        .column("estimate")[0])
                .isCloseTo((1 + Math.sqrt(7)) / 2, within(1e-3));
    }

    @Test
    void aStoredRunKeepsItsRangesAndReplicates() throws IOException {
        Path model = write("m.epi", SEWER);
        String early = "t,virus\n1,500\n2,<300\n3,400\n3,<300\n";
        Path state = folder.resolve("run.state");
        Ran.command("estimate", model, write("a.csv", early), "--state", state).ok();
        Ran changed = Ran.command("estimate", model, write("c.csv", early.replace("2,<", "2,>")), "--state", state);
        assertThat(changed.err()).contains("changed");
        assertThat(Ran.command("estimate", model, write("b.csv", "t,virus\n4,350\n"), "--state", state)
                        .ok()
                        .rows())
                .isEqualTo(Ran.command("estimate", model, write("all.csv", early + "4,350\n"))
                        .ok()
                        .rows()
                        .subList(3, 4));
    }

    /** In each outbreak the limit hides a third of the values. Half the limit is a fair guess only where the troughs are shallow. */
    @ParameterizedTest
    @ValueSource(doubles = {0.25, 0.5})
    void rangesBeatDroppingTheValuesAndHalfTheLimit(double swing) throws IOException {
        Path file = write("m.epi", SEWER.replace("0.25", "" + swing));
        Supplier<Model> models = Ran.load(file, Selection.MODEL, Model.class);
        KalmanFilter filter =
                Ran.load(file, Selection.observer(""), KalmanFilter.class).get();
        Random random = new Random(1);
        int rows = 60;
        int outbreaks = 150;
        double[][] results = new double[3][3];
        for (int outbreak = 0; outbreak < outbreaks; outbreak++) {
            Model model = models.get();
            model.setInitial("I", 600 * Math.exp(0.5 * random.nextGaussian()));
            Simulation simulation = model.simulate(0);
            double shift = 0.1 * random.nextGaussian();
            double[] truths = new double[rows];
            for (int day = 1; day <= 3 * rows; day++) {
                shift += 0.015 * random.nextGaussian() - shift / 30;
                model.set("beta", 0.2 * Math.exp(shift));
                simulation.advance(day);
                truths[(day - 1) / 3] = simulation.state("I");
            }
            double[] reports = Arrays.stream(truths)
                    .map(truth -> truth * Math.exp(0.4 * random.nextGaussian()))
                    .toArray();
            double limit = Arrays.stream(reports).sorted().toArray()[rows / 3];
            for (int way = 0; way < 3; way++) {
                filter.start(0);
                for (int row = 0; row < rows; row++) {
                    double standIn = reports[row] >= limit ? reports[row] : way == 1 ? Double.NaN : limit / 2;
                    if (way == 0 && reports[row] < limit)
                        filter.update(3 * row + 3, new double[] {0}, new double[] {limit});
                    else filter.update(3 * row + 3, new double[] {standIn});
                    double below = Math.log(filter.lower("I") / truths[row]);
                    double above = Math.log(filter.upper("I") / truths[row]);
                    results[way][0] += (below <= 0 && above >= 0 ? 1.0 : 0) / rows / outbreaks;
                    results[way][1] += Math.abs(Math.log(filter.estimate("I") / truths[row])) / rows / outbreaks;
                    results[way][2] += (above - below + 40 * Math.max(0, Math.max(below, -above))) / rows / outbreaks;
                }
            }
        }
        System.out.println("Coverage, error and interval score of ranges, dropping and half the limit: "
                + Arrays.deepToString(results));
        assertThat(results[0][0]).isGreaterThanOrEqualTo(0.92);
        assertThat(results[0][2]).isLessThan(Math.min(results[1][2], results[2][2]));
        assertThat(results[0][1]).isLessThan(swing < 0.5 ? results[1][1] : Math.min(results[1][1], results[2][1]));
    }
}
