package org.episcope.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A table long enough to be read in batches on two threads, and kept in several pages. */
class LongTablesTest {
    private static final int LINES = 120_000;

    /** Line n has the day n and a count that follows from it, unless it is replaced. */
    private static DataSet read(Map<Integer, String> replaced) {
        return Tables.read(
                IntStream.rangeClosed(2, LINES)
                        .mapToObj(line -> replaced.getOrDefault(line, line + "," + line * 7 % 101))
                        .collect(Collectors.joining("\n", "day,cases\n", "\n")),
                options -> options);
    }

    @Test
    void everyRowKeepsItsValue() {
        assertThat(read(Map.of()).series(0).prepared.steps())
                .hasSize(LINES - 1)
                .allMatch(step -> step.values()[0] == step.at() * 7 % 101);
    }

    @Test
    void ofTwoFaultsTheEarlierIsNamed() {
        String tooLong = "1," + "9".repeat(40_000);
        for (int early : new int[] {300, 20_000, 49_990}) {
            assertThatThrownBy(() -> read(Map.of(early, early + ",1,2", 50_000, tooLong)))
                    .isInstanceOf(DataException.class)
                    .hasMessageStartingWith("f.csv:" + early + ": the row has 3 cells");
        }
        assertThatThrownBy(() -> read(Map.of(50_000, tooLong, 55_000, "55000,1,2")))
                .isInstanceOf(DataException.class)
                .hasMessageStartingWith("f.csv:50000: a cell may have");
    }
}
