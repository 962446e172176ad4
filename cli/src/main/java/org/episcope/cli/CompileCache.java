package org.episcope.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.episcope.generator.BuildId;
import org.episcope.generator.ClassCompiler;
import org.episcope.generator.Generator;
import org.episcope.generator.MemoryClassLoader;
import org.episcope.generator.ModelText;
import org.episcope.generator.Outcome;
import org.episcope.generator.Selection;
import org.episcope.generator.emit.JavaSource;
import org.episcope.runtime.Observer;

/**
 * Compiles a model once for each content and build. An entry is one file that appears by an atomic move and carries a
 * checksum, so runs at the same time cannot spoil it, and a damaged one is simply made again.
 */
final class CompileCache {
    private CompileCache() {}

    static <T> Supplier<T> load(Terminal terminal, ModelText model, Selection selection, Class<T> type) {
        Path entry = terminal.cache()
                .resolve(BuildId.digest(
                                model.text(),
                                selection.what().name(),
                                selection.observer(),
                                BuildId.ofCode(Observer.class),
                                BuildId.ofCode(CompileCache.class),
                                Integer.toString(Runtime.version().feature()))
                        + ".classes");
        Compiled compiled;
        try {
            compiled = Compiled.decode(Files.readAllBytes(entry));
        } catch (IOException absentOrDamaged) {
            compiled = compile(terminal, model, selection);
            store(terminal, entry, compiled);
        }
        compiled.warnings().forEach(warning -> terminal.note(warning.render(model.file(), model.text())));
        return new MemoryClassLoader(compiled.classes(), Observer.class.getClassLoader())
                .factory(compiled.className(), type);
    }

    private static Compiled compile(Terminal terminal, ModelText model, Selection selection) {
        if (!ClassCompiler.isAvailable()) {
            throw new Failure(
                    Failure.BAD_INPUT,
                    "a JDK is needed, because models are compiled, and the Java in " + System.getProperty("java.home")
                            + " has no compiler. Install a JDK, version 17 or later, and point JAVA_HOME at it");
        }
        terminal.progress("compiling " + model.file() + " ...");
        Outcome<List<JavaSource>> outcome = Generator.generate(model, "episcope.compiled", selection);
        List<JavaSource> sources = outcome.result().orElse(List.of());
        if (sources.isEmpty()) {
            outcome.messages().forEach(terminal::note);
            throw Failure.reported();
        }
        Map<String, byte[]> classes = ClassCompiler.compile(sources, List.of(BuildId.location(Observer.class)));
        terminal.clearProgress();
        return new Compiled(sources.get(0).qualifiedName(), classes, outcome.diagnostics());
    }

    private static void store(Terminal terminal, Path entry, Compiled compiled) {
        try {
            Files.createDirectories(terminal.cache());
            try (Destination file = Destination.of(entry)) {
                file.write(compiled.encode()).commit();
            }
        } catch (IOException | Failure unwritable) {
            terminal.warn("cannot write to " + terminal.cache()
                    + ", so the model will be compiled again next time; set EPISCOPE_CACHE to another folder");
        }
    }
}
