package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.episcope.models.RioDengueFilter;
import org.episcope.models.SchoolFluExact;
import org.episcope.models.SchoolFluFilter;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Observer;
import org.episcope.runtime.ParticleFilter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
    void snapshotsOfFormat1OpenWholeAndGoOn() throws IOException {
        Path folder = Built.ROOT.resolve("generated-tests/src/test/resources/format-1");
        Built built = Built.of(Files.readString(folder.resolve("stored.epi")));
        double[] cases = {6, 8, 10, 13, 15, 19, 22, 25};
        for (int index = 0; index < built.sources().size() - 1; index++) {
            Observer fresh = built.observer(index, Observer.class);
            Observer restored = built.observer(index, Observer.class);
            fresh.set("beta", 0.58);
            fresh.setInitial("S", 0.92);
            fresh.setInput(0, 0.001);
            for (int day = 1; day <= cases.length; day++) {
                fresh.update(day, new double[] {cases[day - 1]});
                if (day == 5)
                    restored.restore(Files.readAllBytes(
                            folder.resolve(fresh.description().observer() + ".snapshot")));
                if (day > 5) restored.update(day, new double[] {cases[day - 1]});
                for (int i = 0; day >= 5 && i < 2; i++) {
                    if (fresh instanceof IntervalObserver bounds) {
                        // The release gave a rebuilt flow no tolerance, so the box that it stored is not today's.
                        assertThat(restored.estimate(i)).isBetween(bounds.lower(i), bounds.upper(i));
                    } else {
                        assertThat(restored.estimate(i)).isCloseTo(fresh.estimate(i), withinPercentage(1e-3));
                    }
                }
            }
            assertThat(List.of(restored.get("beta"), restored.initial("S"))).containsExactly(0.58, 0.92);
        }
    }

    /** Format 2's Kalman filter kept its totals by an earlier construction, which shows in the fifth digit. */
    @ParameterizedTest
    @CsvSource({"format-2, 1e-2", "format-3, 1e-3"})
    void laterSnapshotsOpenWholeAndGoOn(String format, double percent) throws IOException {
        Path folder = Built.ROOT.resolve("generated-tests/src/test/resources").resolve(format);
        Built built = Built.of(Files.readString(folder.resolve("stored.epi")));
        // Format 3 was written just after a suspect value, so that it holds a mixture.
        double[] cases = {6, 8, 10, 13, format.equals("format-3") ? 90 : 15, 12, 13, 15};
        for (int index = 0; index < built.sources().size() - 1; index++) {
            Observer fresh = built.observer(index, Observer.class);
            Observer restored = built.observer(index, Observer.class);
            Path file = folder.resolve(fresh.description().observer() + ".snapshot");
            fresh.set("beta", 0.58);
            for (int day = 1; day <= cases.length; day++) {
                if (day == 5) fresh.setInput(0, 1);
                fresh.update(day, new double[] {cases[day - 1]});
                if (day == 5) restored.restore(Files.readAllBytes(file));
                if (day > 5) restored.update(day, new double[] {cases[day - 1]});
                for (int i = 0; day >= 5 && i < 2; i++) {
                    // Particles that were moved by another scheme are another sample: 200 of them place a mean within a
                    // fifth of their interval.
                    double allowed = fresh instanceof ParticleFilter sample
                            ? (sample.upper(i) - sample.lower(i)) / 5
                            : fresh.estimate(i) * percent / 100;
                    assertThat(restored.estimate(i)).isCloseTo(fresh.estimate(i), within(allowed));
                }
                if (day == 5 && format.equals("format-2") && fresh instanceof ParticleFilter)
                    assertThat(restored.estimate(0))
                            .as("S as release 0.2.0 had it")
                            .isCloseTo(1838.6994963002398, within(1e-9));
            }
            assertThat(restored.get("beta")).isEqualTo(0.58);
        }
    }

    /** The fixture was written after the counts 6, 8, 10, 13 and 900, of which release 0.2.0 set the last aside. */
    @Test
    void aValueThatFormat2SetAsideBecomesABadReport() throws IOException {
        Path folder = Built.ROOT.resolve("generated-tests/src/test/resources/format-2");
        KalmanFilter filter =
                Built.of(Files.readString(folder.resolve("stored.epi"))).filter();
        filter.restore(Files.readAllBytes(folder.resolve("Filter-suspect.snapshot")));
        assertThat(filter.isSuspect(0)).isTrue();
        assertThat(filter.weight(0)).isLessThan(0.01);
        for (int day = 6; day <= 9; day++) filter.update(day, new double[] {2 * day + 8});
        assertThat(filter.isSuspect(0)).isFalse();
        assertThat(filter.predicted(0)).isCloseTo(26, withinPercentage(25));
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
