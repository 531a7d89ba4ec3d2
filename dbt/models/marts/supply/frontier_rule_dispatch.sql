{{ supply_dispatch('true') }}
