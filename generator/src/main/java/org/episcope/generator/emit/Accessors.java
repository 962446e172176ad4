package org.episcope.generator.emit;

import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.element.Modifier;
import org.episcope.generator.design.Design;
import org.episcope.runtime.BoundedObserver;
import org.episcope.runtime.Description;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.model.ArraySizes;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.ModelLayout;

/** Writes the typed methods of a generated class, named after the model's quantities. */
final class Accessors {
    /** An array with more elements gets no named methods, and is accessed by index through the runtime's interfaces. */
    private static final int LARGEST_ARRAY = 64;

    private static final int MOST_NAMES = 2_000;
    private static final int MOST_UPDATE_ARGUMENTS = 32;

    private final Design design;
    private final Comments comments;
    private final ModelLayout names;

    /** The names that users see, which exclude the internal states of stages and delays. */
    private final Description visible;

    private final TypeSpec.Builder type;
    private final JavaNames members = new JavaNames(JavaNames.MEMBERS);
    private final Map<String, String> javaNames = new HashMap<>();

    private Accessors(Design design, Comments comments, TypeSpec.Builder type) {
        this.comments = comments;
        this.design = design;
        this.type = type;
        names = design.modelLayout();
        visible = new ClassLayout(
                        names,
                        design.model().expansion(),
                        design.observerLayout(),
                        design.switchLayout(),
                        new ArraySizes(0, 0))
                .view
                .names;
        List<String> all = Stream.of(
                        visible.states(), visible.derived(), names.inputs().names(), names.parameters())
                .flatMap(List::stream)
                .toList();
        Map<String, Long> sizes = all.stream().collect(Collectors.groupingBy(Accessors::family, Collectors.counting()));
        // Scalars are named first, so that `I_1` keeps its name if the model also has `I[1]`.
        all.stream()
                .filter(name -> sizes.getOrDefault(family(name), 0L) <= LARGEST_ARRAY)
                .sorted(Comparator.comparing(name -> name.contains("[")))
                .limit(MOST_NAMES)
                .forEach(name -> javaNames.put(name, members.member(name)));
    }

    static void add(Design design, Comments comments, TypeSpec.Builder type) {
        Accessors accessors = new Accessors(design, comments, type);
        if (design.observer() != null) {
            accessors.update();
            accessors.estimates();
            accessors.date();
        }
        accessors.parameters();
        accessors.each(
                design.modelLayout().inputs().names(),
                (index, name, method) -> type.addMethod(accessors
                        .setter(method, "Gives input {@code $L} at the next step in time.", name)
                        .addStatement("setInput($L, value)", index)
                        .build()));
    }

    private static String family(String name) {
        return name.contains("[") ? name.substring(0, name.indexOf('[')) : name;
    }

    private interface Writer {
        void write(int index, String name, String method);
    }

    private void each(List<String> quantities, Writer writer) {
        for (int i = 0; i < quantities.size(); i++) {
            String method = javaNames.get(quantities.get(i));
            if (method != null) writer.write(i, quantities.get(i), method);
        }
    }

    private void update() {
        if (names.outputs().size() > MOST_UPDATE_ARGUMENTS) return;
        update(double.class, "time", "in " + names.time().unit() + "s");
        update(LocalDate.class, "date", "the day that the row ends with");
    }

    private void update(Class<?> timeType, String time, String meaningOfTime) {
        JavaNames locals = new JavaNames(Set.of(time, "row"));
        MethodSpec.Builder method = MethodSpec.methodBuilder("update")
                .addModifiers(Modifier.PUBLIC)
                .addJavadoc("Moves to the $L of a row and takes in its values; NaN marks a missing one.\n\n", time)
                .addJavadoc("@param $L $L\n", time, meaningOfTime)
                .addParameter(timeType, time);
        for (int j = 0; j < names.outputs().size(); j++) {
            String argument = locals.local(names.outputs().get(j));
            String meaning = names.counts().contains(j) ? "the count since the previous row" : "the value at that time";
            method.addJavadoc("@param $L $L\n", argument, meaning)
                    .addParameter(double.class, argument)
                    .addStatement("row[$L] = $L", j, argument);
        }
        type.addMethod(method.addStatement("update($L, row)", time).build());
    }

    /**
     * Adds the method {@code date()}. The model's quantities are named first, so if one of them is called {@code date},
     * this method gets another name.
     */
    private void date() {
        type.addMethod(MethodSpec.methodBuilder(members.member("date"))
                .addModifiers(Modifier.PUBLIC)
                .addJavadoc("{@return the date of the estimates}")
                .returns(LocalDate.class)
                .addStatement("return $T.dateOf(this)", Observer.class)
                .build());
    }

    private void estimates() {
        boolean hasEnds = BoundedObserver.class.isAssignableFrom(design.base());
        boolean isGuaranteed = IntervalObserver.class.isAssignableFrom(design.base());
        each(visible.estimates(), (index, name, method) -> {
            type.addMethod(getter(method, "the estimate of {@code $L}", name)
                    .addStatement("return estimate($L)", index)
                    .build());
            if (!hasEnds) return;
            for (String end : List.of("lower", "upper")) {
                String doc = "the " + end + (isGuaranteed ? " bound" : " end of the 95% interval") + " of {@code $L}";
                type.addMethod(getter(members.member(name + "_" + end), doc, name)
                        .addStatement("return $L($L)", end, index)
                        .build());
            }
        });
    }

    private void parameters() {
        each(names.parameters(), (index, name, method) -> {
            boolean tracked = design.observerLayout().tracked().contains(name);
            if (!tracked)
                type.addMethod(getter(method, "parameter {@code $L}", name)
                        .addStatement("return parameters[$L]", index)
                        .build());
            type.addMethod(setter(
                            method,
                            tracked
                                    ? "Sets the initial estimate of {@code $L}, from the next start on."
                                    : "Sets parameter {@code $L}.",
                            name)
                    .addStatement("set($S, value)", name)
                    .build());
            if (!names.time().dateParameters().contains(name)) return;
            type.addMethod(MethodSpec.methodBuilder(method)
                    .addModifiers(Modifier.PUBLIC)
                    .addJavadoc(
                            "Sets parameter {@code $L}.\n\n@param date the new value, as the start of that day", name)
                    .addParameter(LocalDate.class, "date")
                    .addStatement("set($S, date)", name)
                    .build());
        });
    }

    private MethodSpec.Builder getter(String method, String doc, String name) {
        return MethodSpec.methodBuilder(method)
                .addModifiers(Modifier.PUBLIC)
                .addJavadoc("{@return " + doc + "}$L", name, comments.paragraphOn(name))
                .returns(double.class);
    }

    private MethodSpec.Builder setter(String method, String doc, String name) {
        return MethodSpec.methodBuilder(method)
                .addModifiers(Modifier.PUBLIC)
                .addJavadoc(doc + "$L\n\n@param value the new value", name, comments.paragraphOn(name))
                .addParameter(double.class, "value");
    }
}
