package org.episcope.processor;

import com.sun.source.util.Trees;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.Element;
import javax.tools.StandardLocation;
import org.episcope.generator.ModelText;

/** Finds a model file where javac, Maven or Gradle may have put it. */
final class ModelFiles {
    private ModelFiles() {}

    static Optional<ModelText> find(
            ProcessingEnvironment environment, Element annotated, String packageName, String file) {
        boolean fromRoot = file.startsWith("/");
        Stream<Optional<ModelText>> asResource = Stream.of(
                        StandardLocation.SOURCE_PATH, StandardLocation.CLASS_OUTPUT, StandardLocation.CLASS_PATH)
                .map(location -> read(
                        file,
                        () -> environment
                                .getFiler()
                                .getResource(location, fromRoot ? "" : packageName, fromRoot ? file.substring(1) : file)
                                .openInputStream()));
        Optional<ModelText> beside = fromRoot
                ? Optional.empty()
                : read(
                        file,
                        () -> Files.newInputStream(Path.of(Trees.instance(environment)
                                        .getPath(annotated)
                                        .getCompilationUnit()
                                        .getSourceFile()
                                        .toUri())
                                .resolveSibling(file)));
        return beside.or(() -> asResource.flatMap(Optional::stream).findFirst());
    }

    /** Compilers say "not here" by exceptions of several kinds, and those other than javac have no source trees at all. */
    private static Optional<ModelText> read(String file, Callable<InputStream> opener) {
        try (InputStream in = opener.call()) {
            return Optional.of(ModelText.read(file, in));
        } catch (Exception | NoClassDefFoundError notHere) {
            return Optional.empty();
        }
    }
}
