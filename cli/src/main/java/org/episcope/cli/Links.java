package org.episcope.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Resolves symbolic links, even if their target does not exist yet. */
final class Links {
    /** The most links that are followed, which is the same limit as in Linux. */
    private static final int MOST_LINKS = 40;

    private static final Pattern DESCRIPTOR = Pattern.compile("(?:/dev|/proc/\\d+(?:/task/\\d+)?)/fd/\\d+");

    private Links() {}

    /**
     * Follows symbolic links until it reaches a file, a name that does not exist yet, or a file descriptor. The parent
     * folder must exist.
     */
    static Path target(Path file) throws IOException {
        Path path = file.toAbsolutePath();
        for (int followed = 0; followed <= MOST_LINKS; followed++) {
            Path folder = path.getParent();
            if (folder != null) path = folder.toRealPath().resolve(path.getFileName());
            if (isDescriptor(path) || !Files.isSymbolicLink(path)) return path;
            path = path.resolveSibling(Files.readSymbolicLink(path));
        }
        throw new IOException("its links go round in a circle");
    }

    /** Returns whether a target is a file descriptor, such as that of {@code /dev/stdout}. */
    static boolean isDescriptor(Path target) {
        return DESCRIPTOR.matcher(target.toString()).matches();
    }

    /** Returns whether a target is this process's descriptor of some number. */
    static boolean isOwnDescriptor(Path target, int number) {
        return isDescriptor(target)
                && target.endsWith(Integer.toString(number))
                && (target.startsWith("/dev")
                        || target.startsWith("/proc/" + ProcessHandle.current().pid()));
    }
}
