package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.luenberger.LuenbergerProbe;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.ErrorDecay;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;

/** The fundamental matrix of a pole-placement observer's error. */
class ErrorDecayTest {
    private static final Built BUILT = Built.of("""
        model Sir
        parameter speed = 0.3
        state S = 0.5 in [-10, 10]
        state I = 0.1 in [-10, 10]
        flow S -> I at 5 * S * I
        flow I -> at 0.2 * I
        output y = I
        observer P: luenberger { poles = [-speed, -2 * speed] }
        """);

    private static ErrorDecay decayOf(Observer observer) {
        observer.start(0);
        return Capabilities.of(observer, ErrorDecay.Factory.class).orElseThrow().follow();
    }

    @Test
    void itIsTheDifferenceOfRealRuns() {
        ErrorDecay decay = decayOf(BUILT.observer(0, Observer.class));
        List<Observer> runs = Stream.generate(() -> BUILT.observer(0, Observer.class))
                .limit(3)
                .toList();
        runs.get(1).setInitial("S", 0.8);
        runs.get(2).setInitial("I", 0.4);
        for (int row = 0; row <= 80; row++) {
            double[] values = {0.1 + 0.05 * Math.sin(row / 8.0)};
            decay.update(row / 4.0, values);
            for (Observer run : runs) run.update(row / 4.0, values);
            double sum = 0;
            for (int i = 0; i < 4; i++)
                sum += Math.pow(
                        (runs.get(1 + i / 2).estimate(i % 2) - runs.get(0).estimate(i % 2)) / 0.3, 2);
            assertThat(decay.remaining()).isCloseTo(Math.sqrt(sum), within(1e-4));
        }
        assertThat(decay.remaining()).isLessThan(0.02);
    }

    private static RealMatrix frozen(Observer observer, double y) {
        LuenbergerProbe probe = new LuenbergerProbe(observer);
        double[] m = probe.matrix(0, y);
        double[] k = probe.gains(0, y);
        return MatrixUtils.createRealMatrix(new double[][] {{m[0], m[1] - k[0]}, {m[2], m[3] - k[1]}});
    }

    /**
     * Theorem 2 of Iggidr and Souza: if each frozen matrix has |exp(tM)| at most κ(t)exp(αt), and M moves no faster than H,
     * then |Φ(t)| is at most κ(δ)exp((α + ρ)t), with ρ = log κ(δ) / δ + Hκ(δ)δ / 4. Their proposition 1 gives κ.
     */
    @Test
    void itStaysUnderTheBoundOfThePapersTheorem() {
        Observer observer = BUILT.observer(0, Observer.class);
        ErrorDecay decay = decayOf(observer);
        DoubleUnaryOperator signal = t -> 0.1 + 0.01 * Math.sin(t / 20);
        double distance = 0;
        double speed = 0;
        for (double t = 0; t < 130; t += 0.5) {
            RealMatrix m = frozen(observer, signal.applyAsDouble(t));
            distance = Math.max(
                    distance,
                    m.add(MatrixUtils.createRealIdentityMatrix(2).scalarMultiply(0.3))
                            .getFrobeniusNorm());
            speed = Math.max(
                    speed,
                    frozen(observer, signal.applyAsDouble(t + 0.5)).subtract(m).getFrobeniusNorm() / 0.5);
        }
        double delta = 20;
        double kappa = 1 + distance * (1 - Math.exp(-0.3 * delta)) / 0.3;
        double rate = -0.3 + Math.log(kappa) / delta + speed * kappa * delta / 4;
        assertThat(rate).isLessThan(-0.15);
        for (int row = 0; row <= 60; row++) {
            decay.update(row / 2.0, new double[] {signal.applyAsDouble(row / 2.0)});
            assertThat(decay.remaining()).isBetween(0.5 * Math.exp(-0.35 * row / 2), kappa * Math.exp(rate * row / 2));
        }
    }
}
