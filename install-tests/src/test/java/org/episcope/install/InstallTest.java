package org.episcope.install;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Runs the main job as a newcomer gets it. */
@DisabledOnOs(OS.WINDOWS)
@Execution(ExecutionMode.CONCURRENT)
class InstallTest {
    private static final Path ROOT = Manual.ROOT;

    @TempDir
    Path folder;

    private record Ran(int status, List<String> out, String err) {}

    private Ran run(Path in, String javaOptions, String... command) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(in.toFile())
                .redirectError(folder.resolve("err").toFile());
        builder.environment()
                .putAll(Map.of("EPISCOPE_CACHE", folder.resolve("cache").toString(), "JAVA_OPTS", javaOptions));
        Process process = builder.start();
        List<String> out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
                .lines()
                .toList();
        return new Ran(process.waitFor(), out, Files.readString(folder.resolve("err")));
    }

    private Path unpack() throws Exception {
        Path archive = ROOT.resolve("cli/target/episcope.zip");
        assumeTrue(Files.exists(archive), "the archive is made in the package phase");
        Path place = Files.createDirectory(folder.resolve("my tools"));
        assertThat(run(
                                place,
                                "",
                                Path.of(System.getProperty("java.home"), "bin", "jar")
                                        .toString(),
                                "xf",
                                archive.toString())
                        .status())
                .isZero();
        return place;
    }

    @Test
    void theManualsSnippetsBuildWithPlainJavacAndTheArchive() throws Exception {
        Path place = unpack();
        Manual.write("javac", place);
        Files.writeString(place.resolve("cases.csv"), "day,cases\n1,30\n2,41\n3,50\n4,77\n5,95\n");
        Ran ran = run(
                place,
                "",
                "sh",
                "-ec",
                "PATH=\"$0/bin:$PATH\"; . ./build.sh; java -cp \"classes:episcope/lib/*\" org.example.Study",
                System.getProperty("java.home"));
        assertThat(ran.status()).as(ran.err()).isZero();
        assertThat(ran.out().get(0)).contains("infectious");
        assertThat(ran.out().subList(1, ran.out().size()))
                .hasSize(2)
                .allMatch(line -> line.matches("(I starts at|In 4 days) \\d+"));
        assertThat(place.resolve("flu.html")).exists();

        Files.writeString(place.resolve("flu.epi"), Manual.snippet("flu.epi"));
        Ran job = run(
                place,
                "",
                Command.tool("java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                "classes:episcope/lib/*",
                "org.example.Weekly");
        assertThat(job.out()).as(job.err()).hasSize(6).first().asString().startsWith("time,S,");
    }

    @Test
    void theArchiveRunsInAFolderWithASpaceAndAsksForAJdk() throws Exception {
        Path place = unpack();
        assertThat(place.resolve("episcope/bin/episcope.cmd")).exists();
        String[] command = {
            "sh",
            place.resolve("episcope/bin/episcope").toString(),
            "estimate",
            "rio-dengue",
            "episcope/examples/rio-dengue-cases.csv"
        };
        Ran withoutCompiler = run(place, "--limit-modules=java.se,jdk.zipfs", command);
        assertThat(withoutCompiler.status()).isEqualTo(1);
        assertThat(withoutCompiler.err()).contains("a JDK is needed");
        assertThat(run(place, "", command).out()).hasSize(32);
        assertThat(run(place, "-XX:+UseG1GC", command).out())
                .as("with a collector of the user's choice")
                .hasSize(32);
    }

    /** One test, since each new pair of archives takes seconds to make. */
    @Test
    void theClassArchivesServeFollowTheJarsAndArePassedOverWhenBroken() throws Exception {
        // Java 17 leaves a program's own classes out of the archive if their path has a space.
        Path home = Files.move(unpack().resolve("episcope"), folder.resolve("episcope"));
        String[] command = {"sh", "bin/episcope", "estimate", "dengue", "examples/rio-dengue-cases.csv"};
        String showFlags = "-XX:+PrintCommandLineFlags";

        Ran first = run(home, showFlags, command);
        assertThat(first.out().get(0)).contains(".jsa").doesNotContain("-lean.jsa");
        assertThat(run(home, showFlags, command).out().get(0)).contains("-lean.jsa");

        Path lean = inLibrary(home, "-lean.jsa").get(0);
        Files.delete(lean);
        Files.writeString(lean, "made by another JDK".repeat(1000));
        Ran withBroken = run(home, "", command);
        assertThat(withBroken.out()).hasSize(32).isEqualTo(first.out().subList(1, 33));
        assertThat(withBroken.err()).isEqualTo(first.err());

        try (FileSystem zip =
                FileSystems.newFileSystem(inLibrary(home, "episcope-runtime").get(0))) {
            Files.writeString(zip.getPath("build"), "another");
        }
        Ran upgraded = run(home, "-Xlog:class+load", "sh", "bin/episcope", "check", "sir");
        assertThat(upgraded.out()).anyMatch(line -> line.contains("org.episcope.cli.Main source: shared objects file"));
        assertThat(upgraded.err()).doesNotContain("warning");
        assertThat(inLibrary(home, ".jsa")).hasSize(2).doesNotContain(lean);
    }

    private static List<Path> inLibrary(Path home, String partOfName) throws IOException {
        try (Stream<Path> files = Files.list(home.resolve("lib"))) {
            return files.filter(file -> file.getFileName().toString().contains(partOfName))
                    .toList();
        }
    }

    @Test
    void theRuntimeIsUnder400Kilobytes() throws Exception {
        Path jar = Path.of(org.episcope.runtime.Observer.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        assumeTrue(Files.isRegularFile(jar), "the jar is made in the package phase");
        assertThat(Files.size(jar)).isLessThan(400_000);
    }

    /** This builds the project a second time, so it runs only with its switch, which CI sets. */
    @Test
    @EnabledIfSystemProperty(named = "episcope.clone", matches = ".*")
    void theReadmesCommandRunsInAFreshClone() throws Exception {
        assumeTrue(Files.exists(ROOT.resolve(".git")), "this copy is not a git repository");
        Path clone = folder.resolve("a clone");
        assertThat(run(folder, "", "git", "clone", "-q", ROOT.toUri().toString(), clone.toString())
                        .status())
                .isZero();
        String command = Files.readAllLines(clone.resolve("README.md")).stream()
                .filter(line -> line.startsWith("./episcope "))
                .findFirst()
                .orElseThrow();
        Ran first = run(clone, "", "sh", "-c", command);
        assertThat(first.out()).as(first.err()).hasSize(32);
        assertThat(first.err()).contains("Building");
        assertThat(clone.resolve("rio.html")).exists();
        assertThat(run(clone, "", "git", "status", "--porcelain").out()).isEmpty();
        Ran elsewhere = run(folder, "", clone.resolve("episcope").toString(), "models");
        assertThat(elsewhere.out()).isNotEmpty();
        assertThat(elsewhere.err()).isEmpty();
    }
}
