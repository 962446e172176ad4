package org.episcope.generator;

import java.util.List;
import java.util.Map;
import org.episcope.generator.emit.JavaSource;
import org.episcope.runtime.CompiledClass;
import org.episcope.runtime.Observer;

/**
 * The compiled bytecode of one class generated from a model.
 *
 * @param classes the bytes of the class and of its nested classes, by binary name
 */
public record Bytecode(String className, Map<String, byte[]> classes) {
    /**
     * Generates and compiles the first class of a selection. Both {@link ModelCompiler} and the command line use this
     * method.
     *
     * @throws IllegalStateException if this Java has no compiler
     */
    public static Outcome<Bytecode> of(ModelText model, Selection selection) {
        if (!ClassCompiler.isAvailable()) throw new IllegalStateException(ClassCompiler.absence());
        Outcome<List<JavaSource>> outcome = Generator.generate(model, "episcope.compiled", selection);
        return new Outcome<>(
                model,
                outcome.diagnostics(),
                outcome.result()
                        .filter(sources -> !sources.isEmpty())
                        .map(sources -> new Bytecode(
                                sources.get(0).qualifiedName(),
                                ClassCompiler.compile(sources, List.of(BuildId.location(Observer.class))))));
    }

    public <T> CompiledClass<T> as(Class<T> type) {
        return new CompiledClass<>(className, classes, type);
    }
}
