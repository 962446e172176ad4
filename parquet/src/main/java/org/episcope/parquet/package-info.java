/** Turns a Parquet file into CSV for the table reader, which loads this package only when it meets such a file. */
@NullMarked
package org.episcope.parquet;

import org.jspecify.annotations.NullMarked;
