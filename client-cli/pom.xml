<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent><groupId>dev.rallish</groupId><artifactId>rallish</artifactId><version>0.1.0</version></parent>
  <artifactId>rallish-client-cli</artifactId>

  <dependencies>
    <dependency><groupId>dev.rallish</groupId><artifactId>rallish-broker</artifactId><version>${project.version}</version></dependency>
    <dependency><groupId>info.picocli</groupId><artifactId>picocli</artifactId><version>4.7.7</version></dependency>
    <dependency><groupId>com.kohlschutter.junixsocket</groupId><artifactId>junixsocket-common</artifactId><version>${junixsocket.version}</version></dependency>
    <dependency><groupId>com.kohlschutter.junixsocket</groupId><artifactId>junixsocket-native-common</artifactId><version>${junixsocket.version}</version></dependency>
    <dependency><groupId>org.apache.httpcomponents.core5</groupId><artifactId>httpcore5</artifactId><version>5.4.4</version></dependency>
    <dependency><groupId>io.modelcontextprotocol.sdk</groupId><artifactId>mcp-core</artifactId><version>${mcp.version}</version></dependency>
    <dependency><groupId>io.modelcontextprotocol.sdk</groupId><artifactId>mcp-json-jackson2</artifactId><version>${mcp.version}</version></dependency>
    <dependency><groupId>org.jline</groupId><artifactId>jline-reader</artifactId><version>${jline.version}</version></dependency>
    <dependency><groupId>org.jline</groupId><artifactId>jline-terminal-ffm</artifactId><version>${jline.version}</version></dependency>
    <dependency><groupId>com.tngtech.archunit</groupId><artifactId>archunit</artifactId><version>1.5.1</version><scope>test</scope></dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId><artifactId>exec-maven-plugin</artifactId><version>3.6.4</version>
        <executions>
          <execution>
            <phase>prepare-package</phase>
            <goals><goal>java</goal></goals>
            <configuration>
              <mainClass>dev.rallish.cli.build.CacheablePicocli</mainClass>
              <arguments><argument>${project.build.directory}/picocli.jar</argument></arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals><goal>shade</goal></goals>
            <configuration>
              <outputFile>${project.build.directory}/rallish.jar</outputFile>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <artifactSet><excludes><exclude>info.picocli:picocli</exclude></excludes></artifactSet>
              <extraJars><extraJar>${project.build.directory}/picocli.jar</extraJar></extraJars>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>**/module-info.class</exclude>
                    <exclude>dev/rallish/cli/build/**</exclude>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                    <exclude>META-INF/DEPENDENCIES</exclude>
                    <exclude>META-INF/native-image/**</exclude>
                    <exclude>META-INF/helidon/config-metadata.json</exclude>
                  </excludes>
                </filter>
              <filter>
                  <artifact>org.webjars.npm:*</artifact>
                  <includes>
                    <include>**/LICENSE*</include>
                    <include>META-INF/resources/webjars/lit-html/*/*.js</include>
                    <include>META-INF/resources/webjars/lit-html/*/directives/*.js</include>
                    <include>**/marked.esm.js</include>
                    <include>**/chart.umd.min.js</include>
                  </includes>
                </filter>
              </filters>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ApacheNoticeResourceTransformer"/>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/helidon/manifest</resource>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/LICENSE</resource>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/LICENSE.txt</resource>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <mainClass>dev.rallish.cli.Main</mainClass>
                  <manifestEntries>
                    <Multi-Release>true</Multi-Release>
                    <Enable-Native-Access>ALL-UNNAMED</Enable-Native-Access>
                  </manifestEntries>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- The *IT classes drive the packaged jar through scripts/rallish. -->
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <systemPropertyVariables><rallish.checkout>${project.basedir}/..</rallish.checkout></systemPropertyVariables>
        </configuration>
        <executions><execution><goals><goal>integration-test</goal><goal>verify</goal></goals></execution></executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- For scripts/fuzz, so that no other build downloads Jazzer. -->
    <profile>
      <id>fuzz</id>
      <dependencies>
        <dependency><groupId>com.code-intelligence</groupId><artifactId>jazzer</artifactId><version>0.30.0</version><scope>test</scope></dependency>
      </dependencies>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId><version>3.11.0</version>
            <executions>
              <execution>
                <phase>test-compile</phase>
                <goals><goal>build-classpath</goal></goals>
                <configuration><outputFile>${project.build.directory}/fuzz/classpath</outputFile></configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
