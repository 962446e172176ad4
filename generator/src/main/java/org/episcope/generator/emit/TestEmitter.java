package org.episcope.generator.emit;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.ObserverSpec;
import org.jspecify.annotations.Nullable;

/**
 * Writes the jqwik test of a generated class. The test only has a constructor, and inherits the properties for that
 * kind of class.
 */
public final class TestEmitter {
    private static final String TESTING = "org.episcope.testing";

    private TestEmitter() {}

    /**
     * Returns the test of an observer, or of the model class if the observer is null. {@code base} is the name of the
     * test's superclass, which defines the properties.
     */
    public static JavaSource emit(
            CheckedModel model, @Nullable ObserverSpec observer, String base, String packageName) {
        ClassName equations = ClassName.get(packageName, JavaEmitter.className(model, null));
        ClassName tested = ClassName.get(packageName, JavaEmitter.className(model, observer));
        ClassName name = tested.peerClass(tested.simpleName() + "PropertiesTest");
        CodeBlock constructors = observer == null
                ? CodeBlock.of("$T::new", equations)
                : CodeBlock.of("$T::new, $T::new", equations, tested);
        return JavaEmitter.source(
                name,
                TypeSpec.classBuilder(name)
                        .superclass(ClassName.get(TESTING, base))
                        .addJavadoc("Verifies {@link $T}.", tested)
                        .addMethod(MethodSpec.constructorBuilder()
                                .addStatement("super($L)", constructors)
                                .build())
                        .build());
    }
}
