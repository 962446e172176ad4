package org.episcope.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(OS.WINDOWS)
class StateLockTest {
    private static final String TWO_DAYS = "day,cases\n1,3\n2,5\n";
    private static final String THREE_DAYS = TWO_DAYS + "3,8\n";

    @TempDir
    Path folder;

    private Ran run(String data, String state) {
        return Ran.piped(data, "estimate seir - --state", folder.resolve(state));
    }

    /** Returns a run that is reading its table: it has been given more empty lines than a pipe holds. */
    private Process waitingRun() throws IOException {
        Process process = Ran.shell(folder, "episcope estimate seir - --state state");
        process.getOutputStream().write((THREE_DAYS + "\n".repeat(2 << 20)).getBytes(StandardCharsets.UTF_8));
        process.getOutputStream().flush();
        return process;
    }

    @Test
    void theSecondOfTwoRunsFailsAndNothingIsLost() throws Exception {
        run(TWO_DAYS, "state").ok();
        byte[] saved = Files.readAllBytes(folder.resolve("state"));
        Files.createSymbolicLink(folder.resolve("link"), Path.of("state"));
        Process first = waitingRun();
        try {
            for (String name : new String[] {"state", "link"}) {
                Ran second = run(THREE_DAYS + "4,13\n", name);
                assertThat(second.status()).isEqualTo(1);
                assertThat(second.err()).contains(name + " is in use by another run");
                assertThat(second.out()).isEmpty();
            }
            assertThat(folder.resolve("state")).hasBinaryContent(saved);
        } finally {
            first.getOutputStream().close();
        }
        assertThat(Ran.of(first).ok().cells("time")).containsExactly("3");
        assertThat(run(THREE_DAYS + "4,13\n", "link").ok().cells("time")).containsExactly("4");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("state", "link");
    }

    @Test
    void aKilledRunLeavesTheStateFree() throws Exception {
        Process killed = waitingRun();
        killed.descendants().forEach(ProcessHandle::destroyForcibly);
        assertThat(killed.waitFor()).isNotZero();
        assertThat(run(TWO_DAYS, "state").ok().rows()).hasSize(2);
        assertThat(folder.toFile().list()).containsExactly("state");
    }

    @Test
    void aStateThatCannotBeAFileIsAnError() {
        assertThat(run(TWO_DAYS, "absent/state").err()).contains("absent/state: no such file or folder");
        assertThat(run(TWO_DAYS, ".").err()).contains("it is not a regular file");
    }
}
