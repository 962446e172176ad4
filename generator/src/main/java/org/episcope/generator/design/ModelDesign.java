package org.episcope.generator.design;

import java.util.List;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Output;

/** The model class: dynamics, flows, outputs and their Jacobians. */
final class ModelDesign {
    private ModelDesign() {}

    static Design of(CheckedModel model) {
        Draft draft = new Draft(model, null);
        List<Expr> states = draft.states;
        List<Expr> extended =
                Draft.concat(states, model.flows().stream().map(Flow::count).toList());
        List<Expr> rates = draft.resolve(model.rates());
        List<Expr> outputs =
                draft.resolve(model.outputs().stream().map(Output::value).toList());
        List<String> rateNames =
                draft.stateNames.stream().map(name -> name + "'").toList();
        Kernel.Results flows = new Kernel.Results();
        model.flows().forEach(flow -> flows.add(flow.name(), draft.resolve(flow.rate())));
        draft.kernel("Dynamics", states, new Kernel.Results().addAll("%s", rateNames, rates));
        draft.kernel("Jacobian", states, Draft.dense(Calculus.jacobian(rates, states), rateNames, draft.stateNames));
        draft.kernel("Flows", states, flows);
        draft.kernel("Outputs", extended, new Kernel.Results().addAll("%s", draft.outputNames(), outputs));
        draft.kernel(
                "OutputJacobian",
                extended,
                Draft.dense(Calculus.jacobian(outputs, states), draft.outputNames(), draft.stateNames));
        draft.kernel(
                "Noise",
                extended,
                new Kernel.Results()
                        .addAll(
                                "%s",
                                draft.outputNames(),
                                draft.resolve(model.outputs().stream()
                                        .map(Output::argument)
                                        .toList())));
        draft.kernel(
                "Derived",
                states,
                new Kernel.Results().addAll("%s", draft.derivedNames(), draft.resolve(draft.derivedValues())));
        return draft.finish();
    }
}
