package org.episcope.install;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JavadocIT {
    @ParameterizedTest
    @CsvSource({"runtime,Observer", "models,SirFilter", "estimation,DataReader", "generated-tests,FilterProperties"})
    void eachLibraryDocumentsItsSupportedPackageAlone(String module, String type) throws IOException {
        Path jar = Manual.ROOT.resolve("%s/target/episcope-%s-%s-javadoc.jar"
                .formatted(module, module, System.getProperty("episcope.version")));
        try (ZipFile pages = new ZipFile(jar.toFile())) {
            assertThat(pages.stream().map(ZipEntry::getName))
                    .anyMatch(name -> name.endsWith("/" + type + ".html"))
                    .filteredOn(name -> name.endsWith("package-summary.html"))
                    .hasSize(1);
        }
    }
}
