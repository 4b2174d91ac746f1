<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.ebbstore</groupId>
    <artifactId>ebbstore-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>ebbstore-engine</artifactId>
  <description>The public API: store, transactions and maps.</description>

  <dependencies>
    <dependency>
      <groupId>dev.ebbstore</groupId>
      <artifactId>ebbstore-alloc</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.ebbstore</groupId>
      <artifactId>ebbstore-vm</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.ebbstore</groupId>
      <artifactId>ebbstore-tree</artifactId>
    </dependency>
    <dependency>
      <groupId>org.agrona</groupId>
      <artifactId>agrona</artifactId>
    </dependency>
  </dependencies>
</project>
