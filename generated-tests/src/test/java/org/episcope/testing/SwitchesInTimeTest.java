package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every stepper against Hipparchus restarted at each switch, on random models. */
class SwitchesInTimeTest {
    private static final double END = SwitchedOutbreak.END;

    private static double[] states(IntToDoubleFunction state) {
        return IntStream.range(0, 3).mapToDouble(state).toArray();
    }

    @AddLifecycleHook(LongerInStudy.class)
    @Property(seed = "1", tries = 10, shrinking = ShrinkingMode.OFF)
    void noResultDependsOnTheRowsAndBoundsHold(@ForAll long seed) {
        SwitchedOutbreak outbreak = new SwitchedOutbreak(seed, true);
        Built built = Built.of(outbreak.text + """
                observer Controlled: ekf
                observer Fixed: ekf { step = 0.0005 }
                observer Bounds: interval { tolerance = 0.1 }
                """);
        double[] expected = outbreak.at(END);
        for (double every : new double[] {1, 7.5, END}) {
            Simulation simulation = built.model().simulate(0);
            KalmanFilter filter = built.observer(every == END ? 1 : 0, KalmanFilter.class);
            IntervalObserver bounds = built.observer(2, IntervalObserver.class);
            for (String state : List.of("S", "I", "V")) bounds.setInitial(state, bounds.initial(state));
            filter.start(0);
            bounds.start(0);
            for (double t = every; t <= END; t += every) {
                simulation.advance(t);
                filter.update(t, new double[] {Double.NaN});
                bounds.update(t, new double[] {Double.NaN});
                for (int i = 0; i < 3; i++)
                    assertThat(simulation.state(i)).as(outbreak.text).isBetween(bounds.lower(i), bounds.upper(i));
            }
            assertThat(states(simulation::state)).as(outbreak.text).containsExactly(expected, within(1e-9));
            // A fixed step is not short beside the narrowest smooth pulse.
            assertThat(states(filter::estimate))
                    .as(outbreak.text)
                    .containsExactly(expected, within(every == END ? 1e-3 : 1e-7));
        }
    }

    @Property(seed = "2", tries = 6, shrinking = ShrinkingMode.OFF)
    void implicitStepsStopAtEachSwitch(@ForAll long seed) {
        SwitchedOutbreak outbreak = new SwitchedOutbreak(seed, true);
        Model stiff = Built.of(outbreak.text + "state fast = 0\nfast' = 1e7 * (I - fast)\n")
                .model();
        Simulation simulation = stiff.simulate(0);
        // Explicit steps alone would need a hundred times as many as are allowed.
        simulation.advance(END);
        assertThat(states(simulation::state)).as(outbreak.text).containsExactly(outbreak.at(END), within(1e-8));
    }

    /** The map of a high-gain observer holds the contact rate, and so changes at each switch. */
    @ParameterizedTest
    @ValueSource(strings = {"high_gain { theta = 1 }", "high_gain_ekf { theta = 1 }", "luenberger { gain I = 1 }"})
    void anObserverOfPointsStaysOnTheTruthOverASwitch(String block) {
        Built built = Built.of("""
                model M
                state S = 0.9 in [0, 1]
                state I = 0.01 in [0, 1]
                infected I
                flow S -> I at steps(0.5, 10.01: 0.1, 20: 0.6) * S * I
                flow I -> at 0.2 * I
                flow S -> at if(abs(t - 15.013) < 0.002, 50, 0) * S
                output y = I
                observer O:\s""" + block);
        Observer observer = built.observer(0, Observer.class);
        Simulation truth = built.model().simulate(0);
        for (int k = 0; k <= 600; k++) {
            truth.advance(0.05 * k);
            observer.update(truth.time(), new double[] {truth.output(0)});
            assertThat(observer.estimate("S")).as("t = %s", truth.time()).isCloseTo(truth.state("S"), within(3e-3));
        }
    }

    @Test
    void aCountIsHeldToTheRateBeforeASwitchAtItsEnd() {
        Built built = Built.of("""
                model M
                state X = 100 in [0, 1000]
                flow f: X -> at if(t < 2, 0.01, 0.1) * X
                output n = count(f)
                observer B: interval { tolerance = 0.1 }
                """);
        IntervalObserver bounds = built.observer(0, IntervalObserver.class);
        Simulation truth = built.model().simulate(0);
        for (int t = 1; t <= 4; t++) {
            truth.advance(t);
            bounds.update(t, new double[] {truth.output(0)});
            assertThat(truth.state(0)).isBetween(bounds.lower(0), bounds.upper(0));
        }
    }

    @Property(seed = "3", tries = 4, shrinking = ShrinkingMode.OFF)
    void stoppingAllocatesNothing(@ForAll long seed) {
        KalmanFilter filter = Built.of(
                        new SwitchedOutbreak(seed, true).text + "flow I -> at if(I > 0.012, 0.5, 0) * I\n")
                .filter();
        double[] missing = {Double.NaN};
        assertThat(Allocation.bytes(() -> {
                    filter.start(0);
                    for (int t = 1; t <= END; t++) filter.update(t, missing);
                }))
                .isZero();
    }
}
