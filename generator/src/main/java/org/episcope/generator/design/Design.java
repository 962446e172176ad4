package org.episcope.generator.design;

import java.util.List;
import java.util.Map;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Signs;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.runtime.internal.model.ModelLayout;
import org.episcope.runtime.internal.model.ObserverLayout;
import org.episcope.runtime.internal.model.Parameters;
import org.episcope.runtime.internal.model.SwitchLayout;
import org.jspecify.annotations.Nullable;

/**
 * All that one generated class holds.
 *
 * @param observer its observer block, or null for the model class
 * @param base the runtime's class that it extends
 * @param kindLayout the record that the base class of its kind takes, or null for the model class
 * @param fields where the kernels find each variable that the base class holds
 * @param signs what the ranges say of the expressions' signs
 * @param formulas what was derived, by name, for a reader
 */
public record Design(
        CheckedModel model,
        @Nullable ObserverSpec observer,
        Class<? extends Parameters> base,
        ModelLayout modelLayout,
        ObserverLayout observerLayout,
        SwitchLayout switchLayout,
        @Nullable Record kindLayout,
        Map<Expr, Slot> fields,
        List<Kernel> kernels,
        Signs signs,
        Map<String, Expr> formulas) {}
