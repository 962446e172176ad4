package org.episcope.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisabledOnOs(OS.WINDOWS)
class DestinationTest {
    private static final String SIMULATE = "simulate sir --until 2";

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnabledOnOs(OS.LINUX)
    @CsvSource({"/dev/stdout,1", "/dev/stderr,2", "/dev/fd/7,7", "/proc/self/fd/7,7"})
    void aDescriptorIsAddedTo(String name, int number) throws Exception {
        String rows = Ran.command(SIMULATE).ok().out();
        Path log = Files.writeString(folder.resolve("log.txt"), "before\n");
        Ran.of(Ran.shell(
                        folder,
                        "{ episcope %s --out %s; echo after >&%d; } %d>> log.txt"
                                .formatted(SIMULATE, name, number, number)))
                .ok();
        assertThat(log).hasContent("before\n" + rows + "after\n");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aDescriptorForReadingIsRefused() throws Exception {
        Path kept = Files.writeString(folder.resolve("kept.txt"), "precious");
        Ran ran = Ran.of(Ran.shell(folder, "episcope " + SIMULATE + " --out /dev/fd/7 7< kept.txt"));
        assertThat(ran.status()).isEqualTo(1);
        assertThat(ran.err()).contains("cannot write /dev/fd/7: that descriptor is not open for writing");
        assertThat(kept).hasContent("precious");
    }

    @Test
    void aDanglingLinkStaysAndItsTargetIsWritten() throws IOException {
        Path inner = Files.createSymbolicLink(
                Files.createDirectory(folder.resolve("runs")).resolve("latest"), Path.of("new.csv"));
        Path outer = Files.createSymbolicLink(folder.resolve("out.csv"), Path.of("runs/latest"));
        Ran.command(SIMULATE, "--out", outer).ok();
        assertThat(outer).isSymbolicLink();
        assertThat(inner).isSymbolicLink();
        assertThat(folder.resolve("runs/new.csv"))
                .hasContent(Ran.command(SIMULATE).out());
    }

    @ParameterizedTest
    @CsvSource({"out.csv,its links go round in a circle", "absent/new.csv,no such file or folder"})
    void aLinkThatLeadsNowhereIsAnError(String target, String cause) throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("out.csv"), Path.of(target));
        assertThat(Ran.command(SIMULATE, "--out", link).err()).contains("cannot write " + link + ": " + cause);
        assertThat(link).isSymbolicLink();
    }

    @Test
    void twoOutputsMayNotMeetThroughADanglingLink() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("link"), Path.of("page"));
        assertThat(Ran.command("estimate school-flu", Ran.SCHOOL, "--out", link, "--report", folder.resolve("page"))
                        .err())
                .contains("will not write over");
    }
}
