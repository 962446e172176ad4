/** The Maven goals: thin shells over the generator. Their names and parameters are supported; these classes are not. */
@NullMarked
package org.episcope.maven;

import org.jspecify.annotations.NullMarked;
