package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.episcope.generator.Generator;
import org.episcope.generator.ModelText;
import org.episcope.generator.analysis.Analysis;
import org.episcope.generator.analysis.Question;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.Simulation;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.Smoother;
import org.hipparchus.distribution.continuous.GammaDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stages, delays, totals and the scales of tracking, against closed forms. */
class StagesAndDelaysTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 3, 8})
    void timeInAStagedCompartmentAndInADelayIsGamma(int stages) {
        Simulation simulation = Built.of("""
                model M
                index a = young, old
                state E[a] = 0
                state I[a] = 0
                jump -> E[i] by 1000 at 0 for i in a
                flow onset[i]: E[i] -> I[i] at E[i] / 5 in %1$d stages for i in a
                flow death: E[old] -> at 0.1 * E[old]
                state X = 0
                flow arrival: -> X at steps(10, 2: 30)
                delay seen: arrival by 8 in %1$d stages
                derived rate = onset[young]
                derived late = seen
                output dead = count(death)
                """.formatted(stages)).model().simulate(0);
        assertThat(simulation.description().states()).containsExactly("E[young]", "E[old]", "I[young]", "I[old]", "X");
        GammaDistribution latent = new GammaDistribution(stages, 5.0 / stages);
        GammaDistribution delay = new GammaDistribution(stages, 8.0 / stages);
        double dead = 0;
        for (int t = 1; t <= 200; t++) {
            simulation.advance(t);
            dead += simulation.output("dead");
            double left = 1000 * (1 - latent.cumulativeProbability(t));
            assertThat(new double[] {
                        simulation.state("E[young]"),
                        simulation.state("E[old]"),
                        simulation.derived("rate"),
                        simulation.derived("late")
                    })
                    .containsExactly(
                            new double[] {
                                left,
                                left * Math.exp(-0.1 * t),
                                1000 * latent.density(t),
                                10 + 20 * delay.cumulativeProbability(t - 2)
                            },
                            within(1e-7));
        }
        assertThat(dead).isCloseTo(1000 * (1 - Math.pow(1 + 0.5 / stages, -stages)), within(1e-7));
    }

    @Test
    void aDelayStartsInBalanceAtTheStartEvenIfItsFlowUsesIt() {
        Model model = Built.of("""
                model M
                state X = 0
                flow f: -> X at t / (1 + seen)
                delay seen: f by 3
                delay later: seen by 2
                derived late = later
                """).model();
        assertThat(model.simulate(6).derived("late")).isCloseTo(2, within(1e-9));
    }

    private static final String SEIR = """
        model M
        parameter N = 1e5
        parameter beta = 0.6 sd 0.1
        parameter mu = 1e-3
        state S = N - E - I in [0, N]
        state E = 60 in [0, N]
        state I = 40 in [0, N]
        state R = 0 in [0, N]
        total S + E + I + R = N
        infected E, I
        flow infection: S -> E at beta * S * I / N
        flow onset: E -> I at E / 3 in 3 stages
        flow I -> R at I / 4
        flow -> S at mu * N
        flow S -> at mu * S
        flow E -> at mu * E
        flow I -> at mu * I
        flow R -> at mu * R
        delay reported: onset by 6
        output cases = 0.4 * count(reported) ~ negbin(20)
        derived everyone = S + E + I + R
        observer F: ekf {
          track beta drift 0.03
          demographic = 1
        }
        """;

    @Test
    void aTotalStaysExactWithNoBandInTheFilterAndTheSmoother() {
        Built built = Built.of(SEIR);
        KalmanFilter filter = built.filter();
        filter.setInitial("E", 600);
        assertThat(filter.initial("S")).isEqualTo(1e5 - 640);
        assertThat(filter.description().estimates()).containsExactly("S", "E", "I", "R", "beta", "everyone");
        filter.start(0);
        assertThat(Math.sqrt(filter.covariance(1, 1))).isCloseTo(300, withinPercentage(0.01));
        Runnable isExact = () -> {
            assertThat(filter.estimate("everyone")).isCloseTo(1e5, within(1e-9));
            assertThat(filter.upper("everyone")).isEqualTo(filter.lower("everyone"));
            assertThat(filter.upper("E")).isGreaterThan(filter.lower("E"));
        };
        Smoother smoother =
                Capabilities.of(filter, Smoother.Factory.class).orElseThrow().newSmoother();
        Simulation truth = built.model().simulate(0);
        Random random = new Random(1);
        for (int t = 1; t <= 120; t++) {
            truth.advance(t);
            double[] row = {Math.rint(truth.output(0) * Math.exp(0.2 * random.nextGaussian()))};
            smoother.update(t, row, row);
            isExact.run();
            smoother.mark(isExact);
        }
        smoother.finish();
        for (String state : List.of("S", "I", "R")) filter.setInitial(state, 1);
        assertThatThrownBy(() -> filter.start(0)).hasMessageContaining("come to 603, not 100000");
    }

    @Test
    void anAnalysisSeesThroughStagesAndDelaysAndKnowsTheTotal() {
        Function<String, Analysis> analyze = text -> Generator.analyze(
                        new ModelText("m.epi", text),
                        new Question(Map.of(), Map.of(), Map.of(), List.of(), Question.Value.of(0)))
                .result()
                .orElseThrow();
        Analysis analysis = analyze.apply(SEIR);
        assertThat(analysis.r0().value()).isCloseTo(0.6 / 0.251 * Math.pow(1.001, -3), within(1e-9));
        assertThat(analysis.observability().observable()).containsExactly("S", "E", "I", "R");
        assertThat(analysis.equilibria().get(1).state()).containsOnlyKeys("S", "E", "I", "R");
        assertThat(analyze.apply(SEIR.replace("total S + E + I + R = N", ""))
                        .observability()
                        .unobservable())
                .containsExactly("R");
        assertThat(analyze.apply("""
                        model M
                        state S = 1
                        state I = 1e-3
                        infected I
                        flow infection: S -> at 0.6 * S * I
                        delay onset: infection by 5
                        flow -> I at onset
                        flow I -> at 0.2 * I
                        """).r0().value()).isCloseTo(3, within(1e-9));
    }

    @Test
    void aTotalTightensBoundsAndGivesAnObserverOfPointsTheRest() {
        Built built = Built.of("""
                model M
                state S = 0.9 in [0, 1]
                state I = 0.01 in [0, 1]
                state R = 0.09 in [0, 1]
                total S + I + R = 1
                flow S -> I at 0.5 * S * I
                flow I -> R at 0.2 * I
                output y = I
                observer B: interval { tolerance = 0.01 }
                observer H: high_gain { theta = 1 }
                """);
        IntervalObserver bounds = built.observer(0, IntervalObserver.class);
        bounds.setInitial("S", 0.85, 0.95);
        Observer point = built.observer(1, Observer.class);
        point.setInitial("R", 0.4);
        Simulation truth = built.model().simulate(0);
        for (int k = 0; k <= 300; k++) {
            truth.advance(0.1 * k);
            for (Observer observer : List.of(bounds, point))
                observer.update(truth.time(), new double[] {truth.output(0)});
            assertThat(truth.state("R")).isBetween(bounds.lower("R"), bounds.upper("R"));
            assertThat(bounds.upper("R")).isLessThanOrEqualTo(1 - bounds.lower("S") - bounds.lower("I") + 1e-7);
        }
        assertThat(point.estimate("R")).isCloseTo(truth.state("R"), within(1e-3));
    }

    /** Between rows a reverting value is an Ornstein-Uhlenbeck process on its own scale. */
    @ParameterizedTest
    @ValueSource(strings = {"", "logit"})
    void aRevertingValueReturnsWithItsTimeConstant(String scale) {
        KalmanFilter filter = Built.of("""
                model M
                parameter p = 0.2 sd 0.05 in [0, 1]
                state X = 1 sd 0
                X' = 0
                output y = p * X ~ normal(0.02)
                observer F: ekf { track p drift 0.1 revert 5 %s }
                """.formatted(scale)).filter();
        DoubleUnaryOperator held = p -> Math.log(scale.isEmpty() ? p : p / (1 - p));
        filter.update(0, new double[] {0.3});
        double away = held.applyAsDouble(filter.estimate("p")) - held.applyAsDouble(0.2);
        filter.update(5, Map.of());
        assertThat(held.applyAsDouble(filter.estimate("p")) - held.applyAsDouble(0.2))
                .isCloseTo(away / Math.E, withinPercentage(1e-5));
        filter.update(200, Map.of());
        assertThat(held.applyAsDouble(filter.upper("p")) - held.applyAsDouble(0.2))
                .isCloseTo(1.959964 * 0.1 * Math.sqrt(2.5), withinPercentage(1e-4));
    }
}
