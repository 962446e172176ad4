package org.episcope.estimation;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.episcope.estimation.Settings.Option;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;

/** Turns the settings that say how to read a table into a reader. */
final class TableSettings {
    private final Settings settings;
    private final DataReader reader;

    private TableSettings(Settings settings, Description description) {
        this.settings = settings;
        reader = new DataReader(description);
        reader.kept = settings;
    }

    /**
     * Returns the reader for one model.
     *
     * @param set the parameters that other options set
     * @param isOwn whether a name applies to this model; false if only another model of the job has that name
     */
    static DataReader reader(Settings settings, Description description, Set<String> set, Predicate<String> isOwn) {
        TableSettings table = new TableSettings(settings, description);
        set.forEach(table.reader::ignoreColumnFor);
        for (Map.Entry<String, String> pair : settings.pairs(Option.COLUMN)) {
            if (Assignments.expand(pair.getKey(), description.parameters()).stream()
                    .anyMatch(set::contains))
                throw new IllegalArgumentException("`" + pair.getKey() + "` is given by both --set and --column");
            if (isOwn.test(pair.getKey())) table.reader.column(pair.getKey(), pair.getValue());
        }
        table.readFiles();
        table.readRows();
        table.readValues(isOwn);
        return table.reader;
    }

    private void readFiles() {
        settings.all(Option.INPUTS).stream().map(Path::of).forEach(reader::inputs);
        settings.all(Option.JOIN).stream().map(Path::of).forEach(reader::join);
        ofData(Option.SHEET, FileOptions::sheet).forEach(reader::sheet);
        one(Option.TIME, FileOptions::time).ifPresent(reader::time);
        one(Option.TIME_AS, FileOptions::timeAs).ifPresent(reader::timeAs);
        one(Option.ENCODING, FileOptions::encoding).ifPresent(reader::encoding);
        switch (settings.one(Option.DECIMAL)) {
            case "" -> {}
            case "point", "." -> reader.decimal('.');
            case "comma", "," -> reader.decimal(',');
            default -> throw new IllegalArgumentException("--decimal takes point or comma");
        }
    }

    private void readRows() {
        reader.start(settings.one(Option.START))
                .first(settings.one(Option.FIRST))
                .last(settings.one(Option.LAST))
                .asOf(settings.one(Option.AS_OF));
        settings.pairs(Option.INDEX).forEach(pair -> reader.index(pair.getKey(), pair.getValue()));
        settings.pairs(Option.WHERE).forEach(pair -> reader.where(pair.getKey(), pair.getValue()));
        settings.all(Option.BY).forEach(reader::by);
        if (settings.has(Option.SUM)) reader.sum();
        if (settings.has(Option.INCREMENTS)) reader.increments();
        if (settings.has(Option.REPLICATES)) reader.replicates();
        if (settings.has(Option.LINE_LIST)) reader.lineList();
        if (settings.has(Option.TIME_STARTS_PERIOD)) reader.timeStartsPeriod();
        if (settings.has(Option.EACH_COLUMN)) reader.eachColumn();
    }

    private void readValues(Predicate<String> isOwn) {
        for (String period : settings.all(Option.PERIOD)) {
            if (!period.contains("=")) {
                reader.period(period);
                continue;
            }
            Map.Entry<String, String> pair = Assignments.split("--period", period);
            if (isOwn.test(pair.getKey())) reader.period(pair.getKey(), pair.getValue());
        }
        settings.all(Option.MISSING).forEach(reader::missing);
        settings.all(Option.MISSING_IS_ZERO).stream().filter(isOwn).forEach(reader::missingIsZero);
        settings.all(Option.CUMULATIVE).stream().filter(isOwn).forEach(reader::cumulative);
        settings.all(Option.SINCE_PREVIOUS).stream().filter(isOwn).forEach(reader::sincePrevious);
        for (List<String> parts : triples(Option.SELECT, "NAME=COLUMN:VALUE")) {
            if (isOwn.test(parts.get(0))) reader.select(parts.get(0), parts.get(1), parts.get(2));
        }
        triples(Option.LABEL, "INDEX=LABEL:TEXT").forEach(parts -> reader.label(parts.get(1), parts.get(2)));
        for (Map.Entry<String, String> pair : settings.pairs(Option.LIMIT)) {
            if (isOwn.test(pair.getKey()))
                reader.limit(pair.getKey(), Assignments.number(pair.toString(), pair.getValue()));
        }
    }

    /**
     * Applies each value of the form FILE=VALUE to the matching file of {@code --inputs} or {@code --join}, which may
     * be given by its path or its name. Returns the remaining values, which apply to the main table.
     */
    private List<String> ofData(Option option, BiConsumer<FileOptions, String> setter) {
        List<String> rest = new ArrayList<>();
        for (String value : settings.all(option)) {
            String[] parts = value.split("=", 2);
            Stream.concat(settings.all(Option.INPUTS).stream(), settings.all(Option.JOIN).stream())
                    .map(Path::of)
                    .filter(file -> parts.length == 2
                            && (file.toString().equals(parts[0].replaceFirst("^\\./", ""))
                                    || file.toString().equals(parts[0])
                                    || String.valueOf(file.getFileName()).equals(parts[0])))
                    .findFirst()
                    .ifPresentOrElse(file -> setter.accept(reader.optionsOf(file), parts[1]), () -> rest.add(value));
        }
        return rest;
    }

    private Optional<String> one(Option option, BiConsumer<FileOptions, String> setter) {
        List<String> values = ofData(option, setter);
        if (values.size() > 1)
            throw new IllegalArgumentException(
                    option + " is given twice; for a file of --join or --inputs, write FILE=VALUE");
        return values.stream().findFirst();
    }

    private List<List<String>> triples(Option option, String form) {
        return settings.all(option).stream()
                .map(text -> {
                    String[] halves = text.split("=", 2);
                    String[] rest = halves[halves.length - 1].split(":", 2);
                    if (halves.length < 2 || rest.length < 2)
                        throw new IllegalArgumentException(option + " takes " + form + ", not " + Text.quote(text));
                    return List.of(halves[0].strip(), rest[0].strip(), rest[1].strip());
                })
                .toList();
    }
}
