package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Scale;
import org.episcope.models.RioDenguePlaced;
import org.episcope.models.SirSaturatingConstant;
import org.episcope.models.SirSaturatingPlaced;
import org.episcope.models.SirSaturatingSimple;
import org.episcope.runtime.Observer;
import org.episcope.runtime.Simulation;
import org.episcope.runtime.internal.luenberger.LuenbergerProbe;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolePlacementTest {
    private static double force(double y) {
        return 0.5 * y / (1 + 5 * y);
    }

    @Property(seed = "4", tries = 100)
    void theGainsAreThePapers19And21(@ForAll @DoubleRange(max = 0.01) @Scale(7) double y) {
        double perCase = 0.5 / (1 + 5 * y);
        assertThat(new LuenbergerProbe(new SirSaturatingPlaced()).gains(0, new double[] {y}))
                .containsExactly(new double[] {(y + 1) / perCase, 2 * y + 1 + force(y) - 0.1}, within(1e-12));
        double hat = 24 / (2 + 6 * y);
        double speed = 3 / Math.max(y, 1e-4);
        double[] gains = new LuenbergerProbe(new RioDenguePlaced()).gains(0, new double[] {y});
        assertThat(gains[0]).isCloseTo((speed - hat) * (1 + (speed - hat) * y) / hat, withinPercentage(1e-9));
        assertThat(gains[1]).isCloseTo(1 + 2 * speed * y - hat * y - 4.3, within(1e-10));
    }

    @Property(seed = "5", tries = 50)
    void gainLinesGiveThePapersObservers10And12(@ForAll long seed) {
        double[] r = new Random(seed).doubles(3).toArray();
        double y = r[2];
        double[] z = {r[0], r[1]};
        double susceptible = 0.005 * (1 - z[0]) - force(y) * z[0];
        double infected = -0.105 * z[1] + force(y) * z[0] - (z[1] - y);
        assertThat(new LuenbergerProbe(new SirSaturatingSimple()).dynamics(0, z, y))
                .containsExactly(new double[] {susceptible - (z[1] - y) / (0.5 + force(y)), infected}, within(1e-13));
        assertThat(new LuenbergerProbe(new SirSaturatingConstant()).dynamics(0, z, y))
                .containsExactly(new double[] {susceptible - (z[1] - y), infected}, within(1e-13));
    }

    static Stream<String> models() {
        String sir = Built.equations("sir-saturating") + "observer P: luenberger { poles = [-0.5, -0.7] }\n";
        return Stream.of(
                sir,
                sir.replace("beta * x / (1 + a * x)", "beta * x^0.9"),
                sir.replace("beta * x / (1 + a * x)", "1 - exp(-beta * x)"),
                Built.catalogue("seir-prevalence"),
                Built.equations("sirs") + "observer P: luenberger { poles = [-0.4, -0.6, -0.5] }",
                Built.catalogue("multigroup-sir"),
                Built.catalogue("multigroup-seir"),
                Built.equations("multigroup-seir")
                                .replace("1..2", "1..3")
                                .replace("[[0.4, 0.1], [0.05, 0.3]]", "0.15")
                                .replace("[0.1, 0.15]", "0.1")
                        + "observer P: luenberger { poles = [-0.3, -0.4, -0.5, -0.6, -0.7, -0.8, -0.35, -0.45, -0.55] }");
    }

    @ParameterizedTest
    @MethodSource("models")
    void placesTheRequestedPolesAndConverges(String text) {
        Built built = Built.of(text);
        Observer observer = built.observer(0, Observer.class);
        int outputs = observer.description().outputs().size();
        int states = observer.description().states().size();
        assertThat(new LuenbergerProbe(observer).layout().placesNumerically()).isEqualTo(states > 6);
        Random random = new Random(1);
        for (int k = 0; k < 50; k++)
            Poles.check(observer, 0, random.doubles(outputs, 1e-3, 0.5).toArray());
        observer.setInitial(observer.description().states().get(0), 0.3);
        Simulation truth = built.model().simulate(0);
        double[] values = new double[outputs];
        for (int k = 0; k <= 3000; k++) {
            truth.advance(k * 0.05);
            Arrays.setAll(values, truth::output);
            observer.update(truth.time(), values);
        }
        for (int i = 0; i < states; i++)
            assertThat(observer.estimate(i)).isCloseTo(truth.state(i), withinPercentage(0.1));
        assertThat(Allocation.bytes(() -> observer.update(observer.time() + 1, values)))
                .isZero();
    }

    @Test
    void matchesTheReferenceOnTheRioCountsWhateverTheFirstGuess() {
        double[][] expected = Built.table("rio-dengue-placed.csv");
        List<RioDenguePlaced> observers = List.of(new RioDenguePlaced(), new RioDenguePlaced(), new RioDenguePlaced());
        observers.get(1).setInitial("S", 0.1);
        observers.get(2).setInitial("S", 0.9);
        observers.forEach(observer -> observer.start(-1));
        for (double[] row : Built.table("rio-dengue-cases.csv")) {
            observers.forEach(observer -> observer.update(row[0], row[1]));
            double[] reference = expected[(int) row[0]];
            assertThat(observers.get(0).S()).isCloseTo(reference[1], withinPercentage(1e-3));
            assertThat(observers.get(0).I()).isCloseTo(reference[2], withinPercentage(1e-3));
            assertThat(observers.get(0).rebuilt(0)).isCloseTo(reference[3], withinPercentage(1e-3));
            if (row[0] >= 16)
                assertThat(observers.get(1).S()).isCloseTo(observers.get(2).S(), within(1e-3));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"high_gain {\ntheta = 3", "high_gain_ekf {\ntheta = 3"})
    void bothHighGainFormsRebuildTheSamePrevalence(String kind) {
        Observer observer = Built.of(
                        Built.equations("rio-dengue") + "observer H: " + kind + "\nmeasure prevalence from cases\n}")
                .observer(0, Observer.class);
        observer.start(-1);
        double[][] expected = Built.table("rio-dengue-placed.csv");
        for (double[] row : Built.table("rio-dengue-cases.csv")) {
            observer.update(row[0], new double[] {row[1]});
            assertThat(observer.rebuilt(0)).isCloseTo(expected[(int) row[0]][3], withinPercentage(1e-3));
            assertThat(observer.estimate("S")).isBetween(0.0, 1.0);
        }
    }

    /** With fast progression the observability matrix has the determinant k·b·y·(f·b·y − k), by hand. */
    @Test
    void warnsOfAMeasuredValueAtWhichNoGainPlacesThePoles() {
        String model = """
            model Latent
            parameter b = 2
            parameter f = 0.2
            parameter k = %s
            state S = 0.9 in [0, 1]
            state L = 0.05 in [0, 1]
            state I = 0.001 in [0, 1]
            S' = 0.02 - b * S * I - 0.02 * S
            L' = (1 - f) * b * S * I - (k + 0.02) * L
            I' = f * b * S * I + k * L - 0.3 * I
            output y = I
            observer P: luenberger { poles = [-1, -2, -3] }
            """;
        assertThat(Built.of(model.formatted(0.01)).warnings())
                .singleElement()
                .asString()
                .contains("infinite where `y` is 0.025 ");
        assertThat(Built.of(model.formatted(0.5)).warnings()).isEmpty();
    }

    @Test
    void aPoleThatTurnsPositiveIsRefusedAtRunTime() {
        Observer observer = Built.of(Built.equations("sir-saturating")
                        + "observer P: luenberger {\nparameter c = -1\npoles = [c, prevalence - 0.5]\n}")
                .observer(0, Observer.class);
        assertThatThrownBy(() -> observer.set("c", 1)).hasMessage("pole 1 must be negative");
        observer.update(0, new double[] {0.1});
        assertThatThrownBy(() -> observer.update(1, new double[] {0.6}))
                .hasMessageContaining("pole 2")
                .hasMessageContaining("t = 1");
    }
}
