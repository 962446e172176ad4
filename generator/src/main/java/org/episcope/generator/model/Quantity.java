package org.episcope.generator.model;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Walk;
import org.episcope.runtime.internal.model.Prior;

/**
 * A parameter, state, input or uncertain signal: a variable with its declared value and range.
 *
 * @param deviation the standard deviation of a filter's initial estimate
 */
public record Quantity(
        Position position,
        Expr variable,
        Expr value,
        Expr deviation,
        Expr low,
        Expr high,
        Optional<DeclaredPrior> prior) {
    /**
     * A parameter's prior, which is centred on its declared value. It has a family and that family's argument, which is
     * 0 for a uniform prior.
     */
    public record DeclaredPrior(Prior.Family family, Expr scale) {}

    /** Takes a quantity without a prior. */
    public Quantity(Position position, Expr variable, Expr value, Expr deviation, Expr low, Expr high) {
        this(position, variable, value, deviation, low, high, Optional.empty());
    }

    public String name() {
        return variable.name();
    }

    public static List<Expr> variables(List<Quantity> quantities) {
        return quantities.stream().map(Quantity::variable).toList();
    }

    public static List<String> names(List<Quantity> quantities) {
        return quantities.stream().map(Quantity::name).toList();
    }

    /** Maps each variable to its declared value. */
    public static Map<Expr, Expr> values(List<Quantity> quantities) {
        return Walk.pairs(
                variables(quantities), quantities.stream().map(Quantity::value).toList());
    }

    /** Returns the two ends of each quantity's range, by its variable. */
    public static Map<Expr, List<Expr>> ranges(List<List<Quantity>> groups) {
        Map<Expr, List<Expr>> ranges = new HashMap<>();
        for (List<Quantity> group : groups)
            group.forEach(quantity -> ranges.put(quantity.variable(), List.of(quantity.low(), quantity.high())));
        return ranges;
    }
}
