<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>moa-ossl</groupId>
    <artifactId>moa-ossl-parent</artifactId>
    <version>0.4.0</version>
  </parent>

  <artifactId>moa-ossl-core</artifactId>
  <description>An activity recogniser that adapts to its owner, with no dependency.</description>
</project>
