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
 * The complete content of one generated class, as equations and layouts.
 *
 * @param observer the observer block that the class implements, or null for the model class
 * @param base the runtime class that the generated class extends
 * @param kindLayout the layout that is specific to the kind of observer, or null for the model class
 * @param fields the slot of each variable that is stored in a field of the base class
 * @param signs the signs of expressions, as far as the declared ranges determine them
 * @param formulas the derived formulas by name, such as gains, to be shown to the user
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
