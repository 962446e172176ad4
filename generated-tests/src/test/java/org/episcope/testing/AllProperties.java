package org.episcope.testing;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.TreeMap;
import net.jqwik.api.Property;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Observer;
import org.episcope.runtime.ParticleFilter;
import org.opentest4j.TestAbortedException;

/** Runs the library's properties on classes that were compiled in memory. */
final class AllProperties {
    private AllProperties() {}

    static Object of(Built built, int observer) {
        if (observer < 0) return new ModelProperties(built::model) {};
        return switch (built.observer(observer, Observer.class).description().kind()) {
            case "ekf" -> new FilterProperties(built::model, () -> built.observer(observer, KalmanFilter.class)) {};
            case "particle" ->
                new ParticleProperties(built::model, () -> built.observer(observer, ParticleFilter.class)) {};
            case "interval" ->
                new IntervalProperties(built::model, () -> built.observer(observer, IntervalObserver.class)) {};
            case "luenberger" ->
                new LuenbergerProperties(built::model, () -> built.observer(observer, Observer.class)) {};
            default -> new HighGainProperties(built::model, () -> built.observer(observer, Observer.class)) {};
        };
    }

    /** Returns the failure of each property that fails for a seed, by the class and the property's name. */
    static Map<String, Throwable> failures(Built built, long seed) throws IllegalAccessException {
        Map<String, Throwable> failures = new TreeMap<>();
        for (int observer = -1; observer < built.sources().size() - 1; observer++) {
            Object properties = of(built, observer);
            for (Method property : properties.getClass().getMethods()) {
                try {
                    if (property.isAnnotationPresent(Property.class)) property.invoke(properties, seed);
                } catch (InvocationTargetException failure) {
                    if (!(failure.getCause() instanceof TestAbortedException))
                        failures.put(
                                built.sources().get(observer + 1).className() + "." + property.getName(),
                                failure.getCause());
                }
            }
        }
        return failures;
    }
}
