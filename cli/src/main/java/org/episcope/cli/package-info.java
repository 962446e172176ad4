/**
 * The {@code episcope} command: arguments, the compile cache, and printing. Its options are a supported interface;
 * these classes are not.
 */
@NullMarked
package org.episcope.cli;

import org.jspecify.annotations.NullMarked;
