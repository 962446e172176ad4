/** Bytes in, columns of text out: encodings, separators, workbooks, and what surrounds a table. Not a supported API. */
@NullMarked
package org.episcope.estimation.table;

import org.jspecify.annotations.NullMarked;
