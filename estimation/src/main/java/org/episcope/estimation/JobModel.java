package org.episcope.estimation;

import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.episcope.estimation.Settings.Option;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Description;
import org.episcope.runtime.Observer;

/**
 * One of the models of a job, with the values that the settings give it.
 *
 * @param isOwn whether a name in an option applies to this model; false if only another model of the job has that name
 */
record JobModel(Supplier<? extends Observer> observers, Observer sample, ModelValues values, Predicate<String> isOwn) {
    private static final int MOST_MODELS = 20;

    static List<JobModel> all(Settings settings, List<? extends Supplier<? extends Observer>> makers) {
        if (makers.isEmpty() || makers.size() > MOST_MODELS)
            throw new IllegalArgumentException(
                    "a job takes a model, and at most " + MOST_MODELS + " models can be combined");
        if (makers.size() > 1 && settings.has(Option.PARAMETERS))
            throw new IllegalArgumentException(
                    "--parameters holds the values of one model, so it cannot be combined with several; give them priors, or --set");
        List<Observer> samples = makers.stream().<Observer>map(Supplier::get).toList();
        return IntStream.range(0, makers.size())
                .mapToObj(m -> {
                    Description own = samples.get(m).description();
                    Predicate<String> isOwn = name -> samples.size() == 1
                            || Assignments.knows(own, name)
                            || samples.stream().noneMatch(other -> Assignments.knows(other.description(), name));
                    return new JobModel(
                            makers.get(m), samples.get(m), new ModelValues(settings, () -> own, isOwn), isOwn);
                })
                .toList();
    }

    Description description() {
        return sample.description();
    }

    DataReader reader(Settings settings) {
        DataReader reader = TableSettings.reader(settings, description(), values.namesSet(description()), isOwn);
        Assignments.expand(settings.names(Option.UNKNOWN), description().parameters())
                .forEach(reader::ignoreColumnFor);
        Assignments.expand(settings.names(Option.SHARED), description().parameters())
                .forEach(reader::ignoreColumnFor);
        return reader;
    }

    /** Refuses an observer that is not a filter. */
    void requireFilter(String need) {
        if (sample instanceof BayesianFilter) return;
        throw new IllegalArgumentException(
                need + " of a filter, such as an `ekf`, and `" + description().observer() + "` is of kind `"
                        + description().kind() + "`; choose another with --observer");
    }
}
