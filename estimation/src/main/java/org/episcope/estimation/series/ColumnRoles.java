package org.episcope.estimation.series;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.table.Source;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.table.TableLoader;
import org.episcope.estimation.table.TimeColumns;
import org.episcope.estimation.table.TimeFormatDetector;
import org.episcope.estimation.text.Elements;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;

/** Which column of a file serves which purpose. */
final class ColumnRoles {
    final ReadOptions options;
    final Header header;
    final TimeColumns time;

    /** None in a table of inputs. */
    final List<Field> outputs = new ArrayList<>();

    /** Each input and parameter that has a column. */
    final Map<String, Field> inputs = new LinkedHashMap<>();

    final Map<String, Field> parameters = new LinkedHashMap<>();

    /** The column for each of the names that tell series apart. A table of inputs may lack some. */
    final List<Integer> by = new ArrayList<>();

    /** The columns that name the elements of arrays. */
    final List<Integer> indices;

    final OptionalInt asOf;

    private final boolean isData;
    private final IndexColumns indexColumns;
    private final Map<Integer, Set<String>> where = new LinkedHashMap<>();
    private final List<Integer> across = new ArrayList<>();

    /** Returns the roles in the table of the outputs; the inputs that other tables give are left out. */
    static ColumnRoles ofData(ReadOptions options, Source source, Set<String> inputsElsewhere) throws IOException {
        return new ColumnRoles(options, source, options.description().outputs(), inputsElsewhere);
    }

    /** Returns the roles in a table of inputs, to which an option applies only if it has the column. */
    static ColumnRoles ofInputs(ReadOptions options, Source source) throws IOException {
        return new ColumnRoles(options, source, List.of(), Set.of());
    }

    private ColumnRoles(ReadOptions options, Source source, List<String> outputNames, Set<String> inputsElsewhere)
            throws IOException {
        this.options = options;
        Description description = options.description();
        isData = !outputNames.isEmpty();
        List<String> wanted = new ArrayList<>(List.of(options.times().columns().split(",", -1)));
        wanted.remove("");
        for (String name : isData ? outputNames : description.inputs())
            wanted.addAll(List.of(columnName(name), columnName(Elements.array(name))));
        List<String> others = new ArrayList<>(options.rows().by());
        options.rows().where().forEach((column, values) -> {
            others.add(column);
            others.addAll(values);
        });
        others.addAll(options.columns().named().values());
        others.addAll(options.columns().indices().values());
        if (!options.rows().asOf().isEmpty()) others.add(options.rows().asOf());
        header = Header.find(source, wanted, others);
        options.rows()
                .where()
                .forEach((column, values) -> find(column)
                        .ifPresent(position -> where.computeIfAbsent(position, unused -> new HashSet<>())
                                .addAll(values)));
        for (String columns : options.rows().by()) {
            for (String column : header.column(columns).isPresent() ? new String[] {columns} : columns.split(",", -1))
                find(column).ifPresent(by::add);
        }
        asOf = options.rows().asOf().isEmpty()
                ? OptionalInt.empty()
                : find(options.rows().asOf());
        Set<Integer> taken = new HashSet<>(by);
        asOf.ifPresent(taken::add);
        Set<Integer> noIndex = new HashSet<>(taken);
        wanted.forEach(name -> header.column(name).ifPresent(noIndex::add));
        List<Integer> namedIndices = options.columns().indices().values().stream()
                .flatMap(column -> find(column).stream().boxed())
                .toList();
        indexColumns = new IndexColumns(
                header, description, options.columns().indices().values(), noIndex);
        for (String output : outputNames) outputs.add(output(output));
        for (String input : description.inputs()) {
            if (!inputsElsewhere.contains(input)) optional(input, header::column, inputs);
        }
        if (isData) findParameters();
        if (!isData && inputs.isEmpty()) {
            throw header.error("there is no column for an input; the columns are " + header.listNames()
                    + ", and the inputs "
                    + (description.inputs().isEmpty()
                            ? "of the model are none"
                            : Text.quote(description.inputs()) + ". Say which is where with --column INPUT=COLUMN"));
        }
        indices = fields().flatMap(field -> field.labels().keySet().stream())
                .distinct()
                .sorted()
                .toList();
        for (int column : namedIndices) {
            if (isData && !indices.contains(column))
                throw header.error("--index: column "
                        + Text.quote(header.names().get(column)) + " names the elements of no array that is read");
        }
        fields().forEach(field -> taken.add(field.column()));
        taken.addAll(indices);
        time = findTime(taken);
        taken.addAll(time.positions());
        taken.addAll(where.keySet());
        if (isAcross()) findAcross(taken);
    }

    private OptionalInt find(String column) {
        return isData ? OptionalInt.of(header.require(column, "")) : header.column(column);
    }

    private TimeColumns findTime(Set<Integer> taken) {
        if (header.timesAcross()) return TimeColumns.ACROSS;
        String named = options.times().columns();
        boolean isHere = header.column(named).isPresent()
                || Stream.of(named.split(",", -1))
                        .allMatch(name -> header.column(name).isPresent());
        return named.isEmpty() || (!isData && !isHere)
                ? TimeColumns.evident(header, taken)
                : TimeColumns.named(header, named);
    }

    private boolean isAcross() {
        return isData && (options.columns().eachIsSeries() || header.timesAcross());
    }

    private Field output(String name) {
        Description description = options.description();
        boolean isList = options.rows().areCases();
        if (isList && (isAcross() || !description.isCount(description.outputs().indexOf(name)))) {
            throw header.error("--line-list gives a count from a column of times, "
                    + (isAcross() ? "so it takes no wide table" : "and `" + name + "` is no count"));
        }
        if (isList || isAcross()) return withoutColumn(name, isList ? Field.CASES : Table.ACROSS);
        Optional<Field> field = field(name, header::column);
        if (field.isPresent()) return field.get();
        String array = Elements.array(name);
        String remedy = ". Say which holds `" + name + "` with --column " + name + "=COLUMN";
        if (!array.equals(name)) {
            remedy += "; each element of an array needs a column of its own, or a long table needs --column " + array
                    + "=COLUMN and --index INDEX=COLUMN, for a column that holds labels such as "
                    + Text.quote(Elements.labels(name));
        } else if (description.outputs().size() > 1) {
            remedy += ", or leave it out of a `measure` line in the observer's block";
        }
        if (options.readsCounts() && header.repeatsTimes()) remedy += ". If each row is one case, add --line-list";
        return new Field(header.require(columnName(name), remedy));
    }

    /** A line list and a wide table have one kind of value, which serves one output or the elements of one array. */
    private Field withoutColumn(String name, int column) {
        List<String> all = options.description().outputs();
        if (all.size() > 1) {
            boolean isOneArray = Elements.of(Elements.array(name), all).size() == all.size();
            Optional<Map<Integer, String>> labels = isOneArray ? indexColumns.labelsOf(name) : Optional.empty();
            return new Field(
                    column,
                    labels.orElseThrow(() -> header.error((column == Field.CASES ? "a line list" : "a wide table")
                            + " gives one output, but the observer reads " + Text.quote(all)
                            + (isOneArray ? "; name the column of their labels with --index INDEX=COLUMN" : ""))));
        }
        if (column == Table.ACROSS
                && header.timesAcross()
                && options.columns().named().containsKey(name)) keepRowNamed(columnName(name));
        return new Field(column);
    }

    /** Where times run across, what would be a column is a row with that label. */
    private void keepRowNamed(String label) {
        header.labelColumn(label)
                .ifPresent(position -> where.computeIfAbsent(position, unused -> new HashSet<>())
                        .addAll(List.of(label, Text.fold(label))));
    }

    private void findParameters() {
        // Short names such as `n` or `d` are too common in headers to be matched whatever their case.
        Function<String, OptionalInt> exactly = name -> {
            int position =
                    options.columns().eachIsSeries() ? -1 : header.names().indexOf(name);
            return position < 0 ? OptionalInt.empty() : OptionalInt.of(position);
        };
        for (String parameter : options.description().parameters()) {
            boolean isSet = options.columns().setElsewhere().contains(parameter)
                    || options.tables().containsKey(parameter);
            optional(parameter, isSet ? name -> OptionalInt.empty() : exactly, parameters);
        }
    }

    private String columnName(String name) {
        return options.columns().named().getOrDefault(name, name);
    }

    private void optional(String name, Function<String, OptionalInt> byDefault, Map<String, Field> into) {
        field(name, byDefault).ifPresent(field -> into.put(name, field));
        for (String named : List.of(name, Elements.array(name))) {
            if (isData && !into.containsKey(name) && options.columns().named().containsKey(named)) {
                header.require(columnName(named), "");
                throw header.error("no column holds the labels of `" + named + "`; name it with --index INDEX=COLUMN");
            }
        }
    }

    /** Returns a name's own column, or else its rows in the column of its array. */
    private Optional<Field> field(String name, Function<String, OptionalInt> byDefault) {
        Function<String, OptionalInt> column =
                sought -> options.columns().named().containsKey(sought)
                        ? header.column(columnName(sought))
                        : byDefault.apply(sought);
        OptionalInt own = column.apply(name);
        if (own.isPresent()) return Optional.of(new Field(own.getAsInt()));
        OptionalInt shared = Elements.labels(name).isEmpty() ? own : column.apply(Elements.array(name));
        return shared.isEmpty()
                ? Optional.empty()
                : indexColumns.labelsOf(name).map(labels -> new Field(shared.getAsInt(), labels));
    }

    private void findAcross(Set<Integer> taken) {
        Predicate<String> isTime = TimeFormatDetector.recogniser(options.times().form());
        for (int i = 0; i < header.names().size(); i++) {
            String name = header.names().get(i);
            List<String> cells = header.sampleOf(i);
            long numbers = cells.stream()
                    .filter(cell -> Numbers.isNumber(cell) || Numbers.isMissing(cell))
                    .count();
            if (!taken.contains(i)
                    && !name.isEmpty()
                    && (header.timesAcross() ? isTime.test(name) : 2 * numbers >= cells.size())) across.add(i);
        }
        if (across.isEmpty()) throw header.error("there is no column of numbers beside the time");
    }

    /** Returns the fields of the outputs, the inputs and the parameters. */
    Stream<Field> fields() {
        return Stream.of(outputs, inputs.values(), parameters.values()).flatMap(Collection::stream);
    }

    boolean isLineList() {
        return isData && options.rows().areCases();
    }

    /** Returns whether each column is a series of its own. */
    boolean isByColumn() {
        return isAcross() && !header.timesAcross();
    }

    /** Returns the columns that do not tell two rows of one time apart. */
    Set<Integer> valueColumns() {
        Stream<Field> values = isData ? outputs.stream() : fields();
        return Stream.of(values.map(Field::column).toList(), across, time.positions())
                .flatMap(List::stream)
                .collect(Collectors.toSet());
    }

    Table load() throws IOException {
        List<Integer> values = (isData ? outputs.stream() : fields())
                .map(Field::column)
                .filter(column -> column >= 0)
                .toList();
        List<Integer> others = Stream.of(
                        by.stream(), indices.stream(), asOf.stream().boxed(), fields().map(Field::column))
                .flatMap(columns -> columns)
                .filter(column -> column >= 0)
                .toList();
        return TableLoader.load(
                header,
                new TableLoader.Plan(
                        time,
                        TimeFormatDetector.recogniser(options.times().form()),
                        across.isEmpty() ? values : across,
                        !across.isEmpty(),
                        others,
                        where));
    }
}
