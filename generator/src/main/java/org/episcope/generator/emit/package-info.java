/**
 * Writes programs as Java source. This is the only package that imports JavaPoet. Text from a model is never used as a
 * JavaPoet format string.
 */
@NullMarked
package org.episcope.generator.emit;

import org.jspecify.annotations.NullMarked;
