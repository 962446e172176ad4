package org.episcope.estimation;

import java.io.OutputStream;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.episcope.estimation.Settings.Option;
import org.episcope.estimation.fit.FitOptions;
import org.episcope.estimation.fit.SpeedSearch;
import org.episcope.estimation.run.Interrupts;
import org.episcope.estimation.time.Period;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Description;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;

/**
 * Runs the commands that read no data from Java: {@code simulate}, {@code tune} and {@code plan}. It is immutable. An
 * invalid setting throws {@link IllegalArgumentException}, and a file that cannot be used throws {@link DataException}.
 */
public final class ModelJob {
    private static final int MOST_TUNED_ROWS = 20_000;

    private final Settings settings;
    private final Messages messages;

    /**
     * The settings for the command {@code analyze}. Each value is a {@link Double} or a {@link LocalDate}.
     *
     * @param fromFiles the values from {@code --parameters} and {@code --table}
     * @param at the time at which time-varying rates are evaluated
     */
    public record Question(
            Map<String, Object> fromFiles,
            Map<String, Object> set,
            Map<String, Object> initial,
            List<String> unknown,
            Object at) {}

    /** Takes the settings, and a listener for notes and warnings. */
    public ModelJob(Settings settings, Messages messages) {
        this.settings = settings;
        this.messages = messages;
    }

    private ModelValues values(Supplier<Description> names) {
        return new ModelValues(settings, names, name -> true);
    }

    /**
     * Writes a simulation as CSV.
     *
     * @param equations a generated model, or with {@code --stochastic} the class of its stochastic simulation
     */
    public void simulate(Configurable equations, OutputStream csv) {
        new SimulateJob(settings, messages, equations, values(equations::description)).write(new Rows(csv));
    }

    /** Returns the best values of the parameters of {@code --unknown}, which set the speed of a high-gain or pole-placement observer. */
    public Fit tune(Supplier<? extends Observer> observers, Supplier<? extends Model> models) {
        Description names = observers.get().description();
        ModelValues values = values(() -> names);
        SimulationTimes rows = new SimulationTimes(
                names.timeUnit(),
                names.origin().orElse(null),
                "0",
                settings.one(Option.UNTIL),
                settings.one(Option.EVERY));
        if (rows.last() < 5 || rows.last() > MOST_TUNED_ROWS)
            throw new IllegalArgumentException("--until and --every must give from 5 to " + MOST_TUNED_ROWS + " rows");
        SpeedSearch.Result result = SpeedSearch.search(
                new FitOptions(
                        Assignments.expand(settings.names(Option.UNKNOWN), names.parameters()),
                        List.of(),
                        Interrupts.watching(runs -> messages.progress("tuning: " + runs + " runs of the observer"))),
                () -> like(values.apply(observers.get(), Map.of()), models.get()),
                () -> values.apply(observers.get(), Map.of()),
                IntStream.rangeClosed(0, rows.last()).mapToDouble(rows::time).toArray());
        messages.note(
                "the best speed succeeded in " + result.successes() + " of " + SpeedSearch.OUTBREAKS
                        + " held-out simulated outbreaks. Success means that, once half of the cases had occurred, the number infected was within 25% of the truth and the error of each other state was within 5% of its range");
        if (result.successes() == 0)
            throw new DataException("no speed lets `" + names.observer()
                    + "` follow this model through its noise; use a filter, such as an `ekf`");
        if (result.successes() < 0.75 * SpeedSearch.OUTBREAKS)
            messages.warn("even the best speed often fails; a filter, such as an `ekf`, weighs the noise and is safer");
        return new Fit(result.values(), Double.NaN, List.of());
    }

    /**
     * Copies an observer's parameters and starting values to a model. Parameters that only the observer has are
     * skipped.
     */
    private static Model like(Observer observer, Model model) {
        model.set(model.description().parameters().stream().collect(Collectors.toMap(name -> name, observer::get)));
        for (String state : model.description().states()) {
            if (model.initial(state) != observer.initial(state)) model.setInitial(state, observer.initial(state));
        }
        return model;
    }

    /**
     * Returns the expected precision of each target under each {@code --candidate}. {@link Planner#csv} formats the
     * result.
     */
    public List<Precision> plan(Supplier<? extends Observer> observers, Supplier<? extends Model> models) {
        Description names = observers.get().description();
        ModelValues values = values(() -> names);
        Supplier<Observer> configured = () -> values.apply(observers.get(), Map.of());
        return new Planner(
                        CandidateText.time(settings.one(Option.UNTIL), names),
                        Period.inUnit(settings.one(Option.EVERY), names.timeUnit()),
                        settings.names(Option.TARGET))
                .run(
                        configured,
                        () -> like(configured.get(), models.get()),
                        settings.all(Option.CANDIDATE).stream()
                                .map(text -> CandidateText.read(text, names))
                                .toList(),
                        messages::warn);
    }

    /**
     * Returns the settings for the generator's analysis. {@code names} is called only if {@code --table} needs the
     * model's parameter names.
     */
    public Question question(Supplier<Description> names) {
        String at = settings.has(Option.AT) ? settings.one(Option.AT) : "0";
        return new Question(
                numbersAndDates(List.copyOf(values(names).fromFiles().entrySet())),
                numbersAndDates(settings.pairs(Option.SET)),
                numbersAndDates(settings.pairs(Option.INITIAL)),
                settings.names(Option.UNKNOWN),
                numberOrDate("--at " + at, at));
    }

    private static Map<String, Object> numbersAndDates(List<Map.Entry<String, String>> pairs) {
        Map<String, Object> values = new LinkedHashMap<>();
        pairs.forEach(pair -> values.put(pair.getKey(), numberOrDate(pair.toString(), pair.getValue())));
        return values;
    }

    private static Object numberOrDate(String assignment, String text) {
        return Assignments.date(assignment, text)
                .<Object>map(date -> date)
                .orElseGet(() -> Assignments.number(assignment, text));
    }
}
