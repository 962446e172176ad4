package org.episcope.testing;

import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;

/** Gives a property that compiles a model at each try three times the tries, with -Depiscope.study. */
final class LongerInStudy implements AroundPropertyHook {
    @Override
    public PropertyExecutionResult aroundProperty(PropertyLifecycleContext context, PropertyExecutor property) {
        if (System.getProperty("episcope.study") != null)
            context.attributes().setTries(3 * context.attributes().tries().orElseThrow());
        return property.execute();
    }
}
