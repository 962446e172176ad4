package org.episcope.testing;

import java.util.Arrays;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.highgain.HighGainLayout;
import org.episcope.runtime.internal.highgain.HighGainProbe;
import org.episcope.runtime.internal.observer.ObserverProbe;

/** The properties of a {@code high_gain} or {@code high_gain_ekf} observer. */
public abstract class HighGainProperties extends ConvergenceProperties {
    /** Takes the constructors of the model and of the observer. */
    protected HighGainProperties(Supplier<? extends Model> models, Supplier<? extends Observer> observers) {
        super(models, observers);
    }

    @Override
    final double longestSpacing(Observer observer) {
        return 0.1 / ObserverProbe.setting(observer, HighGainLayout.THETA);
    }

    @Override
    final String remedy() {
        return "a `theta` nearer the model's own rates";
    }

    /** Checks the Jacobian of the observability map against finite differences. */
    @Property(seed = "9")
    public void theMapsJacobianMatchesAnIndependentDerivative(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        Observer observer = scenario.configured(observers.get());
        HighGainProbe probe = new HighGainProbe(observer);
        int[] corrected = corrected(observer);
        Reference.checkJacobian(
                "the map's Jacobian",
                at -> {
                    double[] state = scenario.start.clone();
                    for (int k = 0; k < at.length; k++) state[corrected[k]] = at[k];
                    return probe.map(0, state);
                },
                Arrays.stream(corrected).mapToDouble(i -> scenario.start[i]).toArray(),
                probe.mapJacobian(0, scenario.start));
    }
}
