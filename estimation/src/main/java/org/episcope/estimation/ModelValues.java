package org.episcope.estimation;

import java.io.IOException;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.episcope.estimation.Settings.Option;
import org.episcope.estimation.fit.Ensemble;
import org.episcope.estimation.table.FittedValues;
import org.episcope.estimation.table.ParameterTable;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Description;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;

/**
 * The parameters and starting values that the settings give one model. In increasing order of precedence, they come
 * from {@code --parameters}, {@code --table}, {@code --set} and {@code --initial}, and a series' own columns.
 */
final class ModelValues {
    private final Settings settings;
    private final Predicate<String> isOwn;

    /** What the file of {@code --parameters} holds. */
    private final @Nullable FittedValues fittedTable;

    private final Map<String, String> tabled;

    /** The column names and values that identify the series to which these parameters apply. */
    private final Map<String, String> series;

    private @Nullable Map<String, String> fitted;

    /**
     * Reads the parameter files that the settings name.
     *
     * @param names called only if {@code --table} needs the model's parameter names
     * @param isOwn whether a name applies to this model; false if only another model of the job has that name
     */
    ModelValues(Settings settings, Supplier<Description> names, Predicate<String> isOwn) {
        this.settings = settings;
        this.isOwn = isOwn;
        tabled = new LinkedHashMap<>();
        series = new HashMap<>();
        settings.pairs(Option.WHERE).forEach(pair -> series.put(pair.getKey(), pair.getValue()));
        String file = settings.one(Option.PARAMETERS);
        try {
            fittedTable = file.isEmpty() ? null : new FittedValues(settings.source(file));
            for (Map.Entry<String, String> table : own(Option.TABLE)) {
                file = table.getValue();
                ParameterTable.read(
                                settings.source(file),
                                table.getKey(),
                                names.get().parameters())
                        .forEach((name, value) -> tabled.put(name, Double.toString(value)));
            }
        } catch (IOException failure) {
            throw Assignments.unreadable(file, failure);
        }
    }

    private ModelValues(ModelValues all, Map<String, String> series) {
        settings = all.settings;
        isOwn = all.isOwn;
        fittedTable = all.fittedTable;
        tabled = all.tabled;
        this.series = series;
    }

    /** Returns the values for one series of a table. */
    ModelValues of(DataSet data, int index) {
        Map<String, String> named = new HashMap<>(series);
        for (int k = 0; k < data.groupColumns().size(); k++)
            named.put(data.groupColumns().get(k), data.group(index).get(k));
        return new ModelValues(this, named);
    }

    private List<Map.Entry<String, String>> own(Option option) {
        return settings.pairs(option).stream()
                .filter(pair -> isOwn.test(pair.getKey()))
                .toList();
    }

    /** Returns the draws in the file of {@code --parameters}, leaving out the names that other options set. */
    List<Map<String, Double>> draws(Description description) {
        List<Map<String, Double>> draws = drawn(name -> Assignments.knows(description, name));
        Set<String> set = namesOfOptions(description);
        draws.forEach(draw -> draw.keySet().removeAll(set));
        return draws.isEmpty() || draws.get(0).isEmpty() ? List.of() : draws;
    }

    private List<Map<String, Double>> drawn(Predicate<String> isKnown) {
        return fittedTable == null ? List.of() : fittedTable.draws(series, isKnown);
    }

    /** Returns the values of {@code --parameters}, or the medians of its draws. */
    private synchronized Map<String, String> fitted(Predicate<String> isKnown) {
        if (fitted != null) return fitted;
        Map<String, String> values = new LinkedHashMap<>(fittedTable == null ? Map.of() : fittedTable.values(series));
        Ensemble.medians(drawn(isKnown)).forEach((name, value) -> values.put(name, Double.toString(value)));
        fitted = values;
        return values;
    }

    /** Returns all that {@code --parameters} and {@code --table} give. */
    Map<String, String> fromFiles() {
        Map<String, String> values = new LinkedHashMap<>(fitted(name -> true));
        values.putAll(tabled);
        return values;
    }

    private Set<String> namesInFile(Description description) {
        return fittedTable == null ? Set.of() : fittedTable.names(name -> Assignments.knows(description, name));
    }

    private Set<String> namesOfOptions(Description description) {
        Set<String> set = new HashSet<>(tabled.keySet());
        set.addAll(setParameters(description).keySet());
        own(Option.INITIAL).forEach(pair -> set.addAll(Assignments.expand(pair.getKey(), description.states())));
        return set;
    }

    /** Returns the parameters that any series gets from the settings. */
    Set<String> namesSet(Description description) {
        Set<String> names = new HashSet<>(tabled.keySet());
        names.addAll(setParameters(description).keySet());
        namesInFile(description).stream()
                .filter(description.parameters()::contains)
                .forEach(names::add);
        return names;
    }

    /** Returns the parameters and states that the file of {@code --parameters} has a value for, and that no other option sets. */
    List<String> namesFitted(Description description) {
        Set<String> inFile = namesInFile(description);
        Set<String> set = namesOfOptions(description);
        return Stream.concat(description.parameters().stream(), description.states().stream())
                .filter(name -> inFile.contains(name) && !set.contains(name))
                .toList();
    }

    /** Returns each parameter of {@code --set}, with its number or date. */
    private Map<String, String> setParameters(Description description) {
        Map<String, String> values = new LinkedHashMap<>();
        for (Map.Entry<String, String> pair : own(Option.SET)) {
            if (description.inputs().containsAll(Assignments.expand(pair.getKey(), description.inputs())))
                throw new IllegalArgumentException(
                        "`" + pair.getKey()
                                + "` is an input, which comes from a column of the data or from its expression in the model. To set it, make that expression a parameter");
            if (Assignments.date(pair.toString(), pair.getValue()).isEmpty())
                Assignments.number(pair.toString(), pair.getValue());
            for (String name : Assignments.expand(pair.getKey(), description.parameters()))
                values.put(name, pair.getValue());
        }
        return values;
    }

    /**
     * Parses a number or a date. A date means the start of that day, which is the time at which the previous day ends.
     */
    private static double value(Configurable target, String name, String text) {
        Optional<LocalDate> date = Assignments.date(name + "=" + text, text);
        if (date.isEmpty()) return Assignments.number(name + "=" + text, text);
        try {
            return target.timeOf(date.get().minusDays(1));
        } catch (IllegalArgumentException noOrigin) {
            throw new IllegalArgumentException(
                    Text.quote(name + "=" + text)
                            + " is a date, but neither the model nor its times have dates; give the model a line such as `time "
                            + target.description().timeUnit() + " from 2020-01-01`",
                    noOrigin);
        }
    }

    /**
     * Applies the settings and a series' own parameters to an observer, and checks their ranges. If the series has
     * parameters of its own, a value out of range is a {@link DataException}, so that only this series fails. Otherwise
     * it is an error in the settings.
     */
    Observer configure(Observer observer, Series of) {
        try {
            apply(observer, of).start(0);
            return observer;
        } catch (IllegalArgumentException refused) {
            if (of.parameters().isEmpty() || refused.getCause() != null) throw refused;
            throw new DataException(String.valueOf(refused.getMessage()));
        }
    }

    /** Applies the settings and a series' own parameters, with dates counted from its origin. */
    <T extends Configurable> T apply(T target, Series of) {
        of.origin().ifPresent(target::setOrigin);
        return apply(target, of.parameters());
    }

    /**
     * Applies the settings. The parameters in {@code more} override them, and are set in the same call so that all
     * ranges are checked together.
     */
    <T extends Configurable> T apply(T target, Map<String, Double> more) {
        Description names = target.description();
        Map<String, String> fromFile = fitted(name -> Assignments.knows(names, name));
        Map<String, String> texts = new LinkedHashMap<>(fromFile);
        texts.putAll(tabled);
        texts.keySet().removeAll(names.derived());
        texts.keySet().removeAll(names.states());
        texts.putAll(setParameters(names));
        Map<String, Double> values = new LinkedHashMap<>();
        texts.forEach((name, text) -> values.put(name, value(target, name, text)));
        values.putAll(more);
        if (!values.isEmpty()) target.set(values);
        fromFile.forEach((name, value) -> {
            if (names.states().contains(name)) target.setInitial(name, Assignments.number(name + "=" + value, value));
        });
        for (Map.Entry<String, String> pair : own(Option.INITIAL)) {
            double[] ends = Stream.of(pair.getValue().split("\\.\\.", 2))
                    .mapToDouble(end -> Assignments.number(pair.toString(), end))
                    .toArray();
            for (String state : Assignments.expand(pair.getKey(), names.states())) {
                if (ends.length == 1) target.setInitial(state, ends[0]);
                else if (target instanceof IntervalObserver observer) observer.setInitial(state, ends[0], ends[1]);
                else
                    throw new IllegalArgumentException(
                            "--initial " + pair + ": only an interval observer takes a range");
            }
        }
        return target;
    }
}
