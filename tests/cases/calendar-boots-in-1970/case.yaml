# The PC's battery is flat, so it boots at Unix time 0. The service is then restarted.
zone: Asia/Tokyo
at: "09:00"
clock:
  - {from: "1970-01-01T09:01:00+09:00", to: "1970-01-01T09:05:00+09:00"}
  - {from: "1970-01-01T09:06:00+09:00", to: "1970-01-02T10:00:00+09:00", restart: true}
runs: ["1970-01-01T09:01:00+09:00", "1970-01-02T09:00:00+09:00"]
