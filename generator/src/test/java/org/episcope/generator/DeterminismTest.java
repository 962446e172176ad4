package org.episcope.generator;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.generator.emit.JavaSource;
import org.junit.jupiter.api.Test;

class DeterminismTest {
    private static String generate(Path model) {
        try {
            return Generator.generate(ModelText.read(model), "app", Selection.ALL).result().orElseThrow().stream()
                    .map(JavaSource::text)
                    .collect(Collectors.joining());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    @Test
    void theSameBytesOnSeveralThreadsInAnyOrderAndLocale() throws Exception {
        List<Path> models;
        try (Stream<Path> files = Files.list(
                Path.of(System.getProperty("episcope.root", ".."), "models/src/main/epi/org/episcope/models"))) {
            models = new ArrayList<>(files.sorted().toList());
        }
        Map<Path, String> expected =
                models.stream().collect(Collectors.toMap(model -> model, DeterminismTest::generate));
        Collections.reverse(models);
        Locale usual = Locale.getDefault();
        ExecutorService threads = Executors.newFixedThreadPool(4);
        try {
            Locale.setDefault(Locale.forLanguageTag("tr-TR-u-nu-arab"));
            List<Future<String>> results = threads.invokeAll(models.stream()
                    .<Callable<String>>map(model -> () -> generate(model))
                    .toList());
            for (int i = 0; i < models.size(); i++)
                assertThat(results.get(i).get()).isEqualTo(expected.get(models.get(i)));
        } finally {
            Locale.setDefault(usual);
            threads.shutdown();
        }
    }

    /** After a deliberate change, {@code -Depiscope.refresh} rewrites the file, and its diff shows what users will see. */
    @Test
    void theSameBytesAsOnOtherMachines() throws IOException {
        Path root = Path.of(System.getProperty("episcope.root", ".."));
        Path expected = root.resolve("generator/src/test/resources/rio-dengue.java.txt");
        String actual = generate(root.resolve("models/src/main/epi/org/episcope/models/rio-dengue.epi"));
        if (System.getProperty("episcope.refresh") != null) Files.writeString(expected, actual);
        assertThat(actual).isEqualTo(Files.readString(expected));
    }
}
