offing:
  target: workspace
  outputs:
    workspace:
      type: duckdb
      path: warehouse.duckdb
      threads: 1  # DuckDB uses every core within one model
      settings:
        TimeZone: UTC
        memory_limit: "{{ env_var('OFFING_MEMORY_LIMIT', '1500MB') }}"
        preserve_insertion_order: false
        autoinstall_known_extensions: false
