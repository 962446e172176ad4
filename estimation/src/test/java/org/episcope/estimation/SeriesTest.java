package org.episcope.estimation;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SeriesTest {
    private final Series series =
            Tables.read("day,cases / 1,3 / 2,5", options -> options).series(0);

    @ParameterizedTest
    @CsvSource({"week,cases,mobility", "day,deaths,mobility", "day,cases deaths,mobility", "day,cases,rain"})
    void isRefusedByAnObserverThatWouldMisreadIt(String unit, String outputs, String inputs) {
        assertThatThrownBy(() -> series.prepared.requireSuits(Tables.description("Other", unit, outputs, inputs)))
                .hasMessageContaining("takes [count cases] with inputs [mobility] in days, but Other takes");
    }

    @Test
    void servesAnotherModelThatReadsTheSame() {
        assertThatCode(() -> series.prepared.requireSuits(Tables.description("Other", "day", "cases", "mobility")))
                .doesNotThrowAnyException();
    }

    @Test
    void plainNumbersNeedAValueForEachOutput() {
        Series numbers = Series.of(0, new double[] {1, 2}, new double[][] {{3}, {5, 8}});
        assertThatThrownBy(() -> numbers.prepared.requireSuits(Tables.OBSERVER))
                .hasMessage("each row needs a value for each of [cases]");
    }
}
