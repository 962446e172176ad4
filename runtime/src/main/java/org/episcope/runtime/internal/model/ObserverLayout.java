package org.episcope.runtime.internal.model;

import java.util.List;

/**
 * What an observer adds to its model's names.
 *
 * @param fingerprint a hash of the model's tokens, which identifies the model that wrote a snapshot
 * @param tracked the parameters that are estimated
 * @param rebuilt the continuous outputs that are rebuilt from counts
 */
public record ObserverLayout(String name, String kind, String fingerprint, List<String> tracked, List<String> rebuilt) {
    /** The value for a model class, which is not an observer. */
    public static final ObserverLayout NONE = new ObserverLayout("", "", "", List.of(), List.of());
}
