package org.episcope.estimation.plan;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.Candidate;
import org.episcope.estimation.Precision;
import org.episcope.runtime.BoundedObserver;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;

/** Ranks candidate measurements by evaluating each on the same simulated outbreaks. */
public final class Planning {
    /** The name of the baseline candidate, which has only the regular reports. */
    public static final String NONE = "none";

    private static final int OUTBREAKS = 50;

    private final Supplier<? extends Observer> observers;
    private final Supplier<? extends Model> models;
    private final double until;
    private final double every;
    private final List<String> targets;
    private final Observer first;

    /** Creates the plan. An empty list of targets means everything that the observer estimates. */
    public Planning(
            Supplier<? extends Observer> observers,
            Supplier<? extends Model> models,
            double until,
            double every,
            List<String> targets) {
        this.observers = observers;
        this.models = models;
        this.until = until;
        this.every = every;
        first = observers.get();
        List<String> known = first.description().estimates();
        this.targets = targets.isEmpty()
                ? known
                : targets.stream()
                        .flatMap(name ->
                                Timeline.elements("state, tracked parameter or derived value", name, known).stream())
                        .distinct()
                        .toList();
        if (!(first instanceof BoundedObserver))
            throw new IllegalArgumentException(
                    "observer `" + first.description().observer()
                            + "` gives no uncertainty, so nothing can be planned with it; choose a filter or an interval observer");
    }

    public List<Precision> rank(List<Candidate> offered, Consumer<String> warnings) {
        List<Candidate> candidates = Stream.concat(Stream.of(Candidate.named(NONE)), offered.stream())
                .toList();
        if (candidates.stream().map(Candidate::name).distinct().count() < candidates.size())
            throw new IllegalArgumentException("each candidate needs a name of its own, other than `" + NONE + "`");
        Timeline timeline = new Timeline(until, every, first.description().outputs(), candidates);
        List<SimulatedStudy> studies = candidates.stream()
                .map(candidate -> new SimulatedStudy(observers.get(), candidate, timeline, every, targets))
                .toList();
        List<double[]> errors = first instanceof IntervalObserver
                ? studies.stream().map(study -> study.boundsOn(models.get())).toList()
                : ofFilter(studies, warnings);
        return IntStream.range(0, candidates.size())
                .boxed()
                .sorted(Comparator.comparingDouble(c -> c == 0 ? -1 : errors.get(c)[0]))
                .flatMap(c -> IntStream.range(0, targets.size())
                        .mapToObj(k -> new Precision(candidates.get(c).name(), targets.get(k), errors.get(c)[k])))
                .toList();
    }

    /**
     * Returns the relative error of each target under each candidate, as a root mean square over the simulated
     * outbreaks. An outbreak on which the filter fails under any candidate is left out for all of them.
     */
    private List<double[]> ofFilter(List<SimulatedStudy> studies, Consumer<String> warnings) {
        Map<Integer, String> failures = new ConcurrentSkipListMap<>();
        List<List<double[]>> variances = studies.parallelStream()
                .map(study -> IntStream.range(0, OUTBREAKS)
                        .mapToObj(outbreak -> attempt(study, outbreak, failures))
                        .toList())
                .toList();
        int[] followed = IntStream.range(0, OUTBREAKS)
                .filter(outbreak -> !failures.containsKey(outbreak))
                .toArray();
        if (!failures.isEmpty()) {
            String message =
                    "the filter could not follow " + failures.size() + " of " + OUTBREAKS + " simulated outbreaks";
            if (2 * followed.length < OUTBREAKS)
                throw new EstimationException(
                        until, message + ": " + failures.values().iterator().next());
            warnings.accept(message + ", which are left out");
        }
        return variances.stream()
                .map(own -> IntStream.range(0, targets.size())
                        .mapToDouble(k -> Math.sqrt(Arrays.stream(followed)
                                .mapToDouble(outbreak -> own.get(outbreak)[k])
                                .average()
                                .orElseThrow()))
                        .toArray())
                .toList();
    }

    private static double[] attempt(SimulatedStudy study, int outbreak, Map<Integer, String> failures) {
        try {
            double[] variances = study.variances(new SplittableRandom(outbreak).nextLong());
            if (Arrays.stream(variances).anyMatch(Double::isNaN)) failures.putIfAbsent(outbreak, "it gave no interval");
            return variances;
        } catch (EstimationException | IllegalArgumentException failure) {
            failures.putIfAbsent(outbreak, String.valueOf(failure.getMessage()));
            return new double[0];
        }
    }
}
