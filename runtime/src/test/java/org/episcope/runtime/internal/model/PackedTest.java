package org.episcope.runtime.internal.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.episcope.runtime.Description;
import org.episcope.runtime.Noise;
import org.junit.jupiter.api.Test;

class PackedTest {
    private static String[] pieces(List<?> entries) {
        return Packed.pack(entries).toArray(String[]::new);
    }

    @Test
    void readsEachKindOfListBack() {
        List<String> names =
                IntStream.range(0, 9_000).mapToObj(i -> "β[" + i + ", a b]").toList();
        assertThat(pieces(names)).hasSizeGreaterThan(2);
        assertThat(Packed.names(pieces(names))).isEqualTo(names);
        assertThat(Packed.integers(pieces(List.of(3, -1)))).containsExactly(3, -1);
        List<List<Integer>> groups = List.of(List.of(), List.of(1, 2), List.of());
        assertThat(Packed.groups(pieces(groups))).isEqualTo(groups);
        assertThat(Packed.noises(pieces(List.of(Noise.values())))).containsExactly(Noise.values());
        List<Description.Flow> flows = List.of(new Description.Flow("", -1, 0), new Description.Flow("a[b, c]", 2, -1));
        assertThat(Packed.flows(pieces(flows))).isEqualTo(flows);
    }
}
