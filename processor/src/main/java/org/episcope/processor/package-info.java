/** The annotation processor: a thin shell over the generator. The annotation is supported; these classes are not. */
@NullMarked
package org.episcope.processor;

import org.jspecify.annotations.NullMarked;
