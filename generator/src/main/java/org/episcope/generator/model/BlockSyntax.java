package org.episcope.generator.model;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The lines that the block of one kind of observer may contain, besides {@code measure} and {@code step}.
 *
 * @param word the kind's keyword in the model language, such as {@code ekf}
 */
public record BlockSyntax(String word, List<Clause> clauses, List<Setting> settings) {
    /** The lines that are not plain settings. */
    public enum Clause {
        /** {@code measure y from cases}. */
        REBUILD("measure"),
        TRACK("track"),
        DIFFUSION("diffusion"),
        /** {@code poles = [...]}, which is needed unless there are gains. */
        POLES("poles"),
        /** {@code gain X = ...}. */
        STATE_GAIN("gain"),
        /** {@code gain upper(X) = ...}. */
        BOUND_GAIN("gain");

        private final String word;

        Clause(String word) {
            this.word = word;
        }
    }

    public boolean allows(Clause clause) {
        return clauses.contains(clause);
    }

    /**
     * Returns whether this kind is a stochastic filter (Kalman or particle). Only filters track parameters and estimate
     * counts.
     */
    public boolean isFilter() {
        return allows(Clause.TRACK);
    }

    /** Returns the setting with the given name, if this kind of observer accepts it. */
    public Optional<Setting> setting(String name) {
        return Stream.concat(Stream.of(Setting.STEP), settings.stream())
                .filter(setting -> setting.name().equals(name))
                .findFirst();
    }

    /** Returns the first words of the lines that the block may hold. */
    public List<String> lines() {
        return Stream.of(
                        Stream.of("measure", Setting.STEP.name()),
                        settings.stream().map(Setting::name),
                        clauses.stream().map(clause -> clause.word))
                .flatMap(Function.identity())
                .distinct()
                .toList();
    }
}
