package org.episcope.generator.design;

import java.util.List;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.model.Jump;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Requirement;
import org.episcope.generator.model.Total;

/** Writes the kernels that every generated class runs when its parameters change. */
final class SetUpKernels {
    private SetUpKernels() {}

    /** Writes the kernels, and returns the error message of each requirement that they check at run time. */
    static List<String> write(DesignBuilder builder) {
        List<Quantity> states = builder.model.states();
        builder.setUpKernel("computeDefaults")
                .fills("declared", Quantity.names(builder.parameters), declared(builder.parameters));
        builder.setUpKernel("computeStart")
                .reads("states", builder.states)
                .fills("declared", builder.stateNames, declared(states));
        ranges(builder.setUpKernel("computeParameterRanges"), builder.parameters);
        ranges(builder.setUpKernel("computeStateRanges"), states);
        KernelBuilder scales = builder.setUpKernel("computePriorScales");
        for (int i = 0; i < builder.parameters.size(); i++) {
            Quantity parameter = builder.parameters.get(i);
            if (parameter.prior().isPresent())
                scales.puts(
                        "scales", i, parameter.name(), parameter.prior().get().scale());
        }
        KernelBuilder precisions = builder.setUpKernel("computePrecisions");
        for (int j = 0; j < builder.outputs.size(); j++) {
            Output output = builder.outputs.get(j);
            if (!output.precision().is(0)) precisions.puts("precisions", j, output.name(), output.precision());
        }
        List<Total> totals = builder.model.totals();
        builder.setUpKernel("computeTotals")
                .fills(
                        "values",
                        totals.stream()
                                .map(total -> "total with "
                                        + builder.stateNames.get(total.members().get(0)))
                                .toList(),
                        totals.stream().map(Total::value).toList());
        KernelBuilder times = builder.setUpKernel("computeJumpTimes");
        for (int j = 0; j < builder.model.jumps().size(); j++) {
            Jump jump = builder.model.jumps().get(j);
            String name = builder.model.flows().get(jump.flow()).name();
            times.puts("first", j, name, jump.time()).puts("periods", j, name, jump.period());
        }
        List<Requirement> open = builder.requirements.stream()
                .filter(requirement -> !builder.signs.neverNegative(requirement.margin()))
                .toList();
        List<String> messages = open.stream().map(Requirement::message).toList();
        builder.setUpKernel("computeRequirements")
                .reads("states", builder.states)
                .fills(
                        "margins",
                        messages,
                        open.stream().map(Requirement::margin).toList());
        return messages;
    }

    private static List<Expr> declared(List<Quantity> quantities) {
        return quantities.stream().map(Quantity::value).toList();
    }

    private static void ranges(KernelBuilder kernel, List<Quantity> quantities) {
        for (int i = 0; i < quantities.size(); i++) {
            Quantity quantity = quantities.get(i);
            if (!quantity.low().is(0)) kernel.puts("minimum", i, quantity.name(), quantity.low());
            if (!quantity.high().is(Double.POSITIVE_INFINITY))
                kernel.puts("maximum", i, quantity.name(), quantity.high());
        }
    }
}
