<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent><groupId>dev.rallish</groupId><artifactId>rallish</artifactId><version>0.1.0</version></parent>
  <artifactId>rallish-broker</artifactId>

  <dependencies>
    <dependency><groupId>dev.rallish</groupId><artifactId>rallish-adapters</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>com.fasterxml.jackson.datatype</groupId><artifactId>jackson-datatype-jsr310</artifactId></dependency>
    <dependency><groupId>com.fasterxml.jackson.dataformat</groupId><artifactId>jackson-dataformat-toml</artifactId></dependency>
    <dependency><groupId>io.helidon.webserver</groupId><artifactId>helidon-webserver</artifactId><version>${helidon.version}</version></dependency>
    <dependency><groupId>io.helidon.webserver</groupId><artifactId>helidon-webserver-sse</artifactId><version>${helidon.version}</version></dependency>
    <dependency>
      <groupId>com.github.briandilley.jsonrpc4j</groupId><artifactId>jsonrpc4j</artifactId><version>1.7</version>
      <!-- Only its dispatcher is used, which needs no more than Jackson and SLF4J. -->
      <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>
    </dependency>
    <dependency><groupId>org.slf4j</groupId><artifactId>slf4j-nop</artifactId><version>2.0.20</version></dependency>
    <dependency><groupId>org.snakeyaml</groupId><artifactId>snakeyaml-engine</artifactId><version>3.2</version></dependency>
    <dependency><groupId>org.apache.commons</groupId><artifactId>commons-text</artifactId><version>1.15.0</version></dependency>
    <dependency><groupId>com.cronutils</groupId><artifactId>cron-utils</artifactId><version>9.2.1</version>
      <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>
    </dependency>
    <!-- The dashboard's libraries. Pages.java names their versions too, and the jar keeps only the files that it serves. -->
    <dependency><groupId>org.webjars.npm</groupId><artifactId>lit-html</artifactId><version>3.3.2</version>
      <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>
    </dependency>
    <dependency><groupId>org.webjars.npm</groupId><artifactId>marked</artifactId><version>18.1.3</version></dependency>
    <dependency><groupId>org.webjars.npm</groupId><artifactId>chart.js</artifactId><version>4.5.1</version>
      <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>
    </dependency>
    <dependency><groupId>com.samskivert</groupId><artifactId>jmustache</artifactId><version>1.16</version></dependency>
    <dependency><groupId>org.commonmark</groupId><artifactId>commonmark-ext-gfm-tables</artifactId><version>0.33.0</version></dependency>
  </dependencies>

  <build>
    <resources>
      <resource><directory>src/main/resources</directory></resource>
      <resource><directory>src/main/filtered</directory><filtering>true</filtering></resource>
      <resource><directory>../presets</directory><targetPath>dev/rallish/engine/preset</targetPath></resource>
      <resource><directory>../skills</directory><targetPath>dev/rallish/daemon/setup</targetPath></resource>
    </resources>
  </build>

  <profiles>
    <profile>
      <id>lint</id>
      <build>
        <plugins>
          <plugin>
            <groupId>org.jacoco</groupId><artifactId>jacoco-maven-plugin</artifactId>
            <executions>
              <execution><id>measure</id><goals><goal>prepare-agent</goal><goal>report</goal></goals><configuration><append>false</append></configuration></execution>
              <execution>
                <id>floor</id>
                <goals><goal>check</goal></goals>
                <configuration>
                  <rules>
                    <rule>
                      <element>PACKAGE</element>
                      <includes>
                        <include>dev.rallish.engine.session</include>
                        <include>dev.rallish.engine.preset</include>
                        <include>dev.rallish.contract</include>
                      </includes>
                      <limits>
                        <limit><counter>LINE</counter><minimum>0.85</minimum></limit>
                        <limit><counter>BRANCH</counter><minimum>0.85</minimum></limit>
                      </limits>
                    </rule>
                  </rules>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
