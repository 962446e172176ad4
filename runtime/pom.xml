<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.episcope</groupId>
    <artifactId>episcope-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>episcope-runtime</artifactId>
  <description>What generated models and observers need at run time.</description>

  <dependencies>
    <dependency>
      <groupId>org.hipparchus</groupId>
      <artifactId>hipparchus-core</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
