package org.episcope.maven;

import java.io.File;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.episcope.generator.Generator;

/** Generates a jqwik test for each model class and observer. The tests need {@code episcope-generated-tests}. */
@Mojo(name = "generate-tests", defaultPhase = LifecyclePhase.GENERATE_TEST_SOURCES, threadSafe = true)
@SuppressWarnings("NullAway.Init") // Maven fills the field.
public final class GenerateTestsMojo extends ModelsMojo {
    /** Where the tests go. */
    @Parameter(defaultValue = "${project.build.directory}/generated-test-sources/episcope")
    private File testOutputDirectory;

    @Override
    public void execute() throws MojoExecutionException, MojoFailureException {
        update(testOutputDirectory, Generator::generateTests);
        project.addTestCompileSourceRoot(testOutputDirectory.getPath());
    }
}
