package org.episcope.estimation.series;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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

    /** Where each output is in the table. The list is empty for a table of inputs. */
    final List<Field> outputs = new ArrayList<>();

    /** Each input and parameter that has a column. */
    final Map<String, Field> inputs = new LinkedHashMap<>();

    final Map<String, Field> parameters = new LinkedHashMap<>();

    /** The positions of the {@code --by} columns, which identify a series. A table of inputs may lack some of them. */
    final List<Integer> by = new ArrayList<>();

    /** The columns that name the elements of arrays. */
    final List<Integer> indices;

    /** The columns among {@link #indices} that say which measure a row holds, as named by {@code --select}. */
    final Set<Integer> measures = new HashSet<>();

    final OptionalInt asOf;

    final boolean isData;
    final Map<Integer, Set<String>> where = new LinkedHashMap<>();
    private final List<Integer> across = new ArrayList<>();

    /**
     * Returns the roles in the main data table. The names in {@code elsewhere} are supplied by other tables, and are
     * not looked for here.
     */
    static ColumnRoles ofData(ReadOptions options, Header header, Set<String> elsewhere) {
        return new ColumnRoles(options, header, Purpose.DATA, options.times().columns(), elsewhere);
    }

    /**
     * Returns the roles in a table of {@code --join} or {@code --inputs}. An option that names a column applies only if
     * the table has that column.
     */
    static ColumnRoles ofExtra(ReadOptions options, Header header, Purpose purpose, String timeColumns) {
        if (!timeColumns.isEmpty()) TimeColumns.named(header, timeColumns);
        return new ColumnRoles(
                options,
                header,
                purpose,
                timeColumns.isEmpty() ? options.times().columns() : timeColumns,
                Set.of());
    }

    /** What a table is read for. */
    enum Purpose {
        DATA,
        JOIN,
        INPUTS
    }

    /** Returns the names of the columns of times and values that a table might have. */
    private static List<String> wanted(ReadOptions options, Purpose purpose, String timeColumns) {
        List<String> wanted = new ArrayList<>(List.of(timeColumns.split(",", -1)));
        wanted.remove("");
        Description description = options.description();
        List<String> names = new ArrayList<>(purpose == Purpose.INPUTS ? List.of() : description.outputs());
        if (purpose != Purpose.DATA) names.addAll(description.inputs());
        if (purpose == Purpose.JOIN) names.addAll(options.columns().named().keySet());
        for (String name : names)
            Stream.of(name, Elements.array(name))
                    .map(own -> options.columns().named().getOrDefault(own, own))
                    .forEach(wanted::add);
        return wanted;
    }

    /** Finds the header of the table in a source, using the column names that the model and the options mention. */
    static Header header(ReadOptions options, Source source, Purpose purpose, String timeColumns) throws IOException {
        List<String> others = new ArrayList<>(options.rows().by());
        options.rows().where().forEach((column, values) -> {
            others.add(column);
            others.addAll(values);
        });
        others.addAll(options.columns().named().values());
        others.addAll(options.columns().indices().values());
        options.columns().selected().values().forEach(selected -> others.add(selected.column()));
        if (!options.rows().asOf().isEmpty()) others.add(options.rows().asOf());
        return Header.find(
                source,
                wanted(options, purpose, timeColumns.isEmpty() ? options.times().columns() : timeColumns),
                others);
    }

    private ColumnRoles(
            ReadOptions options, Header header, Purpose purpose, String timeColumns, Set<String> elsewhere) {
        this.options = options;
        this.header = header;

        Description description = options.description();
        isData = purpose == Purpose.DATA;
        List<String> wanted = wanted(options, purpose, timeColumns);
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
        FieldFinder finder = new FieldFinder(this, new IndexColumns(header, options, noIndex), elsewhere);
        for (String output : purpose == Purpose.INPUTS ? List.<String>of() : description.outputs()) {
            Field absent = new Field(Field.ELSEWHERE);
            outputs.add(
                    !isData
                            ? finder.field(output, header::column).orElse(absent)
                            : elsewhere.contains(output) ? absent : finder.output(output));
            if (isData
                    && elsewhere.contains(output)
                    && header.column(finder.columnName(output)).isPresent()
                    && !options.columns().selected().containsKey(output))
                throw header.error(Text.quote(finder.columnName(output))
                        + " is a column of this table and of a joined one; rename one of them");
        }
        for (String input : description.inputs()) {
            if (!elsewhere.contains(input)) finder.optional(input, header::column, inputs);
        }
        if (purpose != Purpose.INPUTS) parameters.putAll(finder.parameters());
        if (purpose == Purpose.JOIN && fields().findAny().isEmpty())
            throw header.error("--join: there is no column for an output, an input or a parameter; the columns are "
                    + header.listNames() + ". Say which is where with --column NAME=COLUMN");
        if (purpose == Purpose.INPUTS && inputs.isEmpty()) {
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
        time = findTime(taken, timeColumns);
        taken.addAll(time.positions());
        taken.addAll(where.keySet());
        if (isAcross()) findAcross(taken);
    }

    OptionalInt find(String column) {
        return isData ? OptionalInt.of(header.require(column, "")) : header.column(column);
    }

    private TimeColumns findTime(Set<Integer> taken, String named) {
        if (header.timesAcross() && !isData)
            throw header.error("only the table of the data may have its times across the header");
        if (header.timesAcross()) return TimeColumns.ACROSS;
        boolean isHere = header.column(named).isPresent()
                || Stream.of(named.split(",", -1))
                        .allMatch(name -> header.column(name).isPresent());
        return named.isEmpty() || (!isData && !isHere)
                ? TimeColumns.evident(header, taken)
                : TimeColumns.named(header, named);
    }

    boolean isAcross() {
        return isData && (options.columns().eachIsSeries() || header.timesAcross());
    }

    /** Returns the outputs, inputs and parameters that this table gives. */
    Set<String> given() {
        Set<String> given = new LinkedHashSet<>();
        IntStream.range(0, outputs.size())
                .filter(j -> outputs.get(j).isHere())
                .mapToObj(options.description().outputs()::get)
                .forEach(given::add);
        given.addAll(inputs.keySet());
        given.addAll(parameters.keySet());
        return given;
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
        return Stream.of(outputs, inputs.values(), parameters.values())
                .flatMap(Collection::stream)
                .filter(Field::isHere);
    }

    boolean isLineList() {
        return isData && options.rows().areCases();
    }

    /** Returns whether each column is a series of its own. */
    boolean isByColumn() {
        return isAcross() && !header.timesAcross();
    }

    /**
     * Returns the columns of values and times. They are ignored when looking for a column that distinguishes two rows
     * with the same time.
     */
    Set<Integer> valueColumns() {
        Stream<Field> values = isData ? outputs.stream() : fields();
        return Stream.of(values.map(Field::column).toList(), across, time.positions())
                .flatMap(List::stream)
                .collect(Collectors.toSet());
    }

    boolean isFiltered(int column) {
        return where.containsKey(column);
    }

    /** Returns the named columns that are not read for a value, a time, a series, an index or a publication date. */
    List<Integer> unused() {
        Set<Integer> used = new HashSet<>(valueColumns());
        fields().forEach(field -> used.add(field.column()));
        Stream.of(by, indices).forEach(used::addAll);
        asOf.ifPresent(used::add);
        return IntStream.range(0, header.names().size())
                .filter(i -> !used.contains(i) && !header.names().get(i).isEmpty())
                .boxed()
                .toList();
    }

    /** Loads the rows, keeping the columns that have a role and those in {@code more}. */
    Table load(List<Integer> more) throws IOException {
        List<Integer> values = (isData ? outputs.stream() : fields())
                .map(Field::column)
                .filter(column -> column >= 0)
                .toList();
        List<Integer> others = Stream.of(
                        by.stream(),
                        indices.stream(),
                        more.stream(),
                        asOf.stream().boxed(),
                        fields().map(Field::column))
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
