package org.episcope.processor;

import com.sun.source.util.Trees;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.Element;

/**
 * Finds the source file that declares an element. Only javac's own processing environment provides this, so the wrapper
 * that Gradle puts around it has to be removed first.
 */
final class SourceFiles {
    private static final int MOST_WRAPPERS = 8;

    private SourceFiles() {}

    /** Returns nothing under another compiler, or for a source that is not on disk. */
    static Optional<Path> of(ProcessingEnvironment environment, Element element) {
        Optional<ProcessingEnvironment> next = Optional.of(environment);
        for (int depth = 0; depth <= MOST_WRAPPERS && next.isPresent(); depth++) {
            try {
                return Optional.of(Path.of(Trees.instance(next.get())
                        .getPath(element)
                        .getCompilationUnit()
                        .getSourceFile()
                        .toUri()));
            } catch (RuntimeException | NoClassDefFoundError notJavac) {
                next = wrappedBy(next.get());
            }
        }
        return Optional.empty();
    }

    /**
     * Returns the environment inside a wrapper. The field is found by its type, because its name is not part of any
     * API.
     */
    private static Optional<ProcessingEnvironment> wrappedBy(ProcessingEnvironment wrapper) {
        return Arrays.stream(wrapper.getClass().getDeclaredFields())
                .filter(field ->
                        ProcessingEnvironment.class.isAssignableFrom(field.getType()) && field.trySetAccessible())
                .findFirst()
                .flatMap(field -> valueOf(field, wrapper));
    }

    private static Optional<ProcessingEnvironment> valueOf(Field field, ProcessingEnvironment wrapper) {
        try {
            return Optional.ofNullable((ProcessingEnvironment) field.get(wrapper));
        } catch (IllegalAccessException closed) {
            return Optional.empty();
        }
    }
}
