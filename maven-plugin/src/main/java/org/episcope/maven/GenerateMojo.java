package org.episcope.maven;

import java.io.File;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.episcope.generator.Generator;
import org.episcope.generator.Selection;

/** Generates a model class and its observers from each {@code .epi} file, and adds them to the sources to compile. */
@Mojo(name = "generate", defaultPhase = LifecyclePhase.GENERATE_SOURCES, threadSafe = true)
@SuppressWarnings("NullAway.Init") // Maven fills the field.
public final class GenerateMojo extends ModelsMojo {
    /** Where the Java sources go. */
    @Parameter(defaultValue = "${project.build.directory}/generated-sources/episcope")
    private File outputDirectory;

    @Override
    public void execute() throws MojoExecutionException, MojoFailureException {
        update(outputDirectory, (text, packageName) -> Generator.generate(text, packageName, Selection.ALL));
        project.addCompileSourceRoot(outputDirectory.getPath());
    }
}
