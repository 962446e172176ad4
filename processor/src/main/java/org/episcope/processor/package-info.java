/**
 * The annotation processor, which is a thin wrapper around the generator. The annotation is a supported interface;
 * these classes are not.
 */
@NullMarked
package org.episcope.processor;

import org.jspecify.annotations.NullMarked;
