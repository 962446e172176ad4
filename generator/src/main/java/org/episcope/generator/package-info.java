/**
 * The generator's entry points, for the Maven plugin and the command line. Only
 * {@link org.episcope.generator.ModelCompiler} is a supported API.
 */
@NullMarked
package org.episcope.generator;

import org.jspecify.annotations.NullMarked;
