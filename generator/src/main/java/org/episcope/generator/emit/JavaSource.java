package org.episcope.generator.emit;

/** One generated file. Its text is pure ASCII, so it compiles under any encoding. */
public record JavaSource(String packageName, String className, String text) {
    /** Returns the class's full name. */
    public String qualifiedName() {
        return packageName.isEmpty() ? className : packageName + "." + className;
    }

    /** Returns the file's path below a source root, with forward slashes. */
    public String path() {
        return qualifiedName().replace('.', '/') + ".java";
    }
}
