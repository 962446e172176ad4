/** Text in, syntax tree out. It knows nothing of what names mean, and imports only the diagnostics. */
@NullMarked
package org.episcope.generator.syntax;

import org.jspecify.annotations.NullMarked;
