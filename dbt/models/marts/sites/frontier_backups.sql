from {{ ref('int_backup_devices') }} order by frontier, part_number
