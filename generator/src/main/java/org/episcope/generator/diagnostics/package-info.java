/**
 * Errors and warnings about a model, with their positions in its text. Every stage of the compiler uses this package,
 * which depends on none of them.
 */
@NullMarked
package org.episcope.generator.diagnostics;

import org.jspecify.annotations.NullMarked;
