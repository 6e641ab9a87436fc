<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>moa-ossl</groupId>
    <artifactId>moa-ossl-parent</artifactId>
    <version>0.4.0</version>
  </parent>

  <artifactId>moa-ossl</artifactId>
  <description>Online semi-supervised classifiers for MOA, and all of moa-ossl-core.</description>

  <dependencies>
    <dependency>
      <groupId>nz.ac.waikato.cms.moa</groupId>
      <artifactId>moa</artifactId>
      <version>2024.07.0</version>
      <!-- Large, and unused here. MOA's GUI needs them: declare MOA yourself to run it. -->
      <exclusions>
        <exclusion>
          <groupId>ai.djl</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>ai.djl.pytorch</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>net.sf.meka</groupId>
          <artifactId>meka</artifactId>
        </exclusion>
        <exclusion>
          <groupId>nz.ac.waikato.cms.weka</groupId>
          <artifactId>weka-dev</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.slf4j</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <outputDirectory>../target</outputDirectory>
        </configuration>
      </plugin>
      <!-- The core is compiled in, so that this jar alone is enough beside MOA's. -->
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
                <source>../core/src/main/java</source>
              </sources>
            </configuration>
          </execution>
          <execution>
            <id>share-simulated-signals</id>
            <goals>
              <goal>add-test-source</goal>
            </goals>
            <configuration>
              <sources>
                <source>../core/src/test/java</source>
              </sources>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
