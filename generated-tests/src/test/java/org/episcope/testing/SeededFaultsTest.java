package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import org.episcope.generator.emit.JavaSource;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each property can fail: a fault is written into generated code, and the property meant for it must catch it. */
class SeededFaultsTest {
    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of(
                        "school-flu",
                        0,
                        "(\\w+\\[\\d+] = )(.*; // d I' / d S)",
                        "$1 1.01 * $2",
                        "jacobiansMatchAnIndependentDerivative"),
                Arguments.of("school-flu", 0, "(\\w+\\[2] = )(.*; // R')", "$1 0.99 * $2", "flowsConserveWhatTheyMove"),
                Arguments.of(
                        "school-flu",
                        1,
                        "(\\w+\\[\\d+] = )(.*; // P\\(S, I\\)')",
                        "$1 -$2",
                        "itsLinearizationMatchesAnIndependentDerivative"),
                Arguments.of(
                        "sir",
                        1,
                        "(\\w+\\[\\d+] = )(.*; // d cases / d infection in cases)",
                        "$1 3 * $2",
                        "itsBandsAreCalibrated"),
                Arguments.of("sir", 1, "(outputs\\[0] = )(.*; // cases)", "$1 2 * $2", "staysNearTheTruthOnExactData"),
                Arguments.of("sir", 1, "(computeMeasurement[^{]*\\{)", "$1 kept = new double[1];", "allocatesNothing"),
                Arguments.of(
                        "sir",
                        1,
                        "(outputs\\[0] = )(.*; // cases)",
                        "$1 1e-9 * calls++ + $2",
                        "resumesFromASnapshotBitForBit"),
                Arguments.of(
                        "sir-saturating",
                        1,
                        "(\\w+\\[0] = )(.*; // K\\(S, prevalence\\))",
                        "$1 -$2",
                        "hasTheRequestedPoles"),
                Arguments.of(
                        "sir-saturating",
                        3,
                        "double k1(_?) = parameters\\[4]",
                        "double k1$1 = -5 * parameters[4]",
                        "convergesWhereTheStateCanBeSeen"),
                Arguments.of(
                        "sir-saturating",
                        4,
                        "(\\w+\\[\\d+] = )(.*; // d z2 / d S)",
                        "$1 -$2",
                        "theMapsJacobianMatchesAnIndependentDerivative"),
                Arguments.of(
                        "seasonal-sir",
                        1,
                        "(?s)least\\[0]( = [^\n]*// R.*?)most\\[0]",
                        "most[0]$1least[0]",
                        "containsTheTruth"),
                Arguments.of(
                        "seasonal-sir",
                        1,
                        "(?s)rates\\[1]( = [^\n]*// lower\\(I\\)'.*?)rates\\[3]",
                        "rates[3]$1rates[1]",
                        "containsTheTruth"));
    }

    /** So slow an observer is the model alone, which forgets its start only if it is stable. */
    @ParameterizedTest
    @ValueSource(strings = {"two-stage-si", "sirs", "sir"})
    void anObserverTooSlowToConvergeNeverPasses(String model) {
        Built built = Built.of(Built.equations(model) + "output seen = " + (model.startsWith("two") ? "I2" : "I")
                + "\nobserver Slow: high_gain {\nmeasure seen\ntheta = 0.0001\n}\n");
        HighGainProperties properties = (HighGainProperties) AllProperties.of(built, 0);
        for (long seed : new long[] {1, 2, 3}) {
            assertThatThrownBy(() -> properties.convergesWhereTheStateCanBeSeen(seed))
                    .hasMessageFindingMatch("^skipped, because|`\\w+` is .* the limit is .* Try a `theta`");
        }
    }

    @ParameterizedTest
    @MethodSource("faults")
    void isCaught(String model, int source, String pattern, String replacement, String property)
            throws IllegalAccessException {
        List<JavaSource> all = Built.generate(Built.catalogue(model)).result().orElseThrow();
        JavaSource sound = all.get(source);
        String changed = sound.text().replaceAll(pattern, replacement);
        assertThat(changed).isNotEqualTo(sound.text());
        JavaSource faulty = new JavaSource(
                sound.packageName(),
                sound.className(),
                changed.replaceFirst("private static final ClassLayout", "double[] kept; int calls; $0"));
        Built built = Built.of(source == 0 ? List.of(faulty) : List.of(all.get(0), faulty), List.of());
        assertThat(AllProperties.failures(built, 1)).containsKey(sound.className() + "." + property);
    }
}
