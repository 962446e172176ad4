package org.episcope.generator;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/** Computes checksums that identify a build of the generator, so that a cache never reuses another build's output. */
public final class BuildId {
    private BuildId() {}

    /** Returns a digest of some texts and of the generator's own code. */
    public static String digest(String... texts) {
        MessageDigest digest = sha256();
        digest.update(ofCode(BuildId.class).getBytes(StandardCharsets.UTF_8));
        for (String text : texts) digest.update((text.length() + ":" + text).getBytes(StandardCharsets.UTF_8));
        return HexFormat.of().formatHex(digest.digest(), 0, 20);
    }

    /** Returns a checksum of the jar or folder that a class came from. */
    public static String ofCode(Class<?> type) {
        CRC32 checksum = new CRC32();
        try (Stream<Path> files = Files.walk(location(type))) {
            for (Path file : files.filter(Files::isRegularFile).sorted().toList())
                checksum.update(Files.readAllBytes(file));
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
        return Long.toHexString(checksum.getValue());
    }

    /** Returns the jar or folder that a class came from. */
    public static Path location(Class<?> type) {
        try {
            return Path.of(
                    type.getProtectionDomain().getCodeSource().getLocation().toURI());
        } catch (URISyntaxException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
