package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.episcope.estimation.Forecast;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Scores the catalogue's forecasts beside those submitted to the CDC's hubs, and tunes the one value that `respiratory` changes. */
class PastSeasonsTest {
    private static final List<String> SEASONS = List.of("flusight-2023-24", "flusight-2024-25", "covid-2024-25");

    @TempDir
    Path folder;

    /** The weighted interval score over that of the hub's baseline, and the coverage of the 95% intervals. */
    private record Scores(double relative, double coverage) {}

    private Scores score(String models, String season, Path table, String options) throws IOException {
        Path file = folder.resolve("f.csv");
        Ran.command(
                        "backtest " + models,
                        table,
                        "--by state --as-of as_of --column N=population --horizon 4 " + options + " --forecasts",
                        file)
                .ok();
        Map<String, List<Double>> made = Files.readAllLines(file).stream()
                .skip(1)
                .map(row -> row.split(",", -1))
                .collect(Collectors.groupingBy(
                        cells -> cells[0] + "," + cells[1] + "," + cells[3],
                        Collectors.mapping(cells -> Double.valueOf(cells[7]), Collectors.toList())));
        double[] sums = new double[4];
        for (String row : Files.readAllLines(Ran.shared(season + "-scores.csv")).stream()
                .skip(1)
                .toList()) {
            String[] cells = row.split(",", -1);
            List<Double> quantiles = made.get(cells[0] + "," + cells[1] + "," + cells[2]);
            double truth = Double.parseDouble(cells[3]);
            sums[0] += IntStream.range(0, 23)
                    .mapToDouble(q -> 2
                            * (Forecast.levels().get(q) - (truth < quantiles.get(q) ? 1 : 0))
                            * (truth - quantiles.get(q)))
                    .average()
                    .orElseThrow();
            sums[1] += Double.parseDouble(cells[4]);
            sums[2] += quantiles.get(1) <= truth && truth <= quantiles.get(21) ? 1 : 0;
            sums[3]++;
        }
        Scores scores = new Scores(sums[0] / sums[1], sums[2] / sums[3]);
        System.out.printf(
                "%s on %s %s: %.3f of the baseline, %.3f held%n",
                models, season, options, scores.relative, scores.coverage);
        return scores;
    }

    /** The catalogue's values have seen these seasons, so this guards them, and is no test of unseen ones. */
    @ParameterizedTest
    @CsvSource({
        "influenza growth, flusight-2024-25, '', --calibrate, 0.63",
        "respiratory trend, covid-2024-25, -visits, --calibrate, 0.75"
    })
    void theModelsBeatTheHubsEnsemble(String models, String season, String suffix, String options, double most)
            throws IOException {
        Scores scores = score(models, season, Ran.shared(season + suffix + ".csv"), options);
        assertThat(scores.relative).isLessThanOrEqualTo(most);
        assertThat(scores.coverage).isBetween(0.88, 0.97);
    }

    /** Prints the headline figures of docs/accuracy.md. Each limit is the score of the hub's own ensemble. */
    @ParameterizedTest
    @CsvSource({"flusight-2023-24, 0.732", "flusight-2024-25, 0.669", "covid-2024-25, 0.811"})
    @EnabledIfSystemProperty(named = "episcope.study", matches = ".*")
    void theRecommendedModelsBeatTheEnsembleInEachSeason(String season, double ensemble) throws IOException {
        assertThat(score("respiratory trend", season, Ran.shared(season + "-visits.csv"), "--calibrate").relative)
                .isLessThan(ensemble);
    }

    @ParameterizedTest
    @CsvSource({
        "trend, dengue-fortaleza-infodengue-weekly.csv, 1, --time SE --time-as epi-week --column cases=casos --horizon 4",
        "trend, covid-italy-protezione-civile-national.csv, 7, --column cases=totale_casi --cumulative cases --horizon 4",
        "trend, covid-italy-protezione-civile-national.csv, 1, --column cases=nuovi_positivi --horizon 7",
        "respiratory trend, flusight-2022-23.csv, 1, --by state --column N=population --horizon 4",
        "influenza growth, flusight-2022-23.csv, 1, --by state --column N=population --horizon 4"
    })
    @EnabledIfSystemProperty(named = "episcope.study", matches = ".*")
    void otherTablesBeatTheFlatBaseline(String models, String file, int stride, String options) throws IOException {
        List<String> lines = Files.readAllLines(Ran.shared(file));
        Path table = Files.write(
                folder.resolve(file),
                IntStream.range(0, lines.size())
                        .filter(k -> k % stride == 0)
                        .mapToObj(lines::get)
                        .toList());
        Ran scores =
                Ran.command("backtest", models, table, "--calibrate", options).ok();
        int overall = scores.rows().size() - 1;
        System.out.printf(
                "%s on %s, every %d rows: %s%n",
                models, file, stride, scores.rows().get(overall));
        assertThat(scores.column("relative_wis")[overall]).isLessThan(1);
    }

    @ParameterizedTest
    @CsvSource({"flusight-2023-24", "flusight-2024-25", "covid-2024-25"})
    @EnabledIfSystemProperty(named = "episcope.study", matches = ".*")
    void trendAloneBeatsTheFlatLineWithoutVisits(String season) throws IOException {
        Path table = Files.write(
                folder.resolve("bare.csv"),
                List.of(Files.readString(Ran.shared(season + "-visits.csv")).replaceFirst("visits", "unused")));
        assertThat(score("trend", season, table, "--calibrate").relative).isLessThan(1);
    }

    /** Prints each season's score with the share that is best on the other two, and checks the catalogue's against the best on all. */
    @Test
    @EnabledIfSystemProperty(named = "episcope.study", matches = ".*")
    void theShareIsTheBestOfItsGrid() throws IOException {
        List<String> shares = List.of("0.00084", "0.0013", "0.0016", "0.002", "0.003");
        double[][] scores = new double[shares.size()][SEASONS.size()];
        for (int k = 0; k < shares.size(); k++) {
            for (int s = 0; s < SEASONS.size(); s++)
                scores[k][s] = score(
                                "respiratory trend",
                                SEASONS.get(s),
                                Ran.shared(SEASONS.get(s) + "-visits.csv"),
                                "--calibrate --set share=" + shares.get(k))
                        .relative;
        }
        for (int s = 0; s < SEASONS.size(); s++)
            System.out.printf("%s, left out of the tuning: %.3f%n", SEASONS.get(s), scores[best(scores, s)][s]);
        assertThat(Ran.model("respiratory").text()).containsPattern("share += " + shares.get(best(scores, -1)) + " ");
    }

    private static int best(double[][] scores, int leftOut) {
        return IntStream.range(0, scores.length)
                .boxed()
                .min(Comparator.comparingDouble(k -> IntStream.range(0, SEASONS.size())
                        .filter(s -> s != leftOut)
                        .mapToDouble(s -> Math.log(scores[k][s]))
                        .sum()))
                .orElseThrow();
    }
}
