<?xml version="1.0" encoding="UTF-8"?>
<lifecycleMappingMetadata>
  <pluginExecutions>
    <pluginExecution>
      <pluginExecutionFilter>
        <goals>
          <goal>generate</goal>
          <goal>generate-tests</goal>
        </goals>
      </pluginExecutionFilter>
      <action>
        <execute>
          <!-- Makes the output folders source folders of the project. -->
          <runOnConfiguration>true</runOnConfiguration>
          <!-- An incremental build would need the goals to tell the workspace which files they wrote. -->
          <runOnIncremental>false</runOnIncremental>
        </execute>
      </action>
    </pluginExecution>
  </pluginExecutions>
</lifecycleMappingMetadata>
