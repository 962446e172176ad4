package org.episcope.generator;

import java.util.Map;
import java.util.function.Supplier;

/** Loads classes from their bytes. */
public final class MemoryClassLoader extends ClassLoader {
    private final Map<String, byte[]> classes;

    /** Takes each class's bytes by its binary name, and the loader of the runtime. */
    public MemoryClassLoader(Map<String, byte[]> classes, ClassLoader parent) {
        super(parent);
        this.classes = classes;
    }

    /** Does not ask the parent for one of its own classes, which would open every jar. */
    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        byte[] bytes = classes.get(name);
        if (bytes == null) return super.loadClass(name, resolve);
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : defineClass(name, bytes, 0, bytes.length);
        }
    }

    /** Returns a maker of instances of a generated class. */
    public <T> Supplier<T> factory(String name, Class<T> type) {
        return () -> {
            try {
                return type.cast(loadClass(name).getConstructor().newInstance());
            } catch (ReflectiveOperationException failure) {
                if (failure.getCause() instanceof Error error) throw error;
                throw new IllegalStateException("cannot create " + name, failure);
            }
        };
    }
}
