package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataReader;
import org.episcope.estimation.DataSet;
import org.episcope.estimation.Estimator;
import org.episcope.estimation.SavedRuns;
import org.episcope.generator.Selection;
import org.episcope.runtime.Observer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateTest {
    @TempDir
    Path folder;

    /** Running totals of two places by week, with blanks in the totals and in an input. */
    private static String weeks(int from, int to) {
        return "date,place,cases,mobility\n"
                + IntStream.range(from, to)
                        .boxed()
                        .flatMap(week -> Stream.of("a", "b")
                                .map(place -> LocalDate.of(2020, 11, 1).plusWeeks(week) + "," + place + ","
                                        + (week == 4 || week == 9
                                                ? ""
                                                : 30 + week * week * (place.equals("a") ? 20 : 35))
                                        + "," + (week == 11 ? "" : 1 - week / 50.0) + "\n"))
                        .collect(Collectors.joining());
    }

    private Ran whole(String data, Object... options) throws IOException {
        Path model = folder.resolve("m.epi");
        if (!Files.exists(model))
            Files.writeString(
                    model, Ran.model("seir").text().replace("at beta", "at mobility * beta") + "input mobility = 1\n");
        return Ran.piped(
                data,
                Stream.concat(Stream.of("estimate", model, "- --by place --cumulative cases"), Stream.of(options))
                        .toArray());
    }

    private Ran run(String data, String options) throws IOException {
        return whole(data, options, "--state", folder.resolve("state"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void weekAfterWeekGivesWhatOneRunGives(boolean repeatsEarlierRows) throws IOException {
        int done = 0;
        for (int end : new int[] {3, 5, 6, 8, 12, 15, 16}) {
            List<String> resumed =
                    run(weeks(repeatsEarlierRows ? 0 : done, end), "").ok().rows();
            String since = LocalDate.of(2020, 11, 1).plusWeeks(done).toString();
            assertThat(resumed)
                    .isNotEmpty()
                    .isEqualTo(whole(weeks(0, end)).ok().rows().stream()
                            .filter(row -> row.substring(2).compareTo(since) >= 0)
                            .toList());
            done = end;
        }
        assertThat(run(weeks(0, done), "").ok().rows()).isEmpty();
    }

    @Test
    void aFileOfFormat1GoesOn() throws IOException {
        Path stored = Ran.ROOT.resolve("estimation/src/test/resources/format-1");
        String earlier =
                "date,place,cases\n2020-03-01,a,6\n2020-03-02,a,14\n2020-03-03,a,\n2020-03-01,b,5\n2020-03-02,b,12\n";
        String all = earlier + "2020-03-04,a,37\n2020-03-03,b,22\n";
        Path state = Files.copy(stored.resolve("runs.snapshot"), folder.resolve("state"));
        double[] whole = Ran.piped(all, "estimate", stored.resolve("stored.epi"), "- --by place --cumulative cases")
                .ok()
                .column("I");
        assertThat(Ran.piped(
                                all,
                                "estimate",
                                stored.resolve("stored.epi"),
                                "- --by place --cumulative cases --state",
                                state)
                        .ok()
                        .column("I"))
                .containsExactly(new double[] {whole[3], whole[6]}, within(1e-4));
    }

    /** The stored rows kept their totals by an earlier construction, which shows in the seventh digit. */
    @Test
    void aFileOfFormat2GoesOn() throws IOException {
        Path stored = Ran.ROOT.resolve("estimation/src/test/resources/format-2");
        String earlier = """
                date,place,cases,closed
                2024-01-02,a,6,0
                2024-01-03,a,8,1
                2024-01-04,a,,
                2024-01-02,b,5,0
                2024-01-03,b,9,0
                """;
        String later = "2024-01-05,a,7,\n2024-01-04,b,11,1\n";
        Path model = stored.resolve("stored.epi");
        Path state = Files.copy(stored.resolve("runs.snapshot"), folder.resolve("state"));
        double[] whole = Ran.piped(earlier + later, "estimate", model, "- --by place")
                .ok()
                .column("I");
        assertThat(Ran.piped("date,place,cases,closed\n" + later, "estimate", model, "- --by place --state", state)
                        .ok()
                        .column("I"))
                .containsExactly(new double[] {whole[3], whole[6]}, within(1e-4));
    }

    /** A later release may take its steps otherwise. */
    @Test
    void aRunSavedAtAnotherToleranceGoesOn() throws IOException {
        Supplier<Observer> filters = Ran.load("seir", Selection.observer(""), Observer.class);
        Observer first = filters.get();
        first.setAccuracy(1e-9);
        DataReader reader = new DataReader(first.description());
        Path table = Files.writeString(folder.resolve("cases.csv"), "day,cases\n7,30\n14,41\n21,50\n");
        SavedRuns saved = new SavedRuns();
        saved.resume(new Estimator(), reader.read(table), 0, series -> first);

        Files.writeString(table, "28,77\n", StandardOpenOption.APPEND);
        DataSet all = reader.read(table);
        double whole = new Estimator().run(filters.get(), all.series(0)).column("I")[3];
        assertThat(saved.resume(new Estimator(), all, 0, series -> filters.get())
                        .column("I"))
                .containsExactly(new double[] {whole}, within(1e-3 * whole));
    }

    @Test
    void noticesWhatHasChangedAndThenKeepsTheState() throws IOException {
        run(weeks(0, 4), "").ok();
        byte[] saved = Files.readAllBytes(folder.resolve("state"));
        assertThat(run(weeks(0, 6).replace(",50,", ",51,").replace(",65,", ",66,"), "")
                        .err())
                .contains("standard input:4: the row of 2020-11-08 has changed from 50 to 51");
        assertThat(run(weeks(0, 6).replaceAll("2020-11-08.*\n", ""), "").err())
                .contains("are not those that were saved");
        assertThat(run(weeks(0, 6), "--set gamma=0.3").err()).contains("parameters or initial estimates have changed");
        assertThat(run(weeks(0, 6), "--time-starts-period").err()).contains("options");
        Files.writeString(
                folder.resolve("m.epi"),
                Files.readString(folder.resolve("m.epi")).replace("negbin(10)", "negbin(11)"));
        assertThat(run(weeks(0, 6), "").err()).contains("the model has changed");
        assertThat(folder.resolve("state")).hasBinaryContent(saved);
        Files.write(folder.resolve("state"), Arrays.copyOf(saved, saved.length - 9));
        assertThat(run(weeks(0, 6), "").err()).contains("damaged");
    }

    /** The stored rows hold a count that is known only as a range. */
    @Test
    void aFileOfFormat3GoesOn() throws IOException {
        Path model = Ran.ROOT.resolve("estimation/src/test/resources/format-2/stored.epi");
        Path state = Files.copy(
                Ran.ROOT.resolve("estimation/src/test/resources/format-3/runs.snapshot"), folder.resolve("state"));
        String earlier = "date,cases\n2024-01-02,6\n2024-01-03,<5\n";
        String later = "2024-01-04,11\n";
        double[] whole =
                Ran.piped(earlier + later, "estimate", model, "- --smooth").ok().column("I");
        assertThat(Ran.piped(earlier + later, "estimate", model, "- --state", state)
                        .ok()
                        .column("I"))
                .containsExactly(new double[] {whole[2]}, within(1e-4));
    }
}
