package org.episcope.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The folder that caches compiled models. Its entries are code that will be run, so an entry is read only if no other
 * user could have written it.
 */
final class CacheFolder {
    private static final Set<PosixFilePermission> PRIVATE = PosixFilePermissions.fromString("rwx------");
    private static final String ENTRY = ".classes";
    private static final String PARTIAL = ".partial";

    private final Path folder;

    private CacheFolder(Path folder) {
        this.folder = folder;
    }

    /**
     * Returns the cache's location, given the environment variables. A relative path in one of the standard variables
     * is ignored, as the XDG specification requires.
     */
    static Path location(Map<String, String> environment) {
        String chosen = environment.getOrDefault("EPISCOPE_CACHE", "");
        if (!chosen.isEmpty()) return Path.of(chosen);
        return Stream.of(
                        environment.get("XDG_CACHE_HOME"),
                        environment.get("LOCALAPPDATA"),
                        environment.getOrDefault("HOME", ".") + "/.cache")
                .filter(Objects::nonNull)
                .map(Path::of)
                .filter(Path::isAbsolute)
                .findFirst()
                .orElse(Path.of(System.getProperty("user.home"), ".cache"))
                .resolve("episcope");
    }

    /** Opens the cache, and creates it if need be. If it cannot be used, this warns and returns nothing. */
    static Optional<CacheFolder> open(Terminal terminal) {
        Path folder = terminal.cache();
        try {
            if (!hasModes(folder)) return Optional.of(new CacheFolder(Files.createDirectories(folder)));
            if (!Files.isDirectory(folder))
                Files.createDirectories(folder, PosixFilePermissions.asFileAttribute(PRIVATE));
            Path real = folder.toRealPath();
            PosixFileAttributes attributes = Files.readAttributes(real, PosixFileAttributes.class);
            if (!attributes.owner().equals(user(real))) {
                terminal.warn("the cache " + folder
                        + " belongs to another user, so it is not used; set EPISCOPE_CACHE to a folder of your own");
            } else if (othersCanWrite(attributes)) {
                terminal.warn("other users can write to the cache " + folder
                        + ", so it is not used; give it mode 700, or set EPISCOPE_CACHE to another folder");
            } else {
                if (!PRIVATE.containsAll(attributes.permissions())) makePrivate(real);
                return Optional.of(new CacheFolder(real));
            }
        } catch (IOException unwritable) {
            warnUnwritable(terminal);
        }
        return Optional.empty();
    }

    static void warnUnwritable(Terminal terminal) {
        terminal.warn("cannot write to " + terminal.cache()
                + ", so the model will be compiled again next time; set EPISCOPE_CACHE to another folder");
    }

    /** Returns an entry's bytes, and throws if it is absent or another user could have written it. */
    byte[] read(String key) throws IOException {
        Path entry = folder.resolve(key + ENTRY);
        if (hasModes(entry)) {
            PosixFileAttributes attributes =
                    Files.readAttributes(entry, PosixFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
            if (!attributes.isRegularFile() || !attributes.owner().equals(user(entry)) || othersCanWrite(attributes))
                throw new IOException(entry + " is not private");
        }
        return Files.readAllBytes(entry);
    }

    /** Replaces an entry atomically with a file of mode 600. */
    void write(String key, byte[] bytes) throws IOException {
        Path partial = Files.createTempFile(folder, ".episcope-", PARTIAL);
        try {
            Files.move(Files.write(partial, bytes), folder.resolve(key + ENTRY), StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    /**
     * Sets the folder's mode to 700, unless it holds files other than cache entries, which suggests that it has other
     * uses.
     */
    private static void makePrivate(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            if (files.map(Path::toString).allMatch(name -> name.endsWith(ENTRY) || name.endsWith(PARTIAL)))
                Files.setPosixFilePermissions(folder, PRIVATE);
        } catch (IOException readOnly) {
            // No other user can write here, so the entries can still be trusted.
        }
    }

    private static boolean hasModes(Path path) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix");
    }

    private static boolean othersCanWrite(PosixFileAttributes attributes) {
        return attributes.permissions().contains(PosixFilePermission.GROUP_WRITE)
                || attributes.permissions().contains(PosixFilePermission.OTHERS_WRITE);
    }

    /**
     * Returns the current user. In a container the user often has no name, so the owner of {@code /proc/self} is
     * preferred to a lookup by name.
     */
    private static UserPrincipal user(Path path) throws IOException {
        Path process = Path.of("/proc/self");
        return Files.exists(process)
                ? Files.getOwner(process)
                : path.getFileSystem()
                        .getUserPrincipalLookupService()
                        .lookupPrincipalByName(System.getProperty("user.name"));
    }
}
