package org.episcope.runtime;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Tells {@code episcope-processor} to generate a model's classes in the annotated package, or in the package of the
 * annotated type.
 */
@Retention(RetentionPolicy.SOURCE)
@Target({ElementType.PACKAGE, ElementType.TYPE})
public @interface GenerateObservers {
    /**
     * Model files, found beside the annotated source or as resources of its package; a leading {@code /} means the
     * root.
     */
    String[] value() default {};

    /** A model itself, as a text block. */
    String text() default "";
}
