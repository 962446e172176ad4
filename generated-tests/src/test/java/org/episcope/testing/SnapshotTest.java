package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import org.episcope.models.RioDengueFilter;
import org.episcope.models.SchoolFluExact;
import org.episcope.models.SchoolFluFilter;
import org.episcope.runtime.KalmanFilter;
import org.junit.jupiter.api.Test;

class SnapshotTest {
    @Test
    void aRestoredObserverGoesOnBitForBit() {
        RioDengueFilter original = new RioDengueFilter();
        original.gamma(4);
        original.start(-1);
        for (double[] row : Built.table("rio-dengue-cases.csv")) {
            RioDengueFilter restored = new RioDengueFilter();
            restored.restore(original.snapshot());
            original.update(row[0], row[1]);
            restored.update(row[0], row[1]);
            assertThat(restored.snapshot()).isEqualTo(original.snapshot());
            assertThat(restored.Rt_upper()).isEqualTo(original.Rt_upper());
        }
    }

    @Test
    void onlyTheSameModelAndObserverMayRestore() {
        byte[] snapshot = new SchoolFluFilter().snapshot();
        assertThatThrownBy(() -> new RioDengueFilter().restore(snapshot))
                .hasMessage("the snapshot is from SchoolFlu.Filter, not RioDengue.Filter");
        assertThatThrownBy(() -> new SchoolFluExact().restore(snapshot)).hasMessageContaining("not SchoolFlu.Exact");
        String text = Built.catalogue("school-flu");
        assertThatThrownBy(() -> Built.of(text.replace("gamma * I", "2 * gamma * I"))
                        .filter()
                        .restore(snapshot))
                .hasMessageContaining("another version of the model");
        KalmanFilter relaid = Built.of(text.replace(" = ", "=").replace("\n", " # note\r\n") + "observer More: ekf\n")
                .filter();
        relaid.restore(snapshot);
        assertThat(relaid.snapshot()).isEqualTo(snapshot);
    }

    @Test
    void anyDamageIsRefusedAndChangesNothing() {
        SchoolFluFilter filter = new SchoolFluFilter();
        byte[] snapshot = filter.snapshot();
        filter.update(1, 3);
        byte[] before = filter.snapshot();
        for (int i = 0; i < snapshot.length; i++) {
            byte[] cut = Arrays.copyOf(snapshot, i);
            byte[] flipped = snapshot.clone();
            flipped[i] ^= 4;
            assertThatThrownBy(() -> filter.restore(cut)).isInstanceOf(IllegalArgumentException.class);
            assertThatThrownBy(() -> filter.restore(flipped)).isInstanceOf(IllegalArgumentException.class);
        }
        assertThat(filter.snapshot()).isEqualTo(before);
    }
}
