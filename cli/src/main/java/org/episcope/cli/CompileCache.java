package org.episcope.cli;

import java.io.File;
import java.io.IOException;
import java.util.Optional;
import org.episcope.generator.BuildId;
import org.episcope.generator.Bytecode;
import org.episcope.generator.ClassCompiler;
import org.episcope.generator.Generator;
import org.episcope.generator.ModelText;
import org.episcope.generator.Outcome;
import org.episcope.generator.Selection;
import org.episcope.runtime.CompiledClass;
import org.episcope.runtime.Observer;

/**
 * Caches compiled models, keyed by the model's text and the build of Episcope. An entry is one file that is moved into
 * place atomically, so concurrent runs cannot corrupt it. It carries a checksum, and a damaged entry is compiled again.
 */
final class CompileCache {
    private CompileCache() {}

    static <T> CompiledClass<T> load(Terminal terminal, ModelText model, Selection selection, Class<T> type) {
        String key = prefix(model)
                + BuildId.digest(
                        model.text(),
                        selection.what().name(),
                        selection.observer(),
                        BuildId.ofCode(Observer.class),
                        BuildId.ofCode(CompileCache.class),
                        Integer.toString(Runtime.version().feature()));
        Optional<CacheFolder> cache = CacheFolder.open(terminal);
        Compiled compiled = cache.flatMap(folder -> read(folder, key)).orElseGet(() -> {
            Compiled fresh = compile(terminal, model, selection);
            cache.ifPresent(folder -> store(terminal, folder, key, fresh));
            return fresh;
        });
        compiled.warnings().forEach(warning -> terminal.note(warning.render(model.file(), model.text())));
        return new CompiledClass<>(compiled.className(), compiled.classes(), type);
    }

    /**
     * Returns the start of an entry's file name. The launcher script looks for a file with this prefix to predict
     * whether the generator will be needed.
     */
    private static String prefix(ModelText model) {
        String name = new File(model.file()).getName();
        if (name.endsWith(".epi")) name = name.substring(0, name.length() - 4);
        return name.length() <= 50 ? name + "-" : "";
    }

    private static Compiled compile(Terminal terminal, ModelText model, Selection selection) {
        if (!ClassCompiler.isAvailable()) throw new Failure(Failure.BAD_INPUT, ClassCompiler.absence());
        if (selection.what() == Selection.What.OBSERVER)
            FilterMemory.require(
                    Generator.filterSize(model, selection), Runtime.getRuntime().maxMemory());
        terminal.progress("compiling " + model.file() + " ...");
        Outcome<Bytecode> outcome = Bytecode.of(model, selection);
        terminal.clearProgress();
        if (outcome.result().isEmpty()) outcome.messages().forEach(terminal::note);
        Bytecode code = outcome.result().orElseThrow(Failure::reported);
        return new Compiled(code.className(), code.classes(), outcome.diagnostics());
    }

    private static Optional<Compiled> read(CacheFolder folder, String key) {
        try {
            return Optional.of(Compiled.decode(folder.read(key)));
        } catch (IOException absentOrDamaged) {
            return Optional.empty();
        }
    }

    private static void store(Terminal terminal, CacheFolder folder, String key, Compiled compiled) {
        try {
            folder.write(key, compiled.encode());
        } catch (IOException unwritable) {
            CacheFolder.warnUnwritable(terminal);
        }
    }
}
