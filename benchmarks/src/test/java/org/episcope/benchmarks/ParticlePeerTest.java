package org.episcope.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.episcope.runtime.ParticleFilter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The race is fair only if both filters estimate the same likelihood. */
class ParticlePeerTest {
    @ParameterizedTest
    @ValueSource(strings = {"school", "consett", "large"})
    void bothGiveTheSameLikelihood(String name) {
        ParticleCase outbreak = ParticleCase.named(name);
        ParticleFilter generated = outbreak.generated(4000);
        PlainParticleFilter plain = new PlainParticleFilter(outbreak, 4000);
        double difference = IntStream.range(0, 4)
                .mapToDouble(seed -> outbreak.run(generated, seed) - plain.logLikelihood(seed))
                .average()
                .orElseThrow();
        assertThat(difference).isCloseTo(0, within(0.4));
    }
}
