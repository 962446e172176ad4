package org.episcope.maven;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.Stream;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugin.logging.SystemStreamLog;
import org.episcope.generator.Generator;
import org.episcope.generator.ModelText;
import org.episcope.generator.Outcome;
import org.episcope.generator.Selection;
import org.episcope.generator.emit.JavaSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelFolderTest {
    private static final String MODEL = "model Decay\nstate x = 1\nflow x -> at x^2\noutput y = x ~ normal(0.1)\n";

    @TempDir
    Path folder;

    private static Outcome<List<JavaSource>> generate(ModelText text, String packageName) {
        return Generator.generate(text, packageName, Selection.ALL);
    }

    private void write(String path, String text) throws IOException {
        Files.createDirectories(folder.resolve("epi").resolve(path).getParent());
        Files.writeString(folder.resolve("epi").resolve(path), text);
    }

    private List<String> update(ModelFolder.Step step) throws IOException, MojoFailureException {
        new ModelFolder(folder.resolve("epi"), folder.resolve("out"), new SystemStreamLog()).update(step);
        try (Stream<Path> files = Files.walk(folder.resolve("out"))) {
            return files.filter(file -> file.toString().endsWith(".java"))
                    .map(file ->
                            folder.resolve("out").relativize(file).toString().replace('\\', '/'))
                    .sorted()
                    .toList();
        }
    }

    @Test
    void withNothingChangedItGeneratesNothingAndTouchesNoFile() throws Exception {
        write("org/app/decay.epi", MODEL);
        assertThat(update(ModelFolderTest::generate)).containsExactly("org/app/Decay.java", "org/app/DecayFilter.java");
        List<Path> files = Stream.of("org/app/Decay.java", "org/app/DecayFilter.java", ".episcope")
                .map(folder.resolve("out")::resolve)
                .toList();
        for (Path file : files) Files.setLastModifiedTime(file, FileTime.fromMillis(0));
        update((text, packageName) -> {
            throw new AssertionError("generated again");
        });
        for (Path file : files)
            assertThat(Files.getLastModifiedTime(file).toMillis()).isZero();
    }

    @Test
    void followsRenamesDeletionsAndDamage() throws Exception {
        write("decay.epi", MODEL);
        update(ModelFolderTest::generate);
        Files.writeString(folder.resolve("out/Decay.java"), "damaged");
        Files.writeString(folder.resolve("out/Mine.java"), "not generated");
        update(ModelFolderTest::generate);
        assertThat(folder.resolve("out/Decay.java")).content().contains("class Decay");
        write("decay.epi", MODEL.replace("Decay", "Fade"));
        assertThat(update(ModelFolderTest::generate)).containsExactly("Fade.java", "FadeFilter.java", "Mine.java");
        Files.delete(folder.resolve("epi/decay.epi"));
        assertThat(update(ModelFolderTest::generate)).containsExactly("Mine.java");
    }

    @Test
    void errorsGiveTheFileLineAndColumnAndLeaveTheOutputAlone() throws Exception {
        write("a.epi", MODEL);
        update(ModelFolderTest::generate);
        write("b.epi", MODEL.replace("x^2", "z"));
        write("c.epi", MODEL);
        write("not-a-package/d.epi", MODEL);
        assertThatThrownBy(() -> update(ModelFolderTest::generate))
                .hasMessageContainingAll(
                        "b.epi:3:14: error[unknown-name]", "a.epi generates Decay.java too", "`not-a-package`");
        assertThat(folder.resolve("out/Decay.java")).exists();
    }
}
