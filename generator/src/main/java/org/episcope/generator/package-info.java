/**
 * The generator's entry point, for the Maven plugin and the command line. Nothing in this module is a supported API.
 */
@NullMarked
package org.episcope.generator;

import org.jspecify.annotations.NullMarked;
