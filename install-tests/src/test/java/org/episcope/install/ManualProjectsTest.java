package org.episcope.install;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Writes out the projects that the manual shows, for the invoker plugin to build. */
class ManualProjectsTest {
    @Test
    void everyJavaSnippetBelongsToAProject() throws IOException {
        Path root = Path.of(System.getProperty("episcope.root", ".."));
        Path projects = root.resolve("install-tests/target/manual");
        String manual = Files.readString(root.resolve("docs/java.md"));
        Matcher snippet = Pattern.compile("(?s)<!-- (\\S+) in ([\\w ]+) -->\n```(\\w*)\n(.*?)```")
                .matcher(manual);
        int javaSnippets = 0;
        while (snippet.find()) {
            javaSnippets += snippet.group(3).equals("java") ? 1 : 0;
            for (String project : snippet.group(2).split(" and ", -1)) {
                Path file = projects.resolve(project).resolve(snippet.group(1));
                Files.createDirectories(file.getParent());
                Files.writeString(file, snippet.group(4));
                for (String extra : List.of(project + "/invoker.properties", "verify.groovy")) {
                    Files.copy(
                            root.resolve("install-tests/src/it").resolve(extra),
                            projects.resolve(project).resolve(Path.of(extra).getFileName()),
                            StandardCopyOption.REPLACE_EXISTING);
                }
            }
        }
        assertThat(javaSnippets).isPositive().isEqualTo(manual.split("```java", -1).length - 1);
        assertThat(List.of("plugin", "processor"))
                .allSatisfy(project ->
                        assertThat(projects.resolve(project).resolve("pom.xml")).exists());
    }
}
