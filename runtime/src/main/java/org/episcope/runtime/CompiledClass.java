package org.episcope.runtime;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A factory for instances of a model or observer that was compiled at run time. It is serializable, and deserializing
 * it needs only this runtime library, so a machine without the generator can run it. The serialized form contains
 * executable code: read it only from a source that you trust.
 */
public final class CompiledClass<T> implements Supplier<T>, Serializable {
    private static final long serialVersionUID = 1L;

    private final String name;
    private final HashMap<String, byte[]> classes;
    private final Class<T> type;
    private transient @Nullable Loader loader;

    /**
     * Takes the binary name of a generated class, and the bytecode of that class and its nested classes, keyed by name.
     */
    public CompiledClass(String name, Map<String, byte[]> classes, Class<T> type) {
        this.name = name;
        this.classes = new HashMap<>(classes);
        this.type = type;
    }

    private synchronized Loader loader() {
        if (loader == null) loader = new Loader();
        return loader;
    }

    /** Returns a new instance with the model's declared values. */
    @Override
    public T get() {
        try {
            return type.cast(loader().loadClass(name).getConstructor().newInstance());
        } catch (ReflectiveOperationException failure) {
            if (failure.getCause() instanceof Error error) throw error;
            throw new IllegalStateException("cannot create " + name, failure);
        }
    }

    private final class Loader extends ClassLoader {
        Loader() {
            super(CompiledClass.class.getClassLoader());
        }

        /** Defines a generated class without first asking the parent loader, whose search would open every jar. */
        @Override
        protected synchronized Class<?> loadClass(String wanted, boolean resolve) throws ClassNotFoundException {
            byte[] bytes = classes.get(wanted);
            if (bytes == null) return super.loadClass(wanted, resolve);
            Class<?> loaded = findLoadedClass(wanted);
            return loaded != null ? loaded : defineClass(wanted, bytes, 0, bytes.length);
        }
    }
}
