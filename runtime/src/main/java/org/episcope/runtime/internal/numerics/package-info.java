/**
 * Dense and sparse linear algebra for small matrices, and the distributions of counts. This package imports no other
 * internal package. Like every internal package it is public only for generated code, and may change in any release.
 */
@NullMarked
package org.episcope.runtime.internal.numerics;

import org.jspecify.annotations.NullMarked;
