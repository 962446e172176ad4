package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AddLifecycleHook;

class InventedModelsTest {
    @AddLifecycleHook(LongerInStudy.class)
    @Property(seed = "8", tries = 10, shrinking = ShrinkingMode.OFF)
    void haveEveryProperty(@ForAll long seed) throws IllegalAccessException {
        String text = InventedModel.of(seed);
        assertThat(AllProperties.failures(Built.of(text), seed)).as(text).isEmpty();
    }

    /** Pole placement and high gain need an observable model of their class, so these are chains with random rates. */
    @Property(seed = "9", tries = 6, shrinking = ShrinkingMode.OFF)
    void chainsHaveThePropertiesOfThePointObservers(@ForAll long seed) throws IllegalAccessException {
        Random random = new Random(seed);
        int stages = 1 + random.nextInt(3);
        String text = """
                model new
                index double = 1..%1$d
                parameter x[double] = %2$s
                state out = 0.6 in [0, 1]
                state p[double] = 0.05 in [0, 1]
                flow -> out at 0.05
                flow out -> at 0.05 * out
                flow u: out -> p[1] at %3$s * out
                flow p[i] -> p[i + 1] at x[i] * p[i] for i in 1..%1$d - 1
                flow p[%1$d] -> at 0.3 * p[%1$d]
                output Math = 2 * p[%1$d]
                observer A: high_gain { theta = 2 }
                observer B: high_gain_ekf { theta = 2 }
                observer C: luenberger { poles = [%4$s] }
                """.formatted(
                        stages,
                        0.3 + random.nextDouble(),
                        List.of("y", "y / (1 + y)", "(1 - exp(-y))", "y * (1 + 0.2 * cos(t / 5))")
                                .get(random.nextInt(4))
                                .replace("y", "p[" + stages + "]"),
                        IntStream.rangeClosed(0, stages)
                                .mapToObj(i -> Double.toString(-1 - random.nextDouble()))
                                .collect(Collectors.joining(", ")));
        assertThat(AllProperties.failures(Built.of(text), seed)).as(text).isEmpty();
    }
}
