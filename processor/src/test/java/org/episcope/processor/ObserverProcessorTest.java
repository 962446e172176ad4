package org.episcope.processor;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import javax.annotation.processing.Processor;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.episcope.generator.BuildId;
import org.episcope.generator.Generator;
import org.episcope.generator.ModelText;
import org.episcope.generator.Selection;
import org.episcope.generator.emit.JavaSource;
import org.episcope.runtime.Observer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ObserverProcessorTest {
    private static final String MODEL = "model Decay\nstate x = 1\nflow x -> at x^2\noutput y = x ~ normal(0.1)\n";

    @TempDir
    Path folder;

    private List<Diagnostic<? extends JavaFileObject>> compile(String name, String source) throws IOException {
        return compile(new ObserverProcessor(), name, source);
    }

    /** Compiles one source with every lint on, and returns what javac says. */
    private List<Diagnostic<? extends JavaFileObject>> compile(Processor processor, String name, String source)
            throws IOException {
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        DiagnosticCollector<JavaFileObject> said = new DiagnosticCollector<>();
        try (StandardJavaFileManager files = javac.getStandardFileManager(null, null, null)) {
            JavaCompiler.CompilationTask task = javac.getTask(
                    null,
                    files,
                    said,
                    List.of(
                            "-Xlint:all,-processing",
                            "-d",
                            Files.createDirectories(folder.resolve("out")).toString(),
                            "-cp",
                            BuildId.location(Observer.class).toString()),
                    null,
                    files.getJavaFileObjects(Files.writeString(folder.resolve(name), source)));
            task.setProcessors(List.of(processor));
            task.call();
        }
        return said.getDiagnostics();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void givesTheSameClassesAsTheGenerator(boolean fromFile) throws IOException {
        Files.writeString(folder.resolve("decay.epi"), MODEL);
        assertThat(
                        fromFile
                                ? compile(
                                        "package-info.java",
                                        "@org.episcope.runtime.GenerateObservers(\"decay.epi\") package app;")
                                : compile(
                                        "App.java",
                                        "package app; @org.episcope.runtime.GenerateObservers(text = \"\"\"\n" + MODEL
                                                + "\"\"\") class App { double x = new DecayFilter().x(); }"))
                .isEmpty();
        for (JavaSource source : Generator.generate(new ModelText("", MODEL), "app", Selection.ALL)
                .result()
                .orElseThrow()) {
            assertThat(folder.resolve("out").resolve(source.path())).hasContent(source.text());
        }
        assertThat(folder.resolve("out/app/DecayFilter.class")).exists();
    }

    @ParameterizedTest
    @CsvSource({
        "java/org/app/decay.epi,decay.epi",
        "resources/org/app/decay.epi,decay.epi",
        "resources/models/decay.epi,/models/decay.epi"
    })
    void findsAModelFromAWrappedEnvironment(String place, String name) throws IOException {
        Path model = folder.resolve("src/main").resolve(place);
        Files.createDirectories(model.getParent());
        Files.createDirectories(folder.resolve("src/main/java/org/app"));
        Files.writeString(model, MODEL);
        assertThat(compile(
                        new WrappedProcessor(),
                        "src/main/java/org/app/package-info.java",
                        "@org.episcope.runtime.GenerateObservers(\"" + name + "\") package org.app;"))
                .isEmpty();
        assertThat(folder.resolve("out/org/app/DecayFilter.class")).exists();
    }

    @Test
    void errorsAttachToTheAnnotationAndGiveTheModelsLine() throws IOException {
        assertThat(compile(
                        "App.java",
                        "package app;\n\n@org.episcope.runtime.GenerateObservers(text = \"\"\"\n"
                                + MODEL.replace("x^2", "z").replace("0.1", "w") + "\"\"\")\nclass App {}"))
                .singleElement()
                .satisfies(error -> {
                    assertThat(error.getLineNumber()).isEqualTo(3);
                    assertThat(error.getMessage(Locale.ROOT))
                            .contains("text:3:14: error[unknown-name]", "text:4:23: error[unknown-name]");
                });
    }

    @Test
    void aMissingFileIsAnError() throws IOException {
        assertThat(compile("App.java", "@org.episcope.runtime.GenerateObservers(\"absent.epi\") class App {}"))
                .singleElement()
                .asString()
                .contains("cannot find absent.epi");
    }
}
