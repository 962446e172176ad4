package org.episcope.install;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Writes out the projects that the manual shows, for the invoker plugin to build. */
class ManualProjectsTest {
    @Test
    void everyJavaSnippetBelongsToAProject() throws IOException {
        assertThat(Manual.snippets().stream()
                        .filter(snippet -> snippet.language().equals("java")))
                .isNotEmpty()
                .hasSize(Manual.text().split("```java", -1).length - 1);
        for (String project : List.of("plugin", "processor")) {
            Path folder = Manual.ROOT.resolve("install-tests/target/manual").resolve(project);
            Manual.write(project, folder);
            assertThat(folder.resolve("pom.xml")).exists();
            for (String extra : List.of(project + "/invoker.properties", "verify.groovy")) {
                Files.copy(
                        Manual.ROOT.resolve("install-tests/src/it").resolve(extra),
                        folder.resolve(Path.of(extra).getFileName()),
                        StandardCopyOption.REPLACE_EXISTING);
            }
        }
    }
}
