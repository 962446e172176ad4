package org.episcope.generator.design;

import java.util.List;
import java.util.function.Function;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;
import org.episcope.runtime.internal.simulation.AbstractModel;

/** Designs the generated class of the model itself: its dynamics, flows, outputs and their Jacobians. */
public final class ModelDesign {
    private ModelDesign() {}

    /** Returns the design of a model's own class. */
    public static Design of(CheckedModel model) {
        DesignBuilder builder = new DesignBuilder(model, null);
        List<Expr> states = builder.states;
        List<Expr> moved = model.flows().stream().map(Flow::count).toList();
        List<Expr> rates = builder.resolve(model.rates());
        builder.switches.lock(
                states,
                Lists.concat(
                        rates,
                        builder.resolve(model.flows().stream().map(Flow::rate).toList())));
        List<Expr> outputs =
                builder.resolve(model.outputs().stream().map(Output::value).toList());
        Function<String, KernelBuilder> ofStates =
                method -> builder.kernel(method).reads("states", states);
        ofStates.apply("computeDynamics").fillsRates(states, rates);
        ofStates.apply("computeJacobian")
                .fillsDense(
                        "jacobian",
                        Calculus.jacobian(rates, states),
                        builder.stateNames.stream().map(name -> name + "'").toList(),
                        builder.stateNames);
        ofStates.apply("computeFlows")
                .fills(
                        "rates",
                        model.flows().stream().map(Flow::name).toList(),
                        builder.resolve(model.flows().stream().map(Flow::rate).toList()));
        ofStates.apply("computeOutputs").reads("moved", moved).fills("outputs", builder.outputNames(), outputs);
        ofStates.apply("computeOutputJacobian")
                .reads("moved", moved)
                .fillsDense("jacobian", Calculus.jacobian(outputs, states), builder.outputNames(), builder.stateNames);
        ofStates.apply("computeNoise")
                .reads("moved", moved)
                .fills(
                        "noiseArguments",
                        builder.outputNames(),
                        builder.resolve(
                                model.outputs().stream().map(Output::argument).toList()));
        ofStates.apply("computeDerived")
                .reads("moved", moved)
                .fills("derived", builder.derivedNames(), builder.resolve(builder.derivedValues()));
        writeJumps(builder);
        builder.setUpKernel("computeStartDeviations")
                .reads("states", states)
                .fills(
                        "deviations",
                        builder.stateNames,
                        model.states().stream().map(Quantity::deviation).toList());
        return builder.finish(AbstractModel.class, null);
    }

    private static void writeJumps(DesignBuilder builder) {
        JumpEffects effects = new JumpEffects(builder);
        List<Expr> counters = Lists.tabulate(
                builder.model.flows().size(), f -> builder.graph.variable(Role.AUXILIARY, "moved " + (f + 1)));
        KernelBuilder kernel =
                builder.kernel("computeJumps").reads("variables", Lists.concat(builder.states, counters));
        effects.states.forEach(
                (i, value) -> kernel.puts("after", i, builder.stateNames.get(i), builder.resolve(value)));
        effects.moved.forEach((f, amount) -> kernel.puts(
                "after",
                builder.states.size() + f,
                builder.model.flows().get(f).name(),
                counters.get(f).plus(builder.resolve(amount))));
    }
}
