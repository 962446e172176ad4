package org.episcope.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A race is fair only if all its contenders give the same estimates. */
class PeersTest {
    /** The looser cases: the interval observer widens by its steps' errors, and the last two choose their own steps. */
    @ParameterizedTest
    @CsvSource({
        "seir/hand,1e-10",
        "seir/ejml,1e-10",
        "seir/hipparchus,1e-10",
        "ages/ejml,1e-10",
        "ages/hipparchus,1e-10",
        "highGain/hand,1e-9",
        "placed/hand,1e-10",
        "interval/hand,2e-2",
        "usual/hipparchus,1e-5",
        "stiff/explicit,1e-7"
    })
    void agreesWithTheGeneratedObserver(String peer, double relative) {
        Contender other = Races.of(peer);
        Contender generated = Races.of(peer.replaceFirst("/.*", "/generated"));
        for (int row = 0; row < 1500; row++)
            assertThat(generated.next()).as("row %d", row).isCloseTo(other.next(), withinPercentage(100 * relative));
    }
}
