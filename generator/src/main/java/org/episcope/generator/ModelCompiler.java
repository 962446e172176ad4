package org.episcope.generator;

import java.util.List;
import org.episcope.runtime.CompiledClass;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.ParticleFilter;

/**
 * Compiles a model's text while the program runs. This is the one supported class of the generator. It needs a JDK, takes some
 * seconds for each class, and may be called from several threads.
 *
 * <pre>{@code
 * Supplier<Observer> observers = ModelCompiler.observer(Files.readString(Path.of("flu.epi")));
 * }</pre>
 *
 * <p>Each method throws {@link IllegalArgumentException} with the messages of {@code episcope check} if the model has errors.
 */
public final class ModelCompiler {
    private ModelCompiler() {}

    /** Compiles the model's first observer. */
    public static CompiledClass<Observer> observer(String text) {
        return observer(text, "");
    }

    /** Compiles the observer with the given name. */
    public static CompiledClass<Observer> observer(String text, String name) {
        return orRefuse(text, Selection.observer(name), Observer.class);
    }

    /** Compiles the model's equations, for deterministic simulation. */
    public static CompiledClass<Model> model(String text) {
        return orRefuse(text, Selection.MODEL, Model.class);
    }

    /** Compiles the model's stochastic simulation, which is a particle filter of one particle. */
    public static CompiledClass<ParticleFilter> stochasticSimulation(String text) {
        return orRefuse(text, Selection.STOCHASTIC, ParticleFilter.class);
    }

    /** Returns the model's errors and warnings, each with its line. */
    public static List<String> check(String text) {
        return Generator.check(new ModelText("model", text)).messages();
    }

    private static <T> CompiledClass<T> orRefuse(String text, Selection selection, Class<T> type) {
        Outcome<Bytecode> outcome = Bytecode.of(new ModelText("model", text), selection);
        return outcome.result()
                .orElseThrow(() -> new IllegalArgumentException(String.join("\n", outcome.messages())))
                .as(type);
    }
}
