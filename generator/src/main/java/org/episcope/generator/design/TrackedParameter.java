package org.episcope.generator.design;

import java.util.Optional;
import java.util.function.UnaryOperator;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Signs;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.model.Tracking;

/** A parameter that a filter estimates as it changes over time, and the scale (plain, log or logit) that it uses. */
public record TrackedParameter(Quantity parameter, Tracking line, Scale scale) {
    public enum Scale {
        PLAIN,
        LOGARITHM,
        /** The logit of (value − low) / (high − low), where low and high are the ends of the parameter's range. */
        LOGIT
    }

    static TrackedParameter of(Quantity parameter, Tracking line, Signs signs) {
        return new TrackedParameter(
                parameter,
                line,
                line.isLogit()
                        ? Scale.LOGIT
                        : signs.neverNegative(parameter.variable()) ? Scale.LOGARITHM : Scale.PLAIN);
    }

    /** Returns the filter's variable for this parameter, which is on the transformed scale. */
    public Expr held() {
        String prefix =
                switch (scale) {
                    case PLAIN -> "";
                    case LOGARITHM -> "log ";
                    case LOGIT -> "logit ";
                };
        return parameter.variable().graph().variable(Role.AUXILIARY, prefix + parameter.name());
    }

    /** Returns the estimate, transformed back to the parameter's natural scale. */
    public Expr value() {
        return switch (scale) {
            case PLAIN -> held();
            case LOGARITHM -> held().apply(Op.EXP);
            case LOGIT ->
                parameter
                        .low()
                        .plus(parameter
                                .high()
                                .minus(parameter.low())
                                .over(held().negate().apply(Op.EXP).plus(1)));
        };
    }

    /** Transforms a value from the parameter's natural scale to the filter's scale. */
    public Expr onScale(Expr value) {
        return switch (scale) {
            case PLAIN -> value;
            case LOGARITHM -> value.apply(Op.LOG);
            case LOGIT ->
                value.minus(parameter.low()).over(parameter.high().minus(value)).apply(Op.LOG);
        };
    }

    /**
     * Returns the variable's deterministic rate of change, which is 0 unless it reverts towards its declared value.
     * {@code inVariables} substitutes estimates for any tracked parameters in the time constant.
     */
    public Expr rate(UnaryOperator<Expr> inVariables) {
        Expr declared = parameter.variable();
        Expr home = onScale(declared);
        return line.revert()
                .map(time -> home.minus(held()).over(inVariables.apply(time)))
                .orElse(declared.graph().zero());
    }

    /** Returns the condition under which the initial estimate has a finite logarithm or logit. */
    Optional<Requirement> requirement() {
        Expr declared = parameter.variable();
        String name = "`" + parameter.name() + "`";
        return switch (scale) {
            case PLAIN -> Optional.empty();
            case LOGARITHM ->
                Optional.of(Requirement.positive(
                        parameter.position(), declared, name + " is tracked on a log scale, so it"));
            case LOGIT ->
                Optional.of(
                        new Requirement(
                                line.position(),
                                declared.minus(parameter.low())
                                        .min(parameter.high().minus(declared))
                                        .plus(-1e-300)
                                        .min(parameter
                                                .low()
                                                .minus(parameter.high())
                                                .plus(Double.MAX_VALUE)),
                                name
                                        + " is tracked on its logit, so its range must be finite, and its value inside it and at neither end"));
        };
    }
}
