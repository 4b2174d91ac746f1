# Rules for the Prometheus JMX exporter. See memory.md.
includeObjectNames: ["dev.ebbstore:type=Store,*"]

# A series for each open view would grow without bound, so no rule matches the attribute Views.
# Each pattern starts with (?s), since the name of a store or a map may hold a line break.
rules:
  - pattern: '(?s)^dev\.ebbstore<type=Store, name="?((?<=")(?:[^"\\]|\\.)*+|[^,]*)"?, key=(.*)><>EntriesByMap: \d+$'
    name: ebbstore_map_entries
    help: Entries in the current version
    type: GAUGE
    labels: {store: "$1", map: "$2"}

  - pattern: '(?s)^dev\.ebbstore<type=Store, name="?(.*?)"?, key=(\d+)><SizeClasses>(slabs|used_slots|free_slots): \d+$'
    attrNameSnakeCase: true
    name: ebbstore_size_class_$3
    help: Slabs or slots of one slot size
    type: GAUGE
    labels: {store: "$1", slot_bytes: "$2"}

  - pattern: '(?s)^dev\.ebbstore<type=Store, name="?(.*?)"?><>((?:allocated|reclaimed)_(?:bytes|tuples)|commits|conflicts|rollbacks|refusals|view_refusals|batches|forces): \d+$'
    attrNameSnakeCase: true
    name: ebbstore_$2_total
    help: Running total since the store opened
    type: COUNTER
    labels: {store: "$1"}

  - pattern: '(?s)^dev\.ebbstore<type=Store, name="?(.*?)"?><>OldestViewAgeMillis: \d+$'
    name: ebbstore_oldest_view_age_seconds
    help: How long the oldest view has been open
    type: GAUGE
    valueFactor: 0.001
    labels: {store: "$1"}

  - pattern: '(?s)^dev\.ebbstore<type=Store, name="?(.*?)"?><>LimitedBy: (\w+)$'
    name: ebbstore_limited_by
    help: 1 for the limit that binds
    type: GAUGE
    value: 1
    labels: {store: "$1", limit: "$2"}

  - pattern: '(?s)^dev\.ebbstore<type=Store, name="?(.*?)"?><>RefusingWrites: \w+$'
    name: ebbstore_refusing_writes
    help: 1 while writes are refused, for any cause
    type: GAUGE
    labels: {store: "$1"}

  - pattern: '(?s)^dev\.ebbstore<type=Store, name="?(.*?)"?><>Failure: .+$'
    name: ebbstore_failed
    help: 1 while the store cannot write to its folder
    type: GAUGE
    value: 1
    labels: {store: "$1"}

  - pattern: '(?s)^dev\.ebbstore<type=Store, name="?(.*?)"?><>Failure: $'
    name: ebbstore_failed
    help: 1 while the store cannot write to its folder
    type: GAUGE
    value: 0
    labels: {store: "$1"}

  - pattern: '(?s)^dev\.ebbstore<type=Store, name="?(.*?)"?><>CheckpointAgeMillis: \d+$'
    name: ebbstore_checkpoint_age_seconds
    help: How long ago the last checkpoint was written
    type: GAUGE
    valueFactor: 0.001
    labels: {store: "$1"}

  - pattern: '(?s)^dev\.ebbstore<type=Store, name="?(.*?)"?><>ForceMicros: \d+$'
    name: ebbstore_force_seconds_total
    help: Time spent in forces of the log
    type: COUNTER
    valueFactor: 0.000001
    labels: {store: "$1"}

  - pattern: '(?s)^dev\.ebbstore<type=Store, name="?(.*?)"?><>LongestForceMicros: \d+$'
    name: ebbstore_longest_force_seconds
    help: The longest force of the log
    type: GAUGE
    valueFactor: 0.000001
    labels: {store: "$1"}

  - pattern: '(?s)^dev\.ebbstore<type=Store, name="?(.*?)"?><>([a-z_]+_bytes|live_tuples|live_versions|unfreed_versions|open_views|max_open_views|spare_views|queued_updates|unsynced_commits): \d+$'
    attrNameSnakeCase: true
    name: ebbstore_$2
    help: Present figure of the store
    type: GAUGE
    labels: {store: "$1"}
