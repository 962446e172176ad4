<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.episcope</groupId>
    <artifactId>episcope-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>episcope-runtime</artifactId>
  <description>What generated models and observers need at run time.</description>

  <properties>
    <episcope.module>org.episcope.runtime</episcope.module>
  </properties>

  <build>
    <plugins>
      <!-- Without the tables of local variables, the jar stays under 100 KB. -->
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <debuglevel>lines,source</debuglevel>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
