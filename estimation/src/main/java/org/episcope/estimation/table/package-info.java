/**
 * Bytes in, columns of text out: encodings, separators, workbooks, and which columns hold the time in which format.
 * It may import {@code time} and {@code text}.
 */
@NullMarked
package org.episcope.estimation.table;

import org.jspecify.annotations.NullMarked;
