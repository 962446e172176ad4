package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.LocalDate;
import java.util.Map;
import java.util.stream.IntStream;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Dates, weekdays and the kinds of input, through the Java API. */
class CalendarTest {
    private static final LocalDate LOCKDOWN = LocalDate.of(2020, 3, 23);

    @ParameterizedTest
    @CsvSource({"day, 1", "week, 7", "month, 30.4375", "year, 365.25"})
    void aMeasureFirstShowsInTheRowOfItsDate(String unit, double days) {
        Built built = Built.of("""
                model M
                time %s
                parameter lockdown = 2020-03-23
                parameter w[i] = 10 * i for i in days
                index days = 1..7
                state X = 0
                flow f: -> X at %s * steps(1, lockdown: 3)
                flow g: -> X at %2$s * w[weekday(t)]
                output moved = count(f)
                output byDay = count(g)
                derived level = steps(1, lockdown: 3)
                derived day = weekday(t)
                derived monday = weekday(2020-03-23)
                """.formatted(unit, days));
        Model model = built.model();
        assertThat(model.description().origin()).contains(LocalDate.of(2020, 1, 1));
        assertThat(model.getDate("lockdown")).isEqualTo(LOCKDOWN);
        Simulation simulation = model.simulate(model.timeOf(LOCKDOWN.minusDays(9)));
        for (LocalDate date = LOCKDOWN.minusDays(8); date.getMonthValue() == 3; date = date.plusDays(1)) {
            simulation.advance(model.timeOf(date));
            int weekday = date.getDayOfWeek().getValue();
            double level = date.isBefore(LOCKDOWN) ? 1 : 3;
            assertThat(new double[] {
                        simulation.output("moved"),
                        simulation.derived("level"),
                        simulation.output("byDay"),
                        simulation.derived("day"),
                        simulation.derived("monday")
                    })
                    .as("%s", date)
                    .containsExactly(new double[] {level, level, 10 * weekday, weekday, 1}, within(1e-8));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "2020 - 03 - 23, 1994",
        "2020-3-23, 1994",
        "1799-03-23, 1773",
        "2020-03-23.5, 1993.5",
        "2020-03-23 - 2020-03-01, 22",
        "'mod(-1, 7)', 6",
        "'mod(1, -7)', -6"
    })
    void anythingElseIsArithmetic(String expression, double value) {
        assertThat(Built.of("model M\nstate X = 1\nX' = 0\nparameter p = " + expression)
                        .model()
                        .get("p"))
                .isEqualTo(value);
    }

    @Test
    void aModelsOwnNamesHideTheNewWords() {
        Model model = Built.of("""
                model M
                let weekday(x) = 2 * x
                let mod(a, b) = a + b
                parameter and = 1
                parameter jump = weekday(and) + mod(and, 3)
                parameter date = if(and < 2 and and > 0, jump, 0)
                state held = 1
                held' = 0
                """).model();
        assertThat(model.get("date")).isEqualTo(6);
        assertThat(model.description().origin()).isEmpty();
    }

    @Test
    void anObserverTakesAndGivesDatesAndKeepsItsOriginInASnapshot() {
        Built built = Built.of(Built.catalogue("sir"));
        KalmanFilter dated = built.filter();
        assertThatThrownBy(() -> dated.update(LOCKDOWN, Map.of("cases", 3.0)))
                .hasMessageContaining("start the observer with a date");
        dated.start(LOCKDOWN.minusDays(7));
        dated.update(LOCKDOWN, Map.of("cases", 30.0));
        KalmanFilter plain = built.filter();
        plain.start(75);
        plain.update(82, new double[] {30});
        assertThat(dated.predicted("cases")).isEqualTo(plain.predicted(0));
        plain.restore(dated.snapshot());
        assertThat(Observer.dateOf(plain)).isEqualTo(LOCKDOWN);
        assertThatThrownBy(() -> built.filter().update(1.7e12, new double[] {30}))
                .hasMessageContaining("call `start`");
    }

    @Test
    void eachKindOfInputFollowsItsTimetableOrItsStep() {
        Built built = Built.of("""
                model M
                input a = 1
                input b = 1 held
                input c = 1 counted
                state A = 0
                state B = 0
                state C = 0
                A' = a
                B' = b
                C' = c
                output y = A ~ normal(1)
                """);
        KalmanFilter filter = built.filter();
        filter.setInput("a", new double[] {2, 4}, new double[] {10, 20});
        filter.setInput("b", new double[] {2, 2.001}, new double[] {1000, 0});
        filter.setInput("c", new double[] {2, 3, 5, 9}, new double[] {50, Double.NaN, 80});
        filter.start(0);
        filter.update(1, Map.of());
        KalmanFilter resumed = built.filter();
        resumed.restore(filter.snapshot());
        resumed.update(10, Map.of());
        assertThat(IntStream.range(0, 3).mapToDouble(resumed::estimate).toArray())
                .containsExactly(new double[] {20 + 30 + 120, 2 + 1, 2 + 50 + 2 + 80 + 1}, within(1e-9));

        KalmanFilter stepped = built.filter();
        stepped.start(0);
        stepped.update(1, Map.of());
        stepped.setInput("b", 5);
        stepped.setInput("c", 40);
        stepped.update(3, Map.of());
        stepped.update(4, Map.of());
        assertThat(new double[] {stepped.estimate("B"), stepped.estimate("C")})
                .containsExactly(new double[] {1 + 15, 1 + 40 + 1}, within(1e-9));
    }
}
