package org.episcope.install;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** The snippets of docs/java.md. A comment before each names its file and its projects. */
final class Manual {
    static final Path ROOT = Path.of(System.getProperty("episcope.root", ".."));

    private Manual() {}

    record Snippet(String file, List<String> projects, String language, String text) {}

    static String text() throws IOException {
        return Files.readString(ROOT.resolve("docs/java.md"));
    }

    static List<Snippet> snippets() throws IOException {
        return Pattern.compile("(?s)<!-- (\\S+) in ([\\w ]+) -->\n```(\\w*)\n(.*?)```")
                .matcher(text())
                .results()
                .map(found -> new Snippet(
                        found.group(1), List.of(found.group(2).split(" and ", -1)), found.group(3), found.group(4)))
                .toList();
    }

    /** Returns the text of the first snippet whose file has some name. */
    static String snippet(String name) throws IOException {
        return snippets().stream()
                .filter(snippet -> Path.of(snippet.file()).endsWith(name))
                .findFirst()
                .orElseThrow()
                .text();
    }

    static void write(String project, Path folder) throws IOException {
        for (Snippet snippet : snippets()) {
            if (!snippet.projects().contains(project)) continue;
            Path file = folder.resolve(snippet.file());
            Files.createDirectories(file.getParent());
            Files.writeString(file, snippet.text());
        }
    }
}
