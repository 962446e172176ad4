package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import org.episcope.generator.BuildId;
import org.episcope.generator.emit.JavaSource;
import org.episcope.runtime.Observer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JavadocTest {
    @Test
    void generatedClassesAreDocumentedWithoutWarnings(@TempDir Path folder) throws IOException {
        String text = Built.catalogue("rio-dengue")
                + "input rain = if(t < 3, 1, 0) * if(t > 1, 1, 0)\nobserver Box: interval {\nmeasure prevalence\ntolerance = 1\n}\n";
        List<String> arguments = new ArrayList<>(List.of(
                "-quiet",
                "-Xdoclint:all",
                "-Werror",
                "-d",
                folder.resolve("html").toString(),
                "-cp",
                BuildId.location(Observer.class).toString()));
        for (JavaSource source : Built.generate(text).result().orElseThrow())
            arguments.add(Files.writeString(folder.resolve(source.className() + ".java"), source.text())
                    .toString());
        StringWriter said = new StringWriter();
        PrintWriter out = new PrintWriter(said, true);
        int status = ToolProvider.findFirst("javadoc").orElseThrow().run(out, out, arguments.toArray(String[]::new));
        assertThat(said.toString()).isEmpty();
        assertThat(status).isZero();
    }
}
