/**
 * Parses a model's text into a syntax tree. This package does not resolve names, and depends on no later stage of the
 * compiler.
 */
@NullMarked
package org.episcope.generator.syntax;

import org.jspecify.annotations.NullMarked;
