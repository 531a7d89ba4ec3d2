{{ supply_dispatch('false') }}
