package org.episcope.generator.emit;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.lang.model.element.Modifier;
import org.episcope.generator.program.Program;
import org.episcope.generator.program.Step;

/** Writes a routine as a method, with the signature that the runtime's base class declares for it. */
final class KernelEmitter {
    /**
     * The most parts in one nested class. This many cannot overflow its constant pool, whatever literals they contain.
     */
    private static final int PARTS_PER_CLASS = 16;

    private final Program.Routine routine;
    private final Method declared;

    /** The type of each argument and field that the routine uses. */
    private final Map<String, Class<?>> used = new LinkedHashMap<>();

    private final Set<String> reserved = new HashSet<>();

    /** The arguments of type {@code double[][]}. A kernel that has any runs over a range of particles. */
    private final Set<String> columns = new HashSet<>();

    KernelEmitter(Class<?> base, Program.Routine routine) {
        this.routine = routine;
        declared = Stream.<Class<?>>iterate(base, Objects::nonNull, Class::getSuperclass)
                .flatMap(type -> Stream.of(type.getDeclaredMethods()))
                .filter(method -> method.getName().equals(routine.method()))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(base + " has no kernel " + routine.method()));
        routine.parts().stream()
                .flatMap(List::stream)
                .flatMap(step -> step instanceof Step.Load load
                        ? Stream.of(load.slot())
                        : step instanceof Step.Store store ? Stream.of(store.slot()) : Stream.empty())
                .forEach(slot -> used.put(slot.name(), slot.isScalar() ? double.class : double[].class));
        for (Parameter parameter : declared.getParameters()) {
            if (parameter.getType() == double[][].class) columns.add(parameter.getName());
        }
        columns.forEach(array -> used.replace(array, double[][].class));
        if (!columns.isEmpty() && !used.isEmpty()) used.put(Body.PARTICLE, int.class);
        reserved.addAll(used.keySet());
        for (Parameter parameter : declared.getParameters()) reserved.add(parameter.getName());
    }

    /** Adds the method, unless it has nothing to compute and the base class's own does nothing too. */
    void addTo(TypeSpec.Builder type, String className) {
        if (used.isEmpty() && !java.lang.reflect.Modifier.isAbstract(declared.getModifiers())) return;
        MethodSpec.Builder method = MethodSpec.methodBuilder(routine.method())
                .addAnnotation(Override.class)
                .addModifiers(Modifier.PROTECTED);
        for (Parameter parameter : declared.getParameters())
            method.addParameter(parameter.getType(), parameter.getName());
        if (routine.operations() > 0)
            method.addComment("$L $L", routine.operations(), routine.operations() == 1 ? "operation" : "operations");
        List<List<Step>> parts = routine.parts();
        if (parts.size() == 1)
            method.addCode(
                    columns.isEmpty()
                            ? Body.of(parts.get(0), reserved, columns)
                            : Body.loop(parts.get(0), reserved, columns));
        boolean loopsOverParts = parts.size() > 1 && !columns.isEmpty();
        if (loopsOverParts) method.beginControlFlow(Body.LOOP);
        for (int from = 0; parts.size() > 1 && from < parts.size(); from += PARTS_PER_CLASS) {
            String holder = className + routine.method().replace("compute", "") + (from / PARTS_PER_CLASS + 1);
            type.addType(holder(holder, parts.subList(from, Math.min(parts.size(), from + PARTS_PER_CLASS))));
            method.addStatement(call(holder + ".run"));
        }
        if (loopsOverParts) method.endControlFlow();
        type.addMethod(finish(method));
    }

    private CodeBlock call(String part) {
        return CodeBlock.of(
                routine.isGuarded() ? "if (!$L($L)) return false" : "$L($L)", part, String.join(", ", used.keySet()));
    }

    private MethodSpec finish(MethodSpec.Builder method) {
        return (routine.isGuarded() ? method.returns(boolean.class).addStatement("return true") : method).build();
    }

    private TypeSpec holder(String name, List<List<Step>> parts) {
        MethodSpec.Builder run = part("run");
        List<MethodSpec> methods = new ArrayList<>();
        for (List<Step> steps : parts) {
            String method = "part" + (methods.size() + 1);
            methods.add(finish(part(method).addCode(Body.of(steps, reserved, columns))));
            run.addStatement(call(method));
        }
        return TypeSpec.classBuilder(name)
                .addModifiers(Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL)
                .addJavadoc("A long method in parts, each short enough for the JIT compiler.")
                .addMethod(finish(run))
                .addMethods(methods)
                .build();
    }

    private MethodSpec.Builder part(String name) {
        MethodSpec.Builder method = MethodSpec.methodBuilder(name).addModifiers(Modifier.STATIC);
        used.forEach((array, type) -> method.addParameter(type, array));
        return method;
    }
}
