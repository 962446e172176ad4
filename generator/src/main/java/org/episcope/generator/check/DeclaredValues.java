package org.episcope.generator.check;

import java.util.List;
import java.util.Map;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;

/** Evaluates a model's declared values, and checks them against their ranges and requirements. */
final class DeclaredValues {
    private final Context context;
    private final Memo<Double> values;

    /** Creates a checker. The list must contain every quantity that the declared values can refer to. */
    DeclaredValues(Context context, List<Quantity> quantities) {
        this.context = context;
        Map<Expr, Quantity> declared = Walk.pairs(Quantity.variables(quantities), quantities);
        values = new Memo<>((self, node) -> {
            Quantity quantity = declared.get(node);
            if (quantity != null)
                return context.guarded(
                        quantity, quantity.name(), quantity.position(), Double.NaN, () -> self.apply(quantity.value()));
            if (node.arguments().isEmpty()) return node.uses(Role.ERROR) ? Double.NaN : node.value();
            return node.op()
                    .apply(node.arguments().stream().mapToDouble(self::apply).toArray());
        });
    }

    /** Checks each value against its range, and returns the quantities with their default ranges filled in. */
    List<Quantity> settle(List<Quantity> quantities) {
        return quantities.stream().map(this::settle).toList();
    }

    private Quantity settle(Quantity quantity) {
        int errors = context.diagnostics.errorCount();
        double value = values.apply(quantity.variable());
        boolean unranged =
                quantity.low().isConstant() && Double.isNaN(quantity.low().value());
        Expr lowEnd = unranged
                ? context.graph.constant(
                        value < 0 || quantity.variable().uses(Role.INPUT) ? Double.NEGATIVE_INFINITY : 0)
                : quantity.low();
        double low = values.apply(lowEnd);
        double high = values.apply(quantity.high());
        String name = "`" + quantity.name() + "`";
        String range = "[" + Formula.number(low) + ", " + Formula.number(high) + "]";
        if (context.diagnostics.errorCount() == errors && isOwnFault(quantity.value(), lowEnd, quantity.high())) {
            if (!Double.isFinite(value)) {
                context.diagnostics.error(
                        Code.NOT_FINITE, quantity.position(), name + " comes to " + Formula.number(value));
            } else if (!(low <= high)) {
                context.diagnostics.error(
                        Code.OUT_OF_RANGE,
                        quantity.position(),
                        "the range of " + name + " is " + range + ", whose lower end is above its upper");
            } else if (value < low || value > high) {
                context.diagnostics.error(
                        Code.OUT_OF_RANGE,
                        quantity.position(),
                        name + " is " + Formula.number(value) + ", outside its range " + range,
                        value < 0 && low == 0 ? "if it can be negative, add `in [-inf, inf]`" : "");
            }
        }
        return new Quantity(
                quantity.position(),
                quantity.variable(),
                quantity.value(),
                quantity.deviation(),
                lowEnd,
                quantity.high(),
                quantity.prior());
    }

    void check(List<Requirement> requirements) {
        for (Requirement requirement : requirements) {
            if (isOwnFault(requirement.margin()) && !(values.apply(requirement.margin()) >= 0)) {
                context.diagnostics.error(Code.OUT_OF_RANGE, requirement.position(), requirement.message());
            }
        }
    }

    /**
     * Returns whether every variable in the expressions has a finite value. If not, the error belongs to that
     * variable's declaration and is not reported again here.
     */
    private boolean isOwnFault(Expr... expressions) {
        return Walk.nodes(List.of(expressions)).stream()
                .filter(Expr::isVariable)
                .allMatch(variable -> Double.isFinite(values.apply(variable)));
    }

    boolean isNegative(Expr value) {
        return values.apply(value) < 0;
    }
}
