package org.episcope.install;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Builds the manual's classes as a module, with every warning an error, and runs them with no class path. */
@DisabledOnOs(OS.WINDOWS)
class ModulesIT {
    private static final Path ARCHIVE =
            Manual.ROOT.resolve("cli/target/episcope/episcope").toAbsolutePath();
    private static final String ESTIMATION_JARS =
            "episcope-(runtime|estimation)|hipparchus-(core|ode|optim|stat)|gson|fastcsv|fastexcel-reader"
                    + "|juniversalchardet|aalto-xml|stax2-api|commons-(compress|codec|io|lang3)";
    private static final int[] CASES = {30, 41, 50, 77, 95};

    @TempDir
    static Path generated;

    @TempDir
    Path folder;

    @BeforeAll
    static void generate() throws Exception {
        Files.writeString(generated.resolve("flu.epi"), Manual.snippet("flu.epi"));
        Command.run(
                generated,
                ARCHIVE.resolve("bin/episcope"),
                "generate",
                "flu.epi",
                "--package",
                "org.example",
                "--out",
                ".");
    }

    private static String jars(String names) throws IOException {
        try (Stream<Path> all = Files.list(ARCHIVE.resolve("lib"))) {
            return all.filter(jar -> jar.getFileName().toString().matches("(" + names + ")-\\d.*"))
                    .map(Path::toString)
                    .collect(Collectors.joining(File.pathSeparator));
        }
    }

    private void compile(String modulePath, String descriptor, String mainClass) throws Exception {
        assertThat(Command.run(
                        folder,
                        Command.tool("javac"),
                        "-Xlint:all",
                        "-Werror",
                        "-p",
                        modulePath,
                        "-d",
                        "classes",
                        Files.writeString(folder.resolve("module-info.java"), descriptor),
                        Files.writeString(folder.resolve(mainClass + ".java"), Manual.snippet(mainClass + ".java")),
                        generated.resolve("org/example/Flu.java"),
                        generated.resolve("org/example/FluFilter.java")))
                .isEmpty();
    }

    @Test
    void anImageOfTheRuntimeAloneRunsAnObserver() throws Exception {
        String runtime = jars("episcope-runtime");
        compile(runtime, Manual.snippet("module-info.java"), "Main");
        Command.run(
                folder,
                Command.tool("jlink"),
                "-p",
                "classes:" + runtime,
                "--add-modules",
                "org.example",
                "--output",
                "image");
        Path java = folder.resolve("image/bin/java");
        assertThat(Command.run(folder, java, "--list-modules").lines().map(module -> module.replaceFirst("@.*", "")))
                .containsExactlyInAnyOrder("java.base", "org.episcope.runtime", "org.example");
        assertThat(Command.run(folder, java, "-m", "org.example/org.example.Main"))
                .containsPattern("^\\d+ infectious");
    }

    @Test
    void estimationReadsTextAndWorkbooksOnTheModulePath() throws Exception {
        String modules = jars(ESTIMATION_JARS);
        compile(modules, "module org.example { requires org.episcope.estimation; }", "Study");
        Object[] study = {Command.tool("java"), "-p", "classes:" + modules, "-m", "org.example/org.example.Study"};
        StringBuilder text = new StringBuilder("day,cases\n");
        for (int day = 1; day <= CASES.length; day++) text.append(day + "," + CASES[day - 1] + "\n");
        Path table = Files.writeString(folder.resolve("cases.csv"), text);
        String fromText = Command.run(folder, study);
        assertThat(fromText).containsPattern("I starts at \\d+\\s+In 4 days \\d+");
        assertThat(folder.resolve("flu.html")).content().contains("<style>");

        // A workbook is known by its content, whatever its name.
        try (OutputStream out = Files.newOutputStream(table);
                Workbook workbook = new Workbook(out, "test", "1.0")) {
            Worksheet sheet = workbook.newWorksheet("cases");
            sheet.value(0, 0, "day");
            sheet.value(0, 1, "cases");
            for (int day = 1; day <= CASES.length; day++) {
                sheet.value(day, 0, day);
                sheet.value(day, 1, CASES[day - 1]);
            }
        }
        assertThat(Command.run(folder, study)).isEqualTo(fromText);
    }
}
