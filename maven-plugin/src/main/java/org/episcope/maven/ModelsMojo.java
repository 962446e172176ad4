package org.episcope.maven;

import java.io.File;
import java.io.IOException;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;

/** The base class of the plugin's goals. */
@SuppressWarnings("NullAway.Init") // Maven fills the fields.
abstract class ModelsMojo extends AbstractMojo {
    @Parameter(defaultValue = "${project}", readonly = true, required = true)
    MavenProject project;

    /** The folder of the models. A model's subfolder determines the Java package of its classes. */
    @Parameter(defaultValue = "${project.basedir}/src/main/epi")
    private File sourceDirectory;

    /** Whether to generate nothing. Sources that an earlier build has generated are still compiled. */
    @Parameter(property = "episcope.skip", defaultValue = "false")
    private boolean skip;

    final void update(File output, ModelFolder.Step step) throws MojoExecutionException, MojoFailureException {
        if (skip) {
            getLog().info("Generating from the models is skipped.");
            return;
        }
        try {
            new ModelFolder(sourceDirectory.toPath(), output.toPath(), getLog()).update(step);
        } catch (IOException failure) {
            throw new MojoExecutionException("Cannot generate into " + output + ": " + failure, failure);
        }
    }
}
