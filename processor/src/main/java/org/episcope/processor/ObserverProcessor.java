package org.episcope.processor;

import static javax.tools.Diagnostic.Kind.ERROR;
import static javax.tools.Diagnostic.Kind.WARNING;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.FilerException;
import javax.annotation.processing.Generated;
import javax.annotation.processing.RoundEnvironment;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;
import org.episcope.generator.Generator;
import org.episcope.generator.ModelText;
import org.episcope.generator.Outcome;
import org.episcope.generator.Selection;
import org.episcope.generator.emit.JavaSource;
import org.episcope.runtime.GenerateObservers;

/** Generates the classes that {@link GenerateObservers} asks for. Each has one originating element, as Gradle needs. */
public final class ObserverProcessor extends AbstractProcessor {
    /**
     * Claims the {@link Generated} annotation of the generated classes too. Otherwise {@code -Xlint:processing} would
     * warn that no processor claims it.
     */
    @Override
    public Set<String> getSupportedAnnotationTypes() {
        return Set.of(GenerateObservers.class.getName(), Generated.class.getName());
    }

    @Override
    public SourceVersion getSupportedSourceVersion() {
        return SourceVersion.latestSupported();
    }

    @Override
    @SuppressWarnings("DoNotClaimAnnotations") // It is this processor's own, and javac warns of one that nobody claims.
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
        round.getElementsAnnotatedWith(GenerateObservers.class).forEach(this::process);
        return true;
    }

    private void process(Element annotated) {
        GenerateObservers request = Objects.requireNonNull(annotated.getAnnotation(GenerateObservers.class));
        String packageName = processingEnv
                .getElementUtils()
                .getPackageOf(annotated)
                .getQualifiedName()
                .toString();
        if (request.value().length == 0 && request.text().isEmpty())
            report(annotated, true, "name a model file, or give a model as `text`");
        if (!request.text().isEmpty()) generate(annotated, new ModelText("text", request.text()), packageName);
        for (String file : request.value()) {
            ModelFiles.find(processingEnv, annotated, packageName, file)
                    .ifPresentOrElse(
                            model -> generate(annotated, model, packageName),
                            () -> report(
                                    annotated,
                                    true,
                                    "cannot find " + file
                                            + " beside this source, or among the resources of its package"));
        }
    }

    private void generate(Element annotated, ModelText model, String packageName) {
        Outcome<List<JavaSource>> outcome = Generator.generate(model, packageName, Selection.ALL);
        // javac shows only one error for each source position, so all the model's errors are joined into one message.
        if (!outcome.diagnostics().isEmpty())
            report(annotated, outcome.result().isEmpty(), String.join("\n", outcome.messages()));
        for (JavaSource source : outcome.result().orElse(List.of())) {
            try (Writer out = processingEnv
                    .getFiler()
                    .createSourceFile(source.qualifiedName(), annotated)
                    .openWriter()) {
                out.write(source.text());
            } catch (IOException failure) {
                report(
                        annotated,
                        true,
                        "cannot write class " + source.qualifiedName() + ": "
                                + (failure instanceof FilerException
                                        ? "it exists already; rename the model"
                                        : failure.getMessage()));
            }
        }
    }

    private void report(Element annotated, boolean isError, String message) {
        AnnotationMirror annotation = annotated.getAnnotationMirrors().stream()
                .filter(mirror -> mirror.getAnnotationType().toString().equals(GenerateObservers.class.getName()))
                .findFirst()
                .orElseThrow();
        processingEnv.getMessager().printMessage(isError ? ERROR : WARNING, message, annotated, annotation);
    }
}
