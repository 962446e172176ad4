package org.episcope.testing;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.PropagationMode;
import org.episcope.runtime.Description;
import org.episcope.runtime.Model;
import org.episcope.runtime.internal.model.EquationsProbe;

/** What every generated model class must satisfy. {@code docs/java.md} states the preconditions. */
@AddLifecycleHook(value = SkipWhenUnmet.class, propagateTo = PropagationMode.ALL_DESCENDANTS)
@PropertyDefaults(tries = 8, shrinking = ShrinkingMode.OFF)
public abstract class ModelProperties {
    private final Supplier<? extends Model> models;

    /** Takes the model's constructor. */
    protected ModelProperties(Supplier<? extends Model> models) {
        this.models = () -> EquationsProbe.expanded(models.get());
    }

    /** Checks the Jacobians of the dynamics and of the outputs against finite differences. */
    @Property(seed = "1")
    public void jacobiansMatchAnIndependentDerivative(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        Model model = scenario.model();
        Description names = model.description();
        int size = names.states().size();
        double time = scenario.spacing * Scenario.ROWS * scenario.random.nextDouble();
        double[] jacobian = new double[size * Math.max(size, names.outputs().size())];
        model.jacobian(time, scenario.start, jacobian);
        Reference.checkJacobian(
                "the Jacobian",
                state -> filled(size, out -> model.dynamics(time, state, out)),
                scenario.start,
                jacobian);
        double[] moved = filled(names.flows().size(), out -> model.flows(time, scenario.start, out));
        model.outputJacobian(time, scenario.start, moved, jacobian);
        Reference.checkJacobian(
                "the outputs' Jacobian",
                state -> filled(names.outputs().size(), out -> model.outputs(time, state, moved, out)),
                scenario.start,
                jacobian);
    }

    /**
     * Checks that each compartment changes by its inflows minus its outflows, so that a closed population is conserved.
     */
    @Property(seed = "2")
    public void flowsConserveWhatTheyMove(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        Model model = scenario.model();
        List<Description.Flow> flows = model.description().flows();
        double[] rates = filled(flows.size(), out -> model.flows(0, scenario.start, out));
        double[] change = filled(scenario.start.length, out -> model.dynamics(0, scenario.start, out));
        double[] net = new double[change.length + 1];
        double[] gross = new double[change.length + 1];
        for (int f = 0; f < rates.length; f++) {
            net[flows.get(f).source() + 1] -= rates[f];
            net[flows.get(f).target() + 1] += rates[f];
            gross[flows.get(f).source() + 1] += Math.abs(rates[f]);
            gross[flows.get(f).target() + 1] += Math.abs(rates[f]);
        }
        for (int i = 0; i < change.length; i++) {
            if (gross[i + 1] > 0 && !(Math.abs(change[i] - net[i + 1]) <= 1e-10 * gross[i + 1])) {
                throw new AssertionError(scenario.states.get(i) + " changes at " + change[i] + ", but its flows give "
                        + net[i + 1] + ", " + scenario);
            }
        }
    }

    /** Checks that a simulation agrees with the solution from Hipparchus's integrator, between switches and jumps. */
    @Property(seed = "3")
    public void trajectoriesMatchHipparchus(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        Model model = scenario.model();
        Truth truth = Truth.of(model, model.description(), scenario.spacing, Scenario.ROWS);
        double[] scales = truth.scales();
        double[] expected = scenario.start;
        EquationsProbe switches = new EquationsProbe(model);
        int compared = 0;
        for (int row = 1; row < truth.size(); row++) {
            if (!isSmooth(switches, truth, row)) {
                expected = truth.states().get(row);
                continue;
            }
            compared++;
            expected = Reference.integrate(model::dynamics, truth.time(row - 1), expected, truth.time(row));
            for (int i = 0; i < scales.length; i++) {
                if (!(Math.abs(truth.states().get(row)[i] - expected[i]) <= 1e-7 * scales[i])) {
                    throw new AssertionError(
                            scenario.states.get(i) + " is " + truth.states().get(row)[i] + " at t = " + truth.time(row)
                                    + ", but Hipparchus finds " + expected[i] + ", " + scenario);
                }
            }
        }
        if (compared == 0) throw Scenario.unmet("the model switches between every two rows");
    }

    /**
     * Returns whether no switch or jump affects the period before a row. A state within rounding error of a threshold
     * counts as affected, since the solution may be sliding along that threshold.
     */
    private static boolean isSmooth(EquationsProbe switches, Truth truth, int row) {
        double[] modes = switches.stateModes(truth.time(row), truth.states().get(row));
        for (int end = row - 1; modes.length > 0 && end <= row; end++) {
            for (int k = 0; k < 2 * truth.states().get(end).length; k++) {
                double[] moved = truth.states().get(end).clone();
                moved[k / 2] *= k % 2 == 0 ? 1 + 1e-7 : 1 - 1e-7;
                if (!Arrays.equals(switches.stateModes(truth.time(end), moved), modes)) return false;
            }
        }
        return switches.isSmoothBetween(truth.time(row - 1), truth.time(row));
    }

    private static double[] filled(int size, Consumer<double[]> filler) {
        double[] values = new double[size];
        filler.accept(values);
        return values;
    }
}
