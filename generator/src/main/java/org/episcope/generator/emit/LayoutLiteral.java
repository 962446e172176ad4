package org.episcope.generator.emit;

import com.palantir.javapoet.CodeBlock;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.stream.Stream;
import org.episcope.runtime.Description;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.model.Packed;

/** Writes one of the runtime's layout records as a call of its constructor, with each argument named. */
final class LayoutLiteral {
    /** A list with more entries is encoded as strings by {@link Packed}. */
    private static final int LONGEST_LIST = 40;

    private LayoutLiteral() {}

    static CodeBlock of(Record layout) {
        List<CodeBlock> arguments = Stream.of(layout.getClass().getRecordComponents())
                .map(part -> CodeBlock.of("/* $L= */ $L", part.getName(), value(read(layout, part))))
                .toList();
        return CodeBlock.of("new $T($>$>\n$L$<$<)", layout.getClass(), CodeBlock.join(arguments, ",\n"));
    }

    private static Object read(Record layout, RecordComponent part) {
        try {
            return part.getAccessor().invoke(layout);
        } catch (ReflectiveOperationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static CodeBlock value(Object value) {
        if (value instanceof String text) return string(text);
        if (value instanceof Enum<?> constant)
            return CodeBlock.of("$T.$L", constant.getDeclaringClass(), constant.name());
        if (value instanceof List<?> list) return list(list);
        if (value instanceof Description.Flow flow)
            return CodeBlock.of(
                    "new $T($S, $L, $L)", Description.Flow.class, flow.name(), flow.source(), flow.target());
        return value instanceof Record nested ? of(nested) : CodeBlock.of("$L", value);
    }

    /** Writes a string literal on one line. JavaPoet's own formatting would split it at every newline. */
    private static CodeBlock string(String text) {
        return CodeBlock.of(
                "\"$L\"", text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n"));
    }

    private static CodeBlock list(List<?> list) {
        int entries = list.stream()
                .mapToInt(entry -> entry instanceof List<?> group ? 1 + group.size() : 1)
                .sum();
        if (entries > LONGEST_LIST) {
            return CodeBlock.of(
                    "$T.$L($L)",
                    Packed.class,
                    unpacker(list.get(0)),
                    Packed.pack(list).stream().map(LayoutLiteral::string).collect(CodeBlock.joining(", ")));
        }
        List<CodeBlock> values = list.stream().map(LayoutLiteral::value).toList();
        return values.toString().length() <= 100
                ? CodeBlock.of("$T.of($L)", List.class, CodeBlock.join(values, ", "))
                : CodeBlock.of("$T.of($>$>\n$L$<$<)", List.class, CodeBlock.join(values, ",\n"));
    }

    private static String unpacker(Object entry) {
        if (entry instanceof Integer) return "integers";
        if (entry instanceof List) return "groups";
        if (entry instanceof Noise) return "noises";
        return entry instanceof Description.Flow ? "flows" : "names";
    }
}
