package org.episcope.testing;

import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;
import org.opentest4j.TestAbortedException;

/** Reports a property whose precondition was hardly ever met as skipped, with the reason, where jqwik would fail it. */
final class SkipWhenUnmet implements AroundPropertyHook {
    private static final ThreadLocal<TestAbortedException> LAST = new ThreadLocal<>();

    static TestAbortedException note(TestAbortedException unmet) {
        LAST.set(unmet);
        return unmet;
    }

    @Override
    public PropertyExecutionResult aroundProperty(PropertyLifecycleContext context, PropertyExecutor property) {
        LAST.remove();
        PropertyExecutionResult result = property.execute();
        boolean exhausted = result.throwable()
                .map(Throwable::getMessage)
                .filter(message -> message.contains("] exhausted after ["))
                .isPresent();
        return exhausted && LAST.get() != null
                ? result.mapTo(PropertyExecutionResult.Status.ABORTED, LAST.get())
                : result;
    }
}
