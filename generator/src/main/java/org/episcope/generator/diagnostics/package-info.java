/** Errors and warnings about a model, with their places in its text. Every stage reports here; it imports none. */
@NullMarked
package org.episcope.generator.diagnostics;

import org.jspecify.annotations.NullMarked;
