package org.episcope.generator.design;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.model.BlockSyntax;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Derived;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.runtime.internal.observer.AbstractObserver;

/**
 * A kind of observer, such as {@code ekf}, with everything that the rest of the generator needs to know about it.
 *
 * @param base the runtime class that observers of this kind extend
 * @param properties the class in {@code org.episcope.testing} that their generated tests extend
 * @param withoutGains the sentence that an analysis prints for an observer that has no formula for its gains
 */
public record ObserverKind(
        BlockSyntax syntax,
        ObserverDesign.Factory designs,
        Class<? extends AbstractObserver> base,
        String properties,
        String withoutGains) {

    /** Returns an observer's design, or reports why the model does not admit it. */
    public Optional<Design> design(CheckedModel model, ObserverSpec spec, Diagnostics diagnostics) {
        if (spec.measures().isEmpty()) {
            diagnostics.error(
                    Code.NO_OUTPUT,
                    spec.position(),
                    "observer `" + spec.name() + "` has nothing to measure",
                    "declare an `output`");
            return Optional.empty();
        }
        return design(model, spec, designs, diagnostics);
    }

    /** Returns a design of this kind that uses the given derivation, as a stochastic simulation does. */
    public Optional<Design> design(
            CheckedModel model, ObserverSpec spec, ObserverDesign.Factory derivation, Diagnostics diagnostics) {
        try {
            DesignBuilder builder = new DesignBuilder(model, spec);
            ObserverDesign design = derivation.create(builder, spec, diagnostics);
            Record layout = design.write();
            List<String> left = model.derived().stream()
                    .map(Derived::name)
                    .filter(Predicate.not(Set.copyOf(builder.derivedNames())::contains))
                    .toList();
            if (!left.isEmpty())
                diagnostics.warning(
                        Code.NOT_ESTIMATED,
                        spec.position(),
                        "observer `" + spec.name() + "` of kind `" + spec.kind().word()
                                + "` cannot estimate a derived value that holds a count, so it leaves out "
                                + Diagnostics.quote(left),
                        "use an `ekf` or a `particle` filter for that");
            design.fusedForm().ifPresent(form -> FusedUpdate.attempt(builder, spec, form));
            return Optional.of(builder.finish(design.ownBase().orElse(base), layout));
        } catch (Refusal refusal) {
            refusal.report(diagnostics);
            return Optional.empty();
        }
    }
}
