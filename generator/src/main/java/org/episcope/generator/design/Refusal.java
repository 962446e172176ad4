package org.episcope.generator.design;

import java.util.List;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostic;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Position;

/** Thrown when an observer cannot be derived for a model. The model's other observers are not affected. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient List<Diagnostic> reasons;

    public Refusal(Code code, Position position, String message, String remedy) {
        this(List.of(new Diagnostic(true, code, position, message, remedy)));
    }

    public Refusal(List<Diagnostic> reasons) {
        super(reasons.get(0).message(), null, false, false);
        this.reasons = reasons;
    }

    void report(Diagnostics diagnostics) {
        for (Diagnostic reason : reasons)
            diagnostics.error(reason.code(), reason.position(), reason.message(), reason.remedy());
    }
}
