package org.episcope.runtime.internal.observer;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.episcope.runtime.Observer;

/**
 * The optional features of an observer, such as smoothing, that its public interfaces do not expose. Callers look a
 * feature up here instead of testing the observer's class.
 */
public final class Capabilities {
    private final Map<Class<?>, Object> offered = new HashMap<>();

    Capabilities() {}

    /** Returns an observer's implementation of a capability, if it has one. */
    public static <T> Optional<T> of(Observer observer, Class<T> capability) {
        return observer instanceof AbstractObserver base
                ? Optional.ofNullable(capability.cast(base.capabilities.offered.get(capability)))
                : Optional.empty();
    }

    /** Adds a capability. */
    public <T> void offer(Class<T> capability, T implementation) {
        offered.put(capability, implementation);
    }
}
