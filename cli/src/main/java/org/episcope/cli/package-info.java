/** The {@code episcope} command: arguments, the compile cache, and printing. Its flags are supported; these classes are not. */
@NullMarked
package org.episcope.cli;

import org.jspecify.annotations.NullMarked;
