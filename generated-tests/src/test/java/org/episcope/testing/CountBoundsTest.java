package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Random;
import java.util.stream.Stream;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Guaranteed bounds from counts that are taken as exact integrals. */
class CountBoundsTest {
    private static final String PEOPLE = """
        model Town
        parameter N = 2e5
        uncertain beta = 0.6 in [0.45 + 0.1 * cos(t / 20), 0.8]
        uncertain rho = 0.5 in [0.4, 0.6]
        state S = 0.6 * N in [0, N]
        state I = 200 in [0, N]
        observer B: interval {
          count_error = 0.1
          cells = 16
        }
        """;

    private static final String SEIR = PEOPLE + """
        state E = 200 in [0, N]
        state R = N - S - E - I in [0, N]
        total S + E + I + R = N
        infected E, I
        flow infection: S -> E at beta * S * I / N
        flow onset: E -> I at E / 3
        flow recovery: I -> R at I / 5
        derived Rt = 5 * beta * S / N
        """;

    private static final String CASES = "output cases = rho * count(onset)\n";

    static Stream<String> models() {
        String sir =
                PEOPLE + "flow infection: S -> I at %s\nflow I -> at I / 5\noutput cases = rho * count(infection)\n";
        return Stream.of(
                sir.formatted("beta * S * I / N"),
                sir.formatted("beta * S * I / (N + 30 * I)"),
                sir.formatted("beta * S * (1 - exp(-I / N))"),
                sir.formatted("beta * if(I > 3000, 0.5, 1) * S * I / N"),
                sir.formatted("beta * steps(1, 3.3: 0.2, 11: 1) * S * (I + 5) / N"),
                SEIR + CASES + "flow R -> S at R / 60",
                SEIR + CASES + "output recovered = 0.1 * count(recovery)\noutput ill = 0.05 * I",
                SEIR + "delay late: onset by 4 in 2 stages\noutput cases = rho * count(late)",
                SEIR.replace("at E / 3", "at E / 3 in 2 stages") + CASES + "flow E -> R at E / 4",
                SEIR + CASES
                        + "jump shots: S -> R by 0.2 * S at 2.5 every 9\njump S -> I by 300 at 4\noutput doses = count(shots)",
                PEOPLE + """
                    state V = 0.001 in [0, 1]
                    infected I, V
                    flow -> S at N / 5000
                    flow S -> at S / 5000
                    flow infection: S -> I at beta * S * V
                    flow I -> at I / 5
                    V' = 0.2 * (1 - V) * I / N - V / 10
                    output cases = rho * count(infection)
                    """,
                """
                model Ages
                index a = young, old
                uncertain q = 0.1 in [0.08, 0.12]
                parameter contact[a, a] = [[6, 2], [2, 3]]
                state S[a] = 7e4 in [0, 1e5]
                state I[a] = 100 in [0, 1e5]
                flow infection[i]: S[i] -> I[i] at q * S[i] * sum(contact[i, j] * I[j] for j in a) / 1e5 for i in a
                flow I[i] -> at I[i] / 4 for i in a
                output young = 0.5 * count(infection[young])
                output all = 0.2 * sum(count(infection[i]) for i in a)
                observer B: interval { count_error = 0.2 }
                """);
    }

    @ParameterizedTest
    @MethodSource("models")
    void theTruthNeverLeavesTheBounds(String text) {
        IntervalProperties properties = (IntervalProperties) AllProperties.of(Built.of(text), 0);
        new Random(1).longs(Integer.getInteger("episcope.tries", 12)).forEach(properties::containsTheTruth);
        properties.staysNearTheTruthOnExactData(1);
        properties.resumesFromASnapshotBitForBit(1);
        properties.allocatesNothing(1);
    }

    private static double widthAfterAnOutbreak(String text, int rowsInAWeek) {
        Built built = Built.of(text);
        IntervalObserver observer = built.observer(0, IntervalObserver.class);
        Simulation truth = built.model().simulate(0);
        for (int week = 1; week <= 16; week++) {
            truth.advance(7 * week);
            for (int row = 1; row < rowsInAWeek; row++) {
                observer.keepCounting(0);
                observer.update(7 * (week - 1 + (double) row / rowsInAWeek), new double[] {Double.NaN});
            }
            observer.update(7 * week, new double[] {Math.rint(truth.output(0))});
            for (String state : observer.description().states())
                assertThat(truth.state(state)).isBetween(observer.lower(state), observer.upper(state));
        }
        return (observer.upper("S") - observer.lower("S")) / 2e5;
    }

    @Test
    void theGainComesFromSplittingAndPartlyOutlastsRowsWithinAPeriod() {
        String text = (SEIR + CASES).replace("cells = 16", "cells = 64");
        assertThat(widthAfterAnOutbreak(text.replace("cells = 64", "cells = 1"), 1))
                .isGreaterThan(0.5);
        assertThat(widthAfterAnOutbreak(text, 1)).isLessThan(0.3);
        // A row within the period spends cells on the count so far, so it keeps only a part of the gain.
        assertThat(widthAfterAnOutbreak(text, 2))
                .isLessThan(widthAfterAnOutbreak(text.replace("cells = 64", "cells = 1"), 2));
    }

    /** With I' = -I / 5 and I anywhere at first, a count c of those who leave in a week gives I = c / (exp(7 / 5) - 1). */
    @ParameterizedTest
    @ValueSource(doubles = {0, 4, 400})
    void aLinearModelGetsItsClosedForm(double count) {
        IntervalObserver observer = Built.of("""
            model Decay
            state I = 100 in [0, 1e5]
            flow out: I -> at I / 5
            output cases = count(out)
            observer B: interval { count_error = 0.25 }
            """).observer(0, IntervalObserver.class);
        observer.update(7, new double[] {count});
        double least = Math.max(0, count - 3 * Math.sqrt(count)) / 1.25 / Math.expm1(1.4);
        double most = 1.25 * (count + 3 * Math.sqrt(count) + 9) / Math.expm1(1.4);
        assertThat(observer.lower("I")).isBetween(0.85 * least, least);
        assertThat(observer.upper("I")).isBetween(most, 1.15 * most);
    }

    @Test
    void impossibleCountsAreRefusedAndChangeNothing() {
        IntervalObserver observer = Built.of(SEIR + CASES).observer(0, IntervalObserver.class);
        observer.update(7, new double[] {100});
        byte[] before = observer.snapshot();
        assertThatThrownBy(() -> observer.update(14, new double[] {1e6}))
                .isInstanceOf(EstimationException.class)
                .hasMessageContaining("`count_error` is too small");
        assertThat(observer.snapshot()).isEqualTo(before);
    }

    @Test
    void itSaysWhereTheInfectedDoNotEnterLinearlyAndWhichLinesDoNotGoTogether() {
        assertThat(Built.of(SEIR + CASES).warnings()).isEmpty();
        assertThat(Built.of((SEIR + CASES).replace("S * I / N", "S * I / (N + 9 * I)"))
                        .warnings())
                .singleElement()
                .asString()
                .contains("not-linear");
        assertThat(Built.refusal((SEIR + CASES).replace("cells = 16", "tolerance = 0.1")))
                .contains("takes the place of `tolerance`");
        assertThat(Built.refusal((SEIR + CASES).replace("count_error", "tolerance")))
                .contains("`cells` goes with `count_error`");
        assertThat(Built.refusal((SEIR + CASES).replace("cells = 16", "cells = 1e9")))
                .contains("from 1 to 4096");
    }
}
