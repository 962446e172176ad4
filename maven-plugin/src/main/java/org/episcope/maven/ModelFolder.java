package org.episcope.maven;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugin.logging.Log;
import org.episcope.generator.BuildId;
import org.episcope.generator.Generator;
import org.episcope.generator.ModelText;
import org.episcope.generator.Outcome;
import org.episcope.generator.emit.JavaSource;

/**
 * Keeps a folder of generated sources up to date with a folder of models. A record file among the sources holds each
 * model's digest, files and warnings, so that an unchanged model is not generated again and its files are not touched.
 */
final class ModelFolder {
    private static final String RECORD = ".episcope";

    private final Path models;
    private final Path output;
    private final Log log;
    private final Map<String, Entry> before = new TreeMap<>();
    private final Map<String, Entry> after = new TreeMap<>();

    /** Turns a model and its package into sources. */
    interface Step extends BiFunction<ModelText, String, Outcome<List<JavaSource>>> {}

    /** The record of what was generated from one model; {@code files} maps each path to a checksum of its text. */
    private record Entry(String digest, Map<String, String> files, List<String> warnings) {}

    ModelFolder(Path models, Path output, Log log) {
        this.models = models;
        this.output = output;
        this.log = log;
    }

    void update(Step step) throws IOException, MojoFailureException {
        readRecord();
        Map<String, String> pending = new TreeMap<>();
        List<String> errors = new ArrayList<>();
        for (Path model : findModels()) generate(model, step, pending, errors);
        Map<String, String> owners = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        after.forEach((model, entry) -> entry.files().keySet().forEach(file -> {
            String other = owners.put(file, model);
            if (other != null)
                errors.add(
                        models.resolve(model) + ": " + other + " generates " + file + " too; rename one of the models");
        }));
        if (!errors.isEmpty()) throw new MojoFailureException("Errors in the models:\n" + String.join("\n", errors));
        removeStale();
        for (Map.Entry<String, String> file : pending.entrySet()) write(output.resolve(file.getKey()), file.getValue());
        if (!after.equals(before)) writeRecord();
        if (pending.isEmpty())
            log.info(after.isEmpty() ? "No models in " + models : "Nothing to generate: every model is up to date");
    }

    private List<Path> findModels() throws IOException {
        if (!Files.isDirectory(models)) return List.of();
        try (Stream<Path> files = Files.walk(models, FileVisitOption.FOLLOW_LINKS)) {
            return files.filter(file -> file.toString().endsWith(".epi")
                            && !file.getFileName().toString().startsWith(".")
                            && Files.isRegularFile(file))
                    .sorted()
                    .toList();
        }
    }

    private void generate(Path file, Step step, Map<String, String> pending, List<String> errors) throws IOException {
        String key = models.relativize(file).toString().replace(File.separatorChar, '/');
        String packageName = key.substring(0, Math.max(0, key.lastIndexOf('/'))).replace('/', '.');
        if (!Generator.isPackageName(packageName)) {
            errors.add(file + ": its folders must spell a Java package, and `" + packageName + "` is none");
            return;
        }
        ModelText text = ModelText.read(file);
        String digest = BuildId.digest(text.text(), packageName);
        Entry entry = before.get(key);
        if (entry == null || !entry.digest().equals(digest) || !isIntact(entry)) {
            log.info("Generating from " + key);
            Outcome<List<JavaSource>> outcome = step.apply(text, packageName);
            if (outcome.result().isEmpty()) {
                errors.addAll(outcome.messages());
                return;
            }
            Map<String, String> files = new TreeMap<>();
            for (JavaSource source : outcome.result().get()) {
                pending.put(source.path(), source.text());
                files.put(source.path(), checksum(source.text().getBytes(StandardCharsets.UTF_8)));
            }
            entry = new Entry(
                    digest,
                    files,
                    outcome.diagnostics().stream()
                            .map(warning -> warning.position().line() + ":"
                                    + warning.position().column() + ": " + warning.summary())
                            .toList());
        }
        entry.warnings().forEach(warning -> log.warn(file + ":" + warning));
        after.put(key, entry);
    }

    private boolean isIntact(Entry entry) throws IOException {
        for (Map.Entry<String, String> file : entry.files().entrySet()) {
            Path path = output.resolve(file.getKey());
            if (!Files.isRegularFile(path)
                    || !checksum(Files.readAllBytes(path)).equals(file.getValue())) return false;
        }
        return true;
    }

    private static String checksum(byte[] bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes);
        return Long.toHexString(crc.getValue());
    }

    private void removeStale() throws IOException {
        Set<String> kept = after.values().stream()
                .flatMap(entry -> entry.files().keySet().stream())
                .collect(Collectors.toSet());
        for (Entry entry : before.values()) {
            for (String file : entry.files().keySet()) {
                Path path = output.resolve(file).normalize();
                if (!kept.contains(file) && path.startsWith(output.normalize())) Files.deleteIfExists(path);
            }
        }
    }

    private static void write(Path file, String text) throws IOException {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        if (Files.isRegularFile(file) && Arrays.equals(Files.readAllBytes(file), bytes)) return;
        Files.createDirectories(file.getParent());
        Path partial = file.resolveSibling(file.getFileName() + ".partial");
        Files.move(Files.write(partial, bytes), file, StandardCopyOption.ATOMIC_MOVE);
    }

    private void readRecord() throws IOException {
        if (!Files.isRegularFile(output.resolve(RECORD))) return;
        Entry entry = new Entry("", new TreeMap<>(), new ArrayList<>());
        for (String line : new String(Files.readAllBytes(output.resolve(RECORD)), StandardCharsets.UTF_8)
                .lines()
                .toList()) {
            String[] fields = line.split(" ", 3);
            if (fields.length < 3) continue;
            switch (fields[0]) {
                case "model" -> {
                    entry = new Entry(fields[1], new TreeMap<>(), new ArrayList<>());
                    before.put(fields[2], entry);
                }
                case "file" -> entry.files().put(fields[2], fields[1]);
                default -> entry.warnings().add(fields[1] + " " + fields[2]);
            }
        }
    }

    private void writeRecord() throws IOException {
        StringBuilder text = new StringBuilder();
        after.forEach((model, entry) -> {
            text.append("model ")
                    .append(entry.digest())
                    .append(' ')
                    .append(model)
                    .append('\n');
            entry.files()
                    .forEach((file, sum) -> text.append("file ")
                            .append(sum)
                            .append(' ')
                            .append(file)
                            .append('\n'));
            entry.warnings()
                    .forEach(warning -> text.append("warning ").append(warning).append('\n'));
        });
        write(output.resolve(RECORD), text.toString());
    }
}
