<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>moa-ossl</groupId>
    <artifactId>moa-ossl-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>moa-ossl-core</artifactId>
  <description>An activity recogniser that adapts to its owner, with no dependency.</description>

  <build>
    <plugins>
      <!-- What stands in for the one class that differs where MOA is present. -->
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>add-source</goal>
            </goals>
            <configuration>
              <sources>
                <source>src/standalone/java</source>
              </sources>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
