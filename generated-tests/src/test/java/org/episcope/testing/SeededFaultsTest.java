package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.episcope.generator.emit.JavaSource;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each property can fail: a fault is written into generated code, and the property meant for it must catch it. */
class SeededFaultsTest {
    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of(
                        "school-flu",
                        0,
                        "(out\\[\\d+] = )(.*; // d I' / d S)",
                        "$1 1.01 * $2",
                        "jacobiansMatchAnIndependentDerivative"),
                Arguments.of("school-flu", 0, "(out\\[2] = )(.*; // R')", "$1 0.99 * $2", "flowsConserveWhatTheyMove"),
                Arguments.of(
                        "school-flu",
                        1,
                        "(out\\[\\d+] = )(.*; // P\\(S, I\\)')",
                        "$1 -$2",
                        "itsLinearizationMatchesAnIndependentDerivative"),
                Arguments.of(
                        "sir",
                        1,
                        "(out\\[\\d+] = )(.*; // d cases / d infection in cases)",
                        "$1 3 * $2",
                        "itsBandsAreCalibrated"),
                Arguments.of("sir", 1, "(out\\[0] = )(.*; // cases)", "$1 2 * $2", "staysNearTheTruthOnExactData"),
                Arguments.of("sir", 1, "(computeMeasurement.*\\{)", "$1 kept = new double[1];", "allocatesNothing"),
                Arguments.of(
                        "sir",
                        1,
                        "(out\\[0] = )(.*; // cases)",
                        "$1 1e-9 * calls++ + $2",
                        "resumesFromASnapshotBitForBit"),
                Arguments.of(
                        "sir-saturating",
                        1,
                        "(out\\[0] = )(.*; // K\\(S, prevalence\\))",
                        "$1 -$2",
                        "hasTheRequestedPoles"),
                Arguments.of(
                        "sir-saturating",
                        3,
                        "double k1(_?) = p\\[4]",
                        "double k1$1 = -5 * p[4]",
                        "convergesWhereTheStateCanBeSeen"),
                Arguments.of(
                        "sir-saturating",
                        4,
                        "(out\\[\\d+] = )(.*; // d z2 / d S)",
                        "$1 -$2",
                        "theMapsJacobianMatchesAnIndependentDerivative"),
                Arguments.of(
                        "seasonal-sir",
                        1,
                        "(?s)out\\[0]( = [^\n]*// least R.*?)out\\[1]",
                        "out[1]$1out[0]",
                        "containsTheTruth"),
                Arguments.of(
                        "seasonal-sir",
                        1,
                        "(?s)out\\[1]( = [^\n]*// lower\\(I\\)'.*?)out\\[3]",
                        "out[3]$1out[1]",
                        "containsTheTruth"));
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
                changed.replaceFirst("private static final Blueprint", "double[] kept; int calls; $0"));
        Built built = Built.of(source == 0 ? List.of(faulty) : List.of(all.get(0), faulty), List.of());
        assertThat(AllProperties.failures(built, 1)).containsKey(sound.className() + "." + property);
    }
}
