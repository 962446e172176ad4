package org.episcope.testing;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.luenberger.LuenbergerProbe;

/** The properties of a {@code luenberger} observer. */
public abstract class LuenbergerProperties extends ConvergenceProperties {
    /** Takes the constructors of the model and of the observer. */
    protected LuenbergerProperties(Supplier<? extends Model> models, Supplier<? extends Observer> observers) {
        super(models, observers);
    }

    @Override
    final String remedy() {
        return "poles further from 0, or larger gains";
    }

    /**
     * Checks that the eigenvalues of M − KC are the requested poles, at the output values of a true state. The check is
     * skipped for an observer with {@code gain} lines, which requests no poles.
     */
    @Property(seed = "10")
    public void hasTheRequestedPoles(@ForAll long seed) {
        Scenario scenario = Scenario.draw(models, seed);
        Observer observer = scenario.configured(observers.get());
        LuenbergerProbe probe = new LuenbergerProbe(observer);
        if (!probe.layout().hasPoles()) throw Scenario.unmet("the observer has gains, not poles");
        double[] state = Arrays.stream(corrected(observer))
                .mapToDouble(i -> scenario.start[i])
                .toArray();
        int size = state.length;
        int outputs = observer.description().outputs().size();
        double[] outputMatrix = probe.outputMatrix(0, new double[outputs]);
        double[] signals = IntStream.range(0, outputs)
                .mapToDouble(j -> IntStream.range(0, size)
                        .mapToDouble(i -> outputMatrix[j * size + i] * state[i])
                        .sum())
                .toArray();
        Poles.check(observer, 0, signals);
    }
}
