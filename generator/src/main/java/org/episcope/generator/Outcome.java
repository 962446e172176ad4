package org.episcope.generator;

import java.util.List;
import java.util.Optional;
import org.episcope.generator.diagnostics.Diagnostic;

/**
 * The result of running the generator on a model, with its errors and warnings.
 *
 * @param result empty if there is an error
 */
public record Outcome<T>(ModelText model, List<Diagnostic> diagnostics, Optional<T> result) {
    /** Returns the diagnostics as a terminal shows them. */
    public List<String> messages() {
        return diagnostics.stream()
                .map(diagnostic -> diagnostic.render(model.file(), model.text()))
                .toList();
    }
}
