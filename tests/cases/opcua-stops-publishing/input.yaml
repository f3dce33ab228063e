# The server stops publishing, while its socket stays open and reads still work.
# It grants no new session until the stale value has been seen, which could otherwise be too brief.
free_running: true
server: {nodes: {level: [Float, 1.5]}}
devices:
  plc: {mode: subscribe, timeout: 500ms}
tags:
  level: {node: "nsu=urn:plant;s=level"}
steps:
  - {name: healthy, scans: 4}
  - {name: silent, server: {publishing: false, max_sessions: 0}}
  - {name: rebuilt, server: {max_sessions: 100, nodes: {level: [Float, 2.5]}}}
