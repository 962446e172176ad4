package org.episcope.generator.model;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.jspecify.annotations.Nullable;

/**
 * An observer block.
 *
 * @param parameters its own
 * @param settings the values of its {@code name = value} lines
 * @param tracked how each tracked parameter may move
 * @param diffusions the diffusion of each state that has one
 * @param flowNoises the environmental noise of each flow that has its own, by the name that it was written under
 * @param words the tokens of the block
 */
public record ObserverSpec(
        Position position,
        String name,
        BlockSyntax kind,
        List<Quantity> parameters,
        List<Measure> measures,
        Map<Setting, Expr> settings,
        Map<Expr, Tracking> tracked,
        Map<Expr, Expr> diffusions,
        Map<String, Expr> flowNoises,
        @Nullable Poles poles,
        List<Gain> gains,
        List<Requirement> requirements,
        List<String> words) {

    /** Returns the value of a setting that is required. */
    public Expr setting(Setting required) {
        return Objects.requireNonNull(settings.get(required));
    }

    /** Returns the value of a setting, or a default. */
    public Expr setting(Setting optional, Expr otherwise) {
        return settings.getOrDefault(optional, otherwise);
    }

    /**
     * An output that the observer uses.
     *
     * @param source the output whose values are read: the same one, or the count from which it is rebuilt
     */
    public record Measure(Position position, Output output, Output source) {
        public boolean isRebuilt() {
            return !output.equals(source);
        }
    }

    /** The requested poles. */
    public record Poles(Position position, List<Expr> values) {}

    /**
     * A {@code gain} line.
     *
     * @param target the state, or its lower or upper bound
     * @param measure position among the measures
     */
    public record Gain(Expr target, int measure, Expr value) {}
}
