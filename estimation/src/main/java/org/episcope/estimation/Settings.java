package org.episcope.estimation;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.estimation.table.Source;
import org.episcope.estimation.text.Text;
import org.jspecify.annotations.Nullable;

/**
 * The options of a run, in their command-line form. Settings are immutable and serializable, so one instance can be
 * shared by threads or sent to the machines of a cluster. {@code docs/commands.md} and {@code docs/data.md} say what
 * each option means.
 *
 * <pre>{@code
 * Settings settings = Settings.of("--by", "town", "--set", "N=1e6").with(Option.SMOOTH);
 * }</pre>
 */
public final class Settings implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The command-line options. For example, {@code TIME_AS} is {@code --time-as}. */
    public enum Option {
        BY,
        EACH_COLUMN,
        TIME,
        TIME_AS,
        TIME_STARTS_PERIOD,
        COLUMN,
        CUMULATIVE,
        SINCE_PREVIOUS,
        WHERE,
        START,
        PERIOD,
        FIRST,
        LAST,
        AS_OF,
        INDEX,
        LINE_LIST,
        MISSING_IS_ZERO,
        INPUTS,
        DECIMAL,
        SHEET,
        ENCODING,
        JOIN,
        SUM,
        INCREMENTS,
        REPLICATES,
        SELECT,
        LABEL,
        LIMIT,
        MISSING,
        SET,
        INITIAL,
        PARAMETERS,
        TABLE,
        SMOOTH,
        FORECAST,
        UNKNOWN,
        SHARED,
        ALSO,
        HORIZON,
        TARGET,
        SAMPLES,
        CALIBRATE,
        SCENARIO,
        TOTAL,
        HUB,
        HUB_TARGET,
        MODEL_ID,
        UNTIL,
        EVERY,
        SEED,
        STOCHASTIC,
        RUNS,
        CANDIDATE,
        AT;

        /** Returns the option with the given command-line spelling, such as {@code --by}. */
        public static Optional<Option> of(String written) {
            return Stream.of(values())
                    .filter(option -> option.toString().equals(written))
                    .findFirst();
        }

        /** Returns whether the option stands alone, as {@code --smooth} does, and takes no value. */
        public boolean isFlag() {
            return switch (this) {
                case EACH_COLUMN,
                        TIME_STARTS_PERIOD,
                        LINE_LIST,
                        SUM,
                        INCREMENTS,
                        REPLICATES,
                        SMOOTH,
                        CALIBRATE,
                        TOTAL,
                        STOCHASTIC -> true;
                default -> false;
            };
        }

        /** Returns the option as it is written on the command line. */
        @Override
        public String toString() {
            return "--" + name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private final EnumMap<Option, List<String>> options;

    /** The content of the files that are held in memory instead of being read from disk, by file name. */
    private final TreeMap<String, byte[]> files;

    /** Starts with every option at its default. */
    public Settings() {
        this(new EnumMap<>(Option.class), new TreeMap<>());
    }

    @SuppressWarnings("NonApiType") // The fields must be of serializable types.
    private Settings(EnumMap<Option, List<String>> options, TreeMap<String, byte[]> files) {
        this.options = options;
        this.files = files;
    }

    /**
     * Reads options as they are written on the command line: {@code --by town} as two arguments, or {@code --by=town} as one.
     *
     * @throws IllegalArgumentException if an option is unknown or lacks its value
     */
    public static Settings of(String... arguments) {
        Settings settings = new Settings();
        Iterator<String> rest = List.of(arguments).iterator();
        while (rest.hasNext()) {
            String[] parts = rest.next().split("=", 2);
            Option option = Option.of(parts[0])
                    .orElseThrow(() -> new IllegalArgumentException("there is no option " + Text.quote(parts[0])));
            if (option.isFlag() && parts.length == 1) settings = settings.with(option);
            else if (parts.length == 1 && !rest.hasNext())
                throw new IllegalArgumentException(option + " needs a value");
            else settings = settings.with(option, parts.length == 2 ? parts[1] : rest.next());
        }
        return settings;
    }

    /** Returns these settings with a flag turned on. */
    public Settings with(Option flag) {
        if (!flag.isFlag()) throw new IllegalArgumentException(flag + " needs a value");
        return added(flag, "");
    }

    /** Returns these settings with one more value of an option. Where an option takes a single value, the last one counts. */
    public Settings with(Option option, String value) {
        if (option.isFlag()) throw new IllegalArgumentException(option + " takes no value");
        return added(option, Objects.requireNonNull(value, () -> "the value of " + option + " is null"));
    }

    private Settings added(Option option, String value) {
        EnumMap<Option, List<String>> more = options.clone();
        more.put(option, Stream.concat(all(option).stream(), Stream.of(value)).toList());
        return new Settings(more, files);
    }

    /** Returns these settings with the content of one of their {@link #files}, which is then never read from the disk. */
    public Settings withFile(String name, byte[] content) {
        TreeMap<String, byte[]> more = new TreeMap<>(files);
        more.put(key(name), content.clone());
        return new Settings(options, more);
    }

    /**
     * Returns these settings with all their {@link #files} read into memory, so that they work on a machine that does
     * not have the files.
     */
    public Settings withFilesRead() {
        Settings whole = this;
        for (String file : files()) {
            try {
                if (!files.containsKey(key(file))) whole = whole.withFile(file, Files.readAllBytes(Path.of(file)));
            } catch (IOException failure) {
                throw Assignments.unreadable(file, failure);
            }
        }
        return whole;
    }

    /** Returns the files that {@code --parameters}, {@code --table}, {@code --inputs} and {@code --join} name. */
    public List<String> files() {
        return Stream.of(
                        all(Option.PARAMETERS).stream(),
                        all(Option.TABLE).stream()
                                .map(table ->
                                        Assignments.split("--table", table).getValue()),
                        all(Option.INPUTS).stream(),
                        all(Option.JOIN).stream())
                .flatMap(names -> names)
                .toList();
    }

    /** Returns whether an option is given. */
    public boolean has(Option option) {
        return options.containsKey(option);
    }

    /** Returns the values of an option, in the order in which they were given. */
    public List<String> all(Option option) {
        return options.getOrDefault(option, List.of());
    }

    /** Returns an option's last value, or the empty string. */
    String one(Option option) {
        return has(option) ? all(option).get(all(option).size() - 1) : "";
    }

    long whole(Option option, long otherwise) {
        try {
            return has(option) ? Long.parseLong(one(option).strip()) : otherwise;
        } catch (NumberFormatException notWhole) {
            throw new IllegalArgumentException(
                    option + " takes a whole number, not " + Text.quote(one(option)), notWhole);
        }
    }

    int count(Option option, int otherwise) {
        return (int) Math.max(Integer.MIN_VALUE, Math.min(Integer.MAX_VALUE, whole(option, otherwise)));
    }

    /**
     * Returns the comma-separated names in an option's values. A comma inside a subscript, as in {@code c[1,2]}, does
     * not separate names.
     */
    List<String> names(Option option) {
        return all(option).stream()
                .flatMap(list -> Stream.of(list.replace(" ", "").split(",(?![^\\[]*])", -1)))
                .filter(name -> !name.isEmpty())
                .toList();
    }

    /** Returns the names and values of an option that is written NAME=VALUE. */
    List<Map.Entry<String, String>> pairs(Option option) {
        return all(option).stream()
                .map(one -> Assignments.split(option.toString(), one))
                .toList();
    }

    private static String key(String file) {
        return file.replaceAll("/+", "/");
    }

    Source source(String file) throws IOException {
        byte[] content = files.get(key(file));
        return content == null
                ? Source.of(Path.of(file))
                : Source.of(file.equals("-") ? "standard input" : file, new ByteArrayInputStream(content));
    }

    @Override
    @SuppressWarnings("exports") // Callers need not have the nullness annotations.
    public boolean equals(@Nullable Object other) {
        return other instanceof Settings settings
                && options.equals(settings.options)
                && files.keySet().equals(settings.files.keySet())
                && Arrays.deepEquals(
                        files.values().toArray(), settings.files.values().toArray());
    }

    @Override
    public int hashCode() {
        return toString().hashCode();
    }

    /** Returns the options as a command line would have them. */
    @Override
    public String toString() {
        return options.entrySet().stream()
                .flatMap(entry -> entry.getValue().stream().map(value -> (entry.getKey() + " " + value).strip()))
                .collect(Collectors.joining(" "));
    }
}
