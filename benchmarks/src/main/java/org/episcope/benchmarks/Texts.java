package org.episcope.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.episcope.generator.ModelCompiler;
import org.episcope.runtime.Observer;

/** The source texts of the models that the benchmarks compile. Paths are relative to the project's root. */
final class Texts {
    private Texts() {}

    private static String read(String path) {
        try {
            return Files.readString(Path.of(path));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    static String stages(int count) {
        return read("models/src/main/epi/org/episcope/models/staged-si.epi").replace("n = 4", "n = " + count);
    }

    /** Returns the catalogue's age-structured SEIR with four states a group and a full contact matrix. */
    static String ages(int groups) {
        return read("models/src/main/epi/org/episcope/models/age-seir.epi")
                        .replace("child, adult, senior", "1.." + groups)
                        .replace("[2e5, 6e5, 2e5]", "1e5")
                        .replaceFirst(
                                "(?s)parameter contact.*?]]",
                                "parameter contact[a, b] = 10 / (1 + abs(a - b))^2 for a in age for b in age")
                        .replace("I[a] ->      at", "I[a] -> R[a] at")
                + "state R[age] = 0\n";
    }

    /** Generates and compiles a model's first observer, as the command line does. */
    static Supplier<Observer> compile(String text) {
        return ModelCompiler.observer(text);
    }
}
