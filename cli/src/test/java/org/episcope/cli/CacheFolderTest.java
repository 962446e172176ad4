package org.episcope.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostic;
import org.episcope.generator.diagnostics.Position;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@DisabledOnOs(OS.WINDOWS)
class CacheFolderTest {
    private static final String MARK = "this entry was loaded";

    @TempDir
    Path folder;

    private Path cache() {
        return folder.resolve("cache");
    }

    private Ran run() throws IOException {
        Path model = Files.writeString(
                folder.resolve("m.epi"), "model Decay\nstate x = 1\nflow x -> at x\noutput y = x ~ normal(0.1)\n");
        return Ran.withCache(cache(), "", "simulate", model, "--until 1").ok();
    }

    private Path entry() throws IOException {
        try (Stream<Path> files = Files.list(cache())) {
            return files.filter(file -> file.toString().endsWith(".classes"))
                    .findFirst()
                    .orElseThrow();
        }
    }

    /** Fills the cache, and gives its entry a warning that a run prints if it loads that entry. */
    private void fill() throws IOException {
        run();
        Compiled compiled = Compiled.decode(Files.readAllBytes(entry()));
        compiled.warnings().add(new Diagnostic(false, Code.UNKNOWN_NAME, new Position(1, 1), MARK, ""));
        Files.write(entry(), compiled.encode());
        assertThat(run().err()).contains(MARK);
    }

    private static String mode(Path path) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
    }

    private static void setMode(Path path, String mode) throws IOException {
        Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(mode));
    }

    @Test
    void isMadePrivateUnlessItHasOtherUses() throws IOException {
        run();
        assertThat(mode(cache())).isEqualTo("rwx------");
        assertThat(mode(entry())).isEqualTo("rw-------");
        setMode(cache(), "rwxr-xr-x");
        run();
        assertThat(mode(cache())).isEqualTo("rwx------");
        setMode(cache(), "rwxr-xr-x");
        Files.createFile(cache().resolve("notes.txt"));
        run();
        assertThat(mode(cache())).isEqualTo("rwxr-xr-x");
    }

    @ParameterizedTest
    @ValueSource(strings = {"rwxrwx---", "rwx---rwx"})
    void aFolderThatOthersCanWriteIsNotUsed(String mode) throws IOException {
        fill();
        setMode(cache(), mode);
        assertThat(run().err())
                .contains("other users can write to the cache " + cache())
                .doesNotContain(MARK);
        assertThat(mode(cache())).isEqualTo(mode);
    }

    @Test
    void anEntryThatOthersCanWriteIsMadeAgain() throws IOException {
        fill();
        setMode(entry(), "rw-rw-rw-");
        assertThat(run().err()).doesNotContain(MARK);
        assertThat(mode(entry())).isEqualTo("rw-------");
    }

    @Test
    void whatAnotherUserOwnsIsNotLoaded() throws IOException {
        assumeTrue(Files.getAttribute(folder, "unix:uid").equals(0), "only root can give a file away");
        fill();
        Files.setAttribute(cache(), "unix:uid", 12345);
        assertThat(run().err()).contains("belongs to another user").doesNotContain(MARK);
        Files.setAttribute(cache(), "unix:uid", 0);
        Files.setAttribute(entry(), "unix:uid", 12345);
        assertThat(run().err()).doesNotContain(MARK);
    }

    @Test
    void aCacheThatCannotBeMadeCostsOneWarning() throws IOException {
        Files.createFile(cache());
        assertThat(run().err()).containsOnlyOnce("cannot write to " + cache());
    }

    @ParameterizedTest
    @CsvSource({
        "'',/xdg,/xdg/episcope",
        "'',relative,/home/u/.cache/episcope",
        "'','',/home/u/.cache/episcope",
        "mine,/xdg,mine"
    })
    void aRelativeXdgFolderIsIgnored(String chosen, String xdg, String expected) {
        assertThat(CacheFolder.location(Map.of("EPISCOPE_CACHE", chosen, "XDG_CACHE_HOME", xdg, "HOME", "/home/u")))
                .isEqualTo(Path.of(expected));
    }
}
