package org.episcope.generator.syntax;

import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import org.episcope.generator.diagnostics.Position;
import org.episcope.runtime.InputKind;
import org.jspecify.annotations.Nullable;

/**
 * One statement of a model.
 *
 * @param loops its trailing {@code for} clauses
 * @param words its tokens, which identify it regardless of layout and comments
 * @param dates the dates that occur in it
 */
public record Statement(
        Position position, Body body, List<Term.Loop> loops, List<String> words, List<LocalDate> dates) {
    /** What a statement says. */
    public sealed interface Body {}

    /** What a declared name stands for. */
    public enum Sort {
        CONSTANT,
        PARAMETER,
        INPUT,
        UNCERTAIN,
        STATE,
        LET,
        OUTPUT,
        DERIVED,
        FLOW,
        JUMP,
        FUNCTION,
        INDEX;

        /** Returns the phrase that messages use for this sort, such as "a parameter". */
        public String noun() {
            return switch (this) {
                case LET -> "a definition";
                case UNCERTAIN -> "an uncertain signal";
                case DERIVED -> "a derived value";
                case INPUT -> "an input";
                case OUTPUT -> "an output";
                case INDEX -> "an index";
                default -> "a " + name().toLowerCase(Locale.ROOT);
            };
        }
    }

    /** {@code model Name}. */
    public record ModelName(String name) implements Body {}

    /** {@code time unit from origin}. */
    public record TimeUnit(String unit, @Nullable LocalDate origin) implements Body {}

    /** A name and its value, with the clauses that its sort allows. A named flow and a function are also declared. */
    public record Declaration(Sort sort, Term.Reference target, Term value, Clauses clauses) implements Body {}

    /**
     * The optional parts of a declaration.
     *
     * @param noise the distribution after {@code ~}, which is an output's noise or a parameter's prior
     * @param arguments the names of a function's arguments
     * @param line the flow, jump or delay statement that declares the name
     * @param fromData the statistic of the data that sets a parameter, such as {@code first(cases)}
     * @param isOptional whether a table may lack this output
     */
    public record Clauses(
            @Nullable Term deviation,
            @Nullable Range range,
            @Nullable Term noise,
            List<String> arguments,
            InputKind inputKind,
            @Nullable Body line,
            @Nullable Term fromData,
            boolean isOptional) {
        public Clauses(
                @Nullable Term deviation,
                @Nullable Range range,
                @Nullable Term noise,
                List<String> arguments,
                InputKind inputKind,
                @Nullable Body line) {
            this(deviation, range, noise, arguments, inputKind, line, null, false);
        }

        public static final Clauses NONE = new Clauses(null, null, null, List.of(), InputKind.LINE, null);
    }

    /** {@code in [low, high]}. */
    public record Range(Term low, Term high) {}

    /** {@code flow name: source -> target at rate in n stages}. */
    public record Flow(
            Term.@Nullable Reference name,
            Term.@Nullable Reference source,
            Term.@Nullable Reference target,
            Term rate,
            @Nullable Term stages)
            implements Body {}

    /** {@code jump name: source -> target by amount at time every period}; the move's rate is the amount. */
    public record Jump(Flow move, Term time, @Nullable Term period) implements Body {}

    /** {@code delay name: value by mean in n stages}. */
    public record Delay(
            Term.Reference name,
            Term value,
            Term mean,
            @Nullable Term stages) implements Body {}

    /** {@code total A + B = value}. */
    public record Total(Term sum, Term value) implements Body {}

    /** {@code state' = rate}. */
    public record Equation(Term.Reference state, Term rate) implements Body {}

    /** {@code infected E, I}. */
    public record Infected(List<Term.Reference> states) implements Body {}

    /** {@code observer Name: kind { lines }}. */
    public record Observer(String name, Term.Reference kind, List<Statement> lines) implements Body {}

    /** {@code measure output from count, ...}; {@code counts} has a null for each output without {@code from}. */
    public record Measure(List<Term.Reference> outputs, List<Term.@Nullable Reference> counts) implements Body {}

    /** {@code track parameter drift s revert T logit}. */
    public record Track(
            Term.Reference parameter, Term drift, @Nullable Term revert, boolean isLogit) implements Body {}

    /** {@code diffusion state = s}. */
    public record Diffusion(Term.Reference state, Term deviation) implements Body {}

    /**
     * {@code gain state from output = value}.
     *
     * @param side {@code lower}, {@code upper}, or empty
     */
    public record Gain(String side, Term.Reference state, Term.@Nullable Reference output, Term value)
            implements Body {}

    /** {@code environmental flow = s}. */
    public record FlowNoise(Term.Reference flow, Term deviation) implements Body {}

    /** {@code name = value} in an observer block. */
    public record Setting(String name, Term value) implements Body {}

    /** A line with a syntax error. {@code name} is what it seemed to declare, or empty. */
    public record Broken(String name) implements Body {}
}
