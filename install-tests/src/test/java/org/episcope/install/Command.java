package org.episcope.install;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Runs a tool that must succeed, under the JDK of the tests. */
final class Command {
    static final Path JDK = Path.of(System.getProperty("java.home"));

    private Command() {}

    /** Returns all that the command printed. */
    static String run(Path folder, Object... words) throws IOException, InterruptedException {
        ProcessBuilder builder =
                new ProcessBuilder(Stream.of(words).map(Object::toString).toList());
        builder.environment().put("JAVA_HOME", JDK.toString());
        // Builds this short end sooner without the optimizing compiler.
        for (String options : List.of("MAVEN_OPTS", "GRADLE_OPTS"))
            builder.environment().merge(options, " -XX:TieredStopAtLevel=1", String::concat);
        Process process =
                builder.directory(folder.toFile()).redirectErrorStream(true).start();
        process.getOutputStream().close();
        String printed = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(printed).isZero();
        return printed;
    }

    static Path tool(String name) {
        return JDK.resolve("bin").resolve(name);
    }
}
