/** Programs in, Java source out; the only package that imports JavaPoet. No text of a model is ever used as a format. */
@NullMarked
package org.episcope.generator.emit;

import org.jspecify.annotations.NullMarked;
