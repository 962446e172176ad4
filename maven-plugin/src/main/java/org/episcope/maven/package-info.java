/**
 * The Maven goals, which are thin wrappers around the generator. Their names and parameters are a supported interface;
 * these classes are not.
 */
@NullMarked
package org.episcope.maven;

import org.jspecify.annotations.NullMarked;
