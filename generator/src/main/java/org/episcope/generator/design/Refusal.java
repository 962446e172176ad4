package org.episcope.generator.design;

import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostic;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Position;

/** The model does not admit an observer. It ends that design alone. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient Diagnostic diagnostic;

    Refusal(Code code, Position position, String message, String remedy) {
        super(message, null, false, false);
        diagnostic = new Diagnostic(true, code, position, message, remedy);
    }

    void report(Diagnostics diagnostics) {
        diagnostics.error(diagnostic.code(), diagnostic.position(), diagnostic.message(), diagnostic.remedy());
    }
}
