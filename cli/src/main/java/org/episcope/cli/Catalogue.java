package org.episcope.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.episcope.generator.BuildId;
import org.episcope.generator.ModelText;
import org.episcope.generator.diagnostics.Diagnostics;

/**
 * The models that ship with the command. It also resolves a MODEL argument, which is a path or the name of one of them.
 */
final class Catalogue {
    private static final String FOLDER = "org/episcope/cli/catalogue";

    private Catalogue() {}

    static List<String> names() {
        Path location = BuildId.location(Catalogue.class);
        try (FileSystem jar = Files.isDirectory(location) ? null : FileSystems.newFileSystem(location);
                Stream<Path> files = Files.list(jar == null ? location.resolve(FOLDER) : jar.getPath(FOLDER))) {
            return files.map(file -> file.getFileName().toString().replace(".epi", ""))
                    .sorted()
                    .toList();
        } catch (IOException failure) {
            throw Failure.of("list", "the catalogue", failure);
        }
    }

    /** Returns the file at a path, or else the catalogue's model of that name. */
    static ModelText load(String model) {
        try {
            Path path = Path.of(model);
            return Files.exists(path) && !Files.isDirectory(path) ? ModelText.read(path) : named(model);
        } catch (IOException failure) {
            throw Failure.of("read", model, failure);
        }
    }

    static ModelText named(String model) {
        String name = model.endsWith(".epi") ? model.substring(0, model.length() - 4) : model;
        try (InputStream in = name.matches("[a-z0-9-]+")
                ? Catalogue.class.getResourceAsStream("/" + FOLDER + "/" + name + ".epi")
                : null) {
            if (in != null) return ModelText.of(name + ".epi", in.readAllBytes());
        } catch (IOException failure) {
            throw Failure.of("read", model, failure);
        }
        String near = Diagnostics.suggest(name, names());
        throw new Failure(
                Failure.BAD_INPUT,
                "there is no model file " + model + ", and no such model in the catalogue; "
                        + (near.isEmpty() ? "`episcope models` lists it" : near));
    }
}
