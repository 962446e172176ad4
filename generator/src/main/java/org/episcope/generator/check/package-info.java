/**
 * Turns a syntax tree into a checked model. It expands indices, resolves names and reports all the errors that it can
 * find.
 */
@NullMarked
package org.episcope.generator.check;

import org.jspecify.annotations.NullMarked;
