/** Syntax tree in, checked model out: it expands indices, resolves names and reports all the errors that it can find. */
@NullMarked
package org.episcope.generator.check;

import org.jspecify.annotations.NullMarked;
