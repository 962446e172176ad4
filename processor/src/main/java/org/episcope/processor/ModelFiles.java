package org.episcope.processor;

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
        Optional<Path> source = SourceFiles.of(environment, annotated);
        String resource = fromRoot
                ? file.substring(1)
                : packageName.isEmpty() ? file : packageName.replace('.', '/') + "/" + file;
        return source.filter(unused -> !fromRoot)
                .flatMap(path -> read(file, () -> Files.newInputStream(path.resolveSibling(file))))
                .or(() -> asResource.flatMap(Optional::stream).findFirst())
                .or(() -> source.flatMap(path -> resourceFolder(path, packageName))
                        .flatMap(folder -> read(file, () -> Files.newInputStream(folder.resolve(resource)))));
    }

    /**
     * Returns the {@code resources} folder beside the source root, such as {@code src/main/resources}. This is needed
     * because Gradle does not pass the resources to javac.
     */
    private static Optional<Path> resourceFolder(Path source, String packageName) {
        Optional<Path> root = Optional.ofNullable(source.getParent());
        int depth = packageName.isEmpty() ? 0 : packageName.split("\\.", -1).length;
        for (int i = 0; i < depth; i++) root = root.map(Path::getParent);
        return root.map(folder -> folder.resolveSibling("resources"));
    }

    /**
     * Reads a model, or returns empty on any exception, because compilers signal a missing file with several kinds of
     * exception.
     */
    private static Optional<ModelText> read(String file, Callable<InputStream> opener) {
        try (InputStream in = opener.call()) {
            return Optional.of(ModelText.read(file, in));
        } catch (Exception notHere) {
            return Optional.empty();
        }
    }
}
