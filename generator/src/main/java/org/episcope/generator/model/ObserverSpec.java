package org.episcope.generator.model;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.jspecify.annotations.Nullable;

/**
 * A checked observer block.
 *
 * @param parameters the parameters that are declared inside the block
 * @param settings the values of its {@code name = value} lines
 * @param tracked the random walk of each tracked parameter
 * @param diffusions the diffusion of each state that has one
 * @param flowNoises the environmental noise of each flow that has its own setting, by the flow's name in the model's
 *     text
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
     * @param source the output whose data are read: {@code output} itself, or the count {@code c} in
     *     {@code measure y from c}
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
     * @param measure the position, among the measured outputs, of the output whose error the gain multiplies
     */
    public record Gain(Expr target, int measure, Expr value) {}
}
