package org.episcope.generator.design;

import java.util.List;
import java.util.Map;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Signs;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.ObserverSpec;
import org.jspecify.annotations.Nullable;

/**
 * All that one generated class holds.
 *
 * @param observer its observer block, or null for the model class
 * @param tables names and index lists for the runtime
 * @param parameters the variable at each position of the parameter array
 * @param signals the variable at each position of the signal array
 * @param signs what the ranges say of the expressions' signs
 * @param formulas what was derived, by name, for a reader; each is short
 */
public record Design(
        CheckedModel model,
        @Nullable ObserverSpec observer,
        Map<String, List<String>> tables,
        List<Expr> parameters,
        List<Expr> signals,
        List<Kernel> kernels,
        Signs signs,
        Map<String, String> formulas) {

    /** Returns a table, which is empty if the design has not filled it. */
    public List<String> table(String key) {
        return tables.getOrDefault(key, List.of());
    }
}
