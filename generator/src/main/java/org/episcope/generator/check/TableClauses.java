package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.List;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.syntax.Term;
import org.episcope.runtime.internal.model.TableLayout;

/** Checks the clauses {@code optional} and {@code from}, which control how a data table is read. */
final class TableClauses {
    private TableClauses() {}

    static TableLayout check(List<Element> parameters, List<Element> outputs, Diagnostics diagnostics) {
        List<String> names = new ArrayList<>();
        List<String> sources = new ArrayList<>();
        for (Element parameter : parameters) {
            Term source = parameter.declaration().clauses().fromData();
            if (source == null) continue;
            if (source instanceof Term.Call call
                    && (List.of("first", "resolution").contains(call.name())
                            || (call.name().equals("weekday")
                                    && parameter.name().matches(".*\\[[1-7]]")))
                    && call.arguments().size() == 1
                    && call.arguments().get(0) instanceof Term.Reference output
                    && output.subscripts().isEmpty()
                    && outputs.stream().anyMatch(known -> known.name().equals(output.name()))) {
                names.add(parameter.name());
                sources.add(call.name() + "(" + output.name() + ")");
            } else {
                diagnostics.error(
                        Code.SYNTAX,
                        source.position(),
                        "`from` takes `first(y)` or `resolution(y)`, or `weekday(y)` for an array over 1..7, where y is an output that is not an array",
                        "");
            }
        }
        return new TableLayout(
                outputs.stream()
                        .filter(output -> output.declaration().clauses().isOptional())
                        .map(Element::name)
                        .toList(),
                names,
                sources);
    }
}
