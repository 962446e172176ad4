package org.episcope.maven;

import java.io.File;
import java.io.IOException;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.episcope.generator.Generator;
import org.episcope.generator.Selection;

/** Generates a model class and its observers from each {@code .epi} file, and adds them to the sources to compile. */
@Mojo(name = "generate", defaultPhase = LifecyclePhase.GENERATE_SOURCES, threadSafe = true)
@SuppressWarnings("NullAway.Init") // Maven fills the fields.
public final class GenerateMojo extends AbstractMojo {
    @Parameter(defaultValue = "${project}", readonly = true, required = true)
    private MavenProject project;

    /** Where the models are. The folders below it give their packages. */
    @Parameter(defaultValue = "${project.basedir}/src/main/epi")
    private File sourceDirectory;

    /** Where the Java sources go. */
    @Parameter(defaultValue = "${project.build.directory}/generated-sources/episcope")
    private File outputDirectory;

    @Override
    public void execute() throws MojoExecutionException, MojoFailureException {
        try {
            new ModelFolder(sourceDirectory.toPath(), outputDirectory.toPath(), getLog())
                    .update((text, packageName) -> Generator.generate(text, packageName, Selection.ALL));
        } catch (IOException failure) {
            throw new MojoExecutionException("Cannot generate into " + outputDirectory + ": " + failure, failure);
        }
        project.addCompileSourceRoot(outputDirectory.getPath());
    }
}
