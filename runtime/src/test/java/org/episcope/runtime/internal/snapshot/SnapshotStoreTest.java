package org.episcope.runtime.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class SnapshotStoreTest {
    private final double[] setting = {1, 2};
    private final double[] head = {3};
    private final double[] tail = {4, Double.NaN};

    private SnapshotStore store(String fingerprint) {
        SnapshotStore store = new SnapshotStore("M.Filter", fingerprint);
        store.setting("parameters", setting);
        store.changing("signals", head);
        store.changing("signals", tail);
        return store;
    }

    private void overwrite() {
        for (double[] array : List.of(setting, head, tail)) Arrays.fill(array, 9);
    }

    @Test
    void rollsBackWhatUpdatesChangeAndNoSetting() {
        SnapshotStore store = store("a");
        store.mark();
        overwrite();
        store.rollBack();
        assertThat(List.of(setting[0], head[0], tail[1])).containsExactly(9.0, 3.0, Double.NaN);
    }

    @Test
    void readsWhatItWrote() {
        byte[] snapshot = store("a").write();
        overwrite();
        store("a").read(snapshot);
        assertThat(List.of(setting[1], head[0], tail[0], tail[1])).containsExactly(2.0, 3.0, 4.0, Double.NaN);
    }

    @Test
    void refusesAnyDamageOrAnotherModelAndChangesNothing() {
        byte[] snapshot = store("a").write();
        overwrite();
        for (int at = 0; at < snapshot.length; at++) {
            byte[] flipped = snapshot.clone();
            flipped[at] ^= 4;
            for (byte[] damaged : List.of(flipped, Arrays.copyOf(snapshot, at)))
                assertThatThrownBy(() -> store("a").read(damaged)).isInstanceOf(IllegalArgumentException.class);
        }
        assertThatThrownBy(() -> store("b").read(snapshot)).hasMessageContaining("another version of the model");
        assertThat(List.of(setting[0], head[0], tail[1])).containsOnly(9.0);
    }
}
