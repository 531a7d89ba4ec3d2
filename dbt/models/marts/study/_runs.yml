models:
  - name: runs
    description: One row per run of a step in this workspace, up to this publication.
    data_tests:
      - key: {arguments: {columns: [run_id]}}
      - bounds:
          name: bounds_runs
          arguments:
            conditions:
              - seconds >= 0
              - status in ('done', 'failed', 'interrupted')
    columns:
      - {name: run_id, data_type: varchar, description: The run of one step; also the name of its folder in the lake.}
      - {name: step, data_type: varchar, description: "The step, such as ingest, build, scenarios or optimize."}
      - {name: name, data_type: varchar, description: "What the step worked on: a source, a set, a frontier."}
      - {name: started_at, data_type: timestamp, description: UTC.}
      - {name: seconds, data_type: double, description: Wall time; NULL if the process was killed.}
      - {name: status, data_type: varchar, description: "done, failed or interrupted."}
      - {name: fingerprint, data_type: varchar, description: A digest of its inputs and its code.}
      - {name: seed, data_type: integer, description: "Its seed, where it draws random numbers."}
      - {name: version, data_type: varchar, description: The version of Offing.}
      - {name: is_current, data_type: boolean, description: Whether this warehouse holds its result.}

  - name: run_notes
    description: One row per warning about the current results.
    data_tests:
      - key: {arguments: {columns: [run_id, note]}}
      - bounds:
          name: bounds_run_notes
          arguments:
            conditions:
              - length(note) > 0
              - level is not null
    columns:
      - {name: run_id, data_type: varchar, description: The run of one step; also the name of its folder in the lake.}
      - {name: step, data_type: varchar, description: "The step, such as ingest, build, scenarios or optimize."}
      - {name: name, data_type: varchar, description: "What the step worked on: a source, a set, a frontier."}
      - {name: note, data_type: varchar, description: "The warning, in words."}
      - {name: code, data_type: varchar, description: "Its kind. The words may change in a later release, and the code does not."}
      - {name: subject, data_type: varchar, description: "The source, technology, set, frontier or section that it is about."}
      - {name: level, data_type: varchar, description: "may_be_wrong, assumption or remark."}
      - {name: is_accepted, data_type: boolean, description: "Whether the study lists its code under accept_warnings."}
