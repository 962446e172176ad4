package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.episcope.runtime.BoundedObserver;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Located switches, sliding, empty compartments and troughs, against closed forms and values from SciPy. */
class SwitchesOnStatesTest {
    private static final String TRIGGER = """
        model Trigger
        parameter beta = 0.4
        parameter cut = 0.7
        parameter wane = 0
        state S = 1e6 - 100 sd 10 in [0, 1e6]
        state I = 100 in [0, 1e6]
        state R = 0 in [0, 1e6]
        infected I
        flow infection: S -> I at beta * if(I > 5000, 1 - cut, 1) * S * I / 1e6
        flow I -> R at 0.2 * I
        flow R -> S at wane * R
        output cases = count(infection) ~ negbin(50)
        """;

    private static Simulation solved(Model model, double until, double every) {
        Simulation simulation = model.simulate(0);
        for (int k = 1; k * every <= until; k++) {
            simulation.advance(k * every);
            for (int j = 0; j < model.description().outputs().size(); j++)
                assertThat(simulation.output(j)).isNotNegative();
        }
        return simulation;
    }

    @ParameterizedTest
    @ValueSource(strings = {"if(I > 5000, 1 - cut, 1)", "if(I / 1e6 >= 0.005, 0.5, 1) * if(5000 < I, 2 - 2 * cut, 1)"})
    void slidesAlongAThresholdAndLeavesIt(String contact) {
        Built built = Built.of(TRIGGER.replace("if(I > 5000, 1 - cut, 1)", contact)
                + "observer F: ekf\nobserver G: ekf { step = 0.1 }\nobserver B: interval { tolerance = 1 }");
        double late = solved(built.model(), 700, 700).state("S");
        for (double every : new double[] {0.5, 7, 70}) {
            Simulation simulation = solved(built.model(), 70, every);
            assertThat(simulation.state("S")).isCloseTo(939_705, within(1.0));
            assertThat(simulation.state("I")).isCloseTo(5000, within(1e-5));
            assertThat(solved(built.model(), 700, every).state("S")).isCloseTo(late, withinPercentage(1e-6));
        }
        // It leaves at S = 500,000 with I = 5,000, and from there I + S − 500,000·log S is constant.
        Simulation after = solved(built.model(), 700, 7);
        assertThat(after.state("I") + late - 5e5 * Math.log(late / 5e5)).isCloseTo(505_000, within(1e-3));
        for (int k = 0; k < 3; k++) {
            BoundedObserver observer = built.observer(k, BoundedObserver.class);
            for (String state : List.of("S", "I", "R")) observer.setInitial(state, observer.initial(state));
            for (int t = 7; t <= 70; t += 7) observer.update(t, new double[] {Double.NaN});
            assertThat(939_705.6).isBetween(observer.lower("S"), observer.upper("S"));
            if (observer instanceof KalmanFilter)
                assertThat(observer.estimate("S")).isCloseTo(939_705.6, within(1.0));
        }
    }

    @Test
    void aHighGainObserverGoesOnWhileTheTruthSlides() {
        Built built = Built.of(TRIGGER + "output y = I\nobserver H: high_gain {\nmeasure y\ntheta = 1\n}");
        Observer observer = built.observer(0, Observer.class);
        Simulation truth = built.model().simulate(0);
        for (int k = 0; k <= 280; k++) {
            truth.advance(0.25 * k);
            observer.update(truth.time(), new double[] {truth.output("y")});
        }
        assertThat(observer.estimate("I")).isCloseTo(5000, withinPercentage(1));
    }

    @Test
    void severalThresholdsSlideAtOnce() {
        Model model = Built.of("""
                model M
                index a = 1..3
                state X[i] = i for i in a
                flow -> X[i] at if(X[i] < 10 * i, 2, 0) + 0.01 * X[mod(i, 3) + 1] for i in a
                flow X[i] -> at 1 for i in a
                """).model();
        Simulation simulation = solved(model, 100, 100);
        assertThat(IntStream.range(0, 3).mapToDouble(simulation::state).toArray())
                .containsExactly(new double[] {10, 20, 30}, within(1e-8));
    }

    /** X = sin t is above 0.9999 for 2·acos(0.9999) in each turn, which is far less than a step. */
    @ParameterizedTest
    @ValueSource(doubles = {0.7, 21})
    void findsABriefSpellAboveAThreshold(double every) {
        Model model = Built.of("""
                model M
                state X = 0 in [-inf, inf]
                state Y = 1 in [-inf, inf]
                state above = 0
                X' = Y
                Y' = -X
                above' = if(X > 0.9999, 1, 0)
                """).model();
        assertThat(solved(model, 21 + 1e-9, every).state("above")).isCloseTo(8 * Math.acos(0.9999), within(1e-6));
    }

    @Test
    void followsTheFloorOfAState() {
        Model model = Built.of("model M\nstate X = 1\nX' = floor(X)\n").model();
        double harmonic = 1 + 1 / 2.0 + 1 / 3.0 + 1 / 4.0;
        assertThat(solved(model, harmonic + 0.1, harmonic + 0.1).state(0)).isCloseTo(5.5, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "if(t < 30, 0, 0.01) * S",
                "if(I > 900, 0.01, 0) * S",
                "0.3 * max(0, I - 900)",
                "max(0, t - 30)^2"
            })
    void anEmptyCompartmentMayStartToFill(String rate) {
        Built built = Built.of(TRIGGER.replace("if(I > 5000, 1 - cut, 1)", "1")
                + "state V = 0\nstate W = 0\nflow V -> W at 0.1 * V\nflow S -> V at " + rate);
        KalmanFilter filter = built.filter();
        Simulation truth = built.model().simulate(0);
        for (int t = 1; t <= 60; t++) {
            truth.advance(t);
            filter.update(t, new double[] {truth.output(0)});
        }
        assertThat(filter.estimate("W")).isCloseTo(truth.state("W"), withinPercentage(5));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 30, 1560})
    void aDeepTroughKeepsItsRelativeAccuracy(double every) {
        Model model = Built.of(TRIGGER).model();
        model.set(Map.of("cut", 0.0, "beta", 1.0, "wane", 1 / 3650.0));
        assertThat(solved(model, 1560, every).state("I")).isCloseTo(0.00695, within(5e-6));
    }
}
