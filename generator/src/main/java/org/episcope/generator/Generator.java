package org.episcope.generator;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.lang.model.SourceVersion;
import org.episcope.generator.analysis.Analysis;
import org.episcope.generator.analysis.Question;
import org.episcope.generator.check.Checker;
import org.episcope.generator.check.DefaultDeviations;
import org.episcope.generator.design.Design;
import org.episcope.generator.design.ModelDesign;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostic;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Limits;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.emit.Comments;
import org.episcope.generator.emit.JavaEmitter;
import org.episcope.generator.emit.JavaSource;
import org.episcope.generator.emit.TestEmitter;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.program.Program;
import org.episcope.generator.sbml.NotImported;
import org.episcope.generator.sbml.SbmlImport;
import org.episcope.generator.syntax.Parser;
import org.episcope.runtime.KalmanFilter;

/** Compiles models. It may be called from several threads at once, and gives the same bytes for the same model. */
public final class Generator {
    /**
     * The compiler's stages recurse over expressions, whose depth is limited only by the file's size, so they need a
     * large stack.
     */
    private static final long STACK_BYTES = 1L << 30;

    private Generator() {}

    /** Returns Java sources: the model class first, then the observers in the model's order. */
    public static Outcome<List<JavaSource>> generate(ModelText text, String packageName, Selection selection) {
        return run(
                text,
                (model, diagnostics) -> design(model, selection, diagnostics).stream()
                        .map(Program::of)
                        .map(program -> JavaEmitter.emit(program, new Comments(text.text()), packageName))
                        .toList());
    }

    /**
     * Returns a test for each class that {@link #generate} writes. It does not design the observers, so it is quick.
     */
    public static Outcome<List<JavaSource>> generateTests(ModelText text, String packageName) {
        return run(
                text,
                (model, diagnostics) -> Stream.concat(
                                Stream.of(TestEmitter.emit(model, null, "ModelProperties", packageName)),
                                model.observers().stream()
                                        .map(observer -> TestEmitter.emit(
                                                model,
                                                observer,
                                                Kinds.of(observer).properties(),
                                                packageName)))
                        .toList());
    }

    /**
     * Checks a model and returns its name. It reports everything that {@link #generate} would, and also warns about
     * default standard deviations that are too large.
     */
    public static Outcome<String> check(ModelText text) {
        return run(text, (model, diagnostics) -> {
            design(model, Selection.ALL, diagnostics);
            DefaultDeviations.warn(model, diagnostics);
            return model.name();
        });
    }

    /**
     * Returns a model's analysis.
     *
     * @throws IllegalArgumentException if the question names what the model does not have, or a value is out of range
     */
    public static Outcome<Analysis> analyze(ModelText text, Question question) {
        return run(text, (model, diagnostics) -> Analysis.of(model, question, Kinds::of));
    }

    /** Returns a model's flow diagram in Graphviz's language. An invalid question throws as in {@link #analyze}. */
    public static Outcome<String> diagram(ModelText text, Question question) {
        return run(text, (model, diagnostics) -> Analysis.diagram(model, question));
    }

    /**
     * Returns the dimension (states plus tracked parameters) of the largest Kalman filter among the selected observers,
     * or 0 if there is none. It does not design the observers, so it is quick.
     */
    public static int filterSize(ModelText text, Selection selection) {
        return run(
                        text,
                        (model, diagnostics) -> selection.observers(model, diagnostics).stream()
                                .filter(spec -> KalmanFilter.class.isAssignableFrom(
                                        Kinds.of(spec).base()))
                                .mapToInt(spec ->
                                        model.states().size() + spec.tracked().size())
                                .max()
                                .orElse(0))
                .result()
                .orElse(0);
    }

    /**
     * Translates an SBML file into the text of a model, and checks that text.
     *
     * @param infected the names of the infected states, or an empty list to infer them
     * @throws NotImported if the file is not valid SBML, or uses a feature that the model language lacks
     * @throws IllegalArgumentException if a name in {@code infected} is not a state
     */
    public static SbmlImport importSbml(ModelText xml, List<String> infected) {
        SbmlImport result = onDeepStack(() -> SbmlImport.of(xml.file(), xml.text(), infected));
        for (Diagnostic fault : run(new ModelText(xml.file(), result.text()), (model, diagnostics) -> model)
                .diagnostics()) {
            if (fault.isError())
                throw new NotImported(result.origins().get(fault.position().line() - 1), fault.message());
        }
        return result;
    }

    /**
     * Returns whether a name is a valid package for generated classes. The empty name, for the default package, is
     * valid.
     */
    public static boolean isPackageName(String name) {
        return name.isEmpty() || (SourceVersion.isName(name) && !(name + ".").startsWith("java."));
    }

    private static List<Design> design(CheckedModel model, Selection selection, Diagnostics diagnostics) {
        if (selection.what() == Selection.What.STOCHASTIC)
            return Kinds.stochastic(model, diagnostics).stream().toList();
        List<Design> designs = new ArrayList<>();
        for (ObserverSpec spec : selection.observers(model, diagnostics))
            Kinds.of(spec).design(model, spec, diagnostics).ifPresent(designs::add);
        if (diagnostics.errorCount() > 0) return List.of();
        if (selection.what() != Selection.What.OBSERVER) designs.add(0, ModelDesign.of(model));
        return designs;
    }

    private static <T> Outcome<T> run(ModelText text, BiFunction<CheckedModel, Diagnostics, T> stages) {
        Diagnostics diagnostics = new Diagnostics();
        Optional<T> result = onDeepStack(() -> {
            try {
                if (text.text().length() > Limits.FILE_BYTES) {
                    throw diagnostics.tooLarge(
                            Position.START, "a model may have " + Limits.FILE_BYTES + " characters at most");
                }
                return Checker.check(Parser.parse(text.text(), diagnostics), Kinds.syntax(), diagnostics)
                        .map(model -> stages.apply(model, diagnostics));
            } catch (Graph.Overflow | StackOverflowError tooLarge) {
                diagnostics.error(
                        Code.TOO_LARGE,
                        Position.START,
                        "the model and its derivatives come to more than " + Limits.NODES + " operations");
                return Optional.empty();
            } catch (Diagnostics.Abort reported) {
                return Optional.empty();
            }
        });
        return new Outcome<>(text, diagnostics.all(), result.filter(unused -> diagnostics.errorCount() == 0));
    }

    private static <T> T onDeepStack(Supplier<T> work) {
        try {
            return CompletableFuture.supplyAsync(
                            work, task -> new Thread(null, task, "episcope-generator", STACK_BYTES).start())
                    .join();
        } catch (CompletionException failure) {
            if (failure.getCause() instanceof Error error) throw error;
            throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
        }
    }
}
