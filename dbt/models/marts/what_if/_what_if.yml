models:
  - name: what_if_cases
    description: "One row per case. The study itself is the case base."
    data_tests:
      - key: {name: key_what_if_cases, arguments: {columns: [case_name]}}
      - bounds:
          name: bounds_what_if_cases
          arguments:
            conditions:
              - status in ('done', 'no_plan', 'failed', 'not_run')
    columns:
      - {name: case_name, data_type: varchar, description: "Its entry of what_if, followed by its values if that has lists."}
      - {name: case_number, data_type: integer, description: "Its place in the study, from 0 for the base."}
      - {name: what_if, data_type: varchar, description: "The entry of what_if that the case comes from."}
      - {name: changes, data_type: varchar, description: "The keys that it changes, with their values."}
      - {name: status, data_type: varchar, description: "done; no_plan, if a frontier or an expansion has none; failed; or not_run."}
      - {name: message, data_type: varchar, description: "Why it failed, or what has no plan."}
      - {name: is_simulated, data_type: boolean, description: "Whether any of its data are simulated."}

  - name: what_if_changes
    description: "One row per case and key that it changes."
    data_tests:
      - key: {name: key_what_if_changes, arguments: {columns: [case_name, key]}}
      - bounds:
          name: bounds_what_if_changes
          arguments:
            conditions:
              - key != ''
    columns:
      - {name: case_name, data_type: varchar, description: "The case, as in cases."}
      - {name: key, data_type: varchar, description: "The key, with dots."}
      - {name: value, data_type: varchar, description: "Its value as text; NULL if the case removes it."}
      - {name: number, data_type: double, description: "The same as a number, if it is one."}

  - name: what_if_notes
    description: "One row per case and warning."
    data_tests:
      - key: {name: key_what_if_notes, arguments: {columns: [case_name, code, subject, note]}}
      - bounds:
          name: bounds_what_if_notes
          arguments:
            conditions:
              - level in ('may_be_wrong', 'assumption', 'remark')
    columns:
      - {name: case_name, data_type: varchar, description: "The case, as in cases."}
      - {name: code, data_type: varchar, description: "The kind of warning."}
      - {name: subject, data_type: varchar, description: "What it is about."}
      - {name: level, data_type: varchar, description: "may_be_wrong, assumption or remark."}
      - {name: note, data_type: varchar, description: "The warning."}

  - name: what_if_effects
    description: "One row per case and point: how it differs from the base. A difference within the gap is 0."
    data_tests:
      - key: {name: key_what_if_effects, arguments: {columns: [case_name, frontier, point]}}
      - bounds:
          name: bounds_what_if_effects
          arguments:
            conditions:
              - gap >= 0
              - case_name != 'base' or annual_cost_change_usd = 0
    columns:
      - {name: case_name, data_type: varchar, description: "The case, as in cases."}
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of this case's frontier."}
      - {name: base_point, data_type: integer, description: "The base's point that it is compared with; NULL if none has the same target or place."}
      - {name: gap, data_type: double, description: "The larger of the two plans' proven gaps."}
      - {name: annual_cost_usd, data_type: double, description: "All that the plan costs in a year."}
      - {name: annual_cost_change_usd, data_type: double, description: "That less the base's."}
      - {name: cost_usd_per_mwh, data_type: double, description: "Its LCOE; or for a demand, all its costs over the energy served."}
      - {name: cost_change_usd_per_mwh, data_type: double, description: "That less the base's."}
      - {name: cvar_mw, data_type: double, description: "Its firm output."}
      - {name: cvar_change_mw, data_type: double, description: "That less the base's; NULL if their tails differ."}
      - {name: mean_mw, data_type: double, description: "Its mean output."}
      - {name: mean_change_mw, data_type: double, description: "That less the base's."}
      - {name: share_met, data_type: double, description: "The share of a demand that it meets."}
      - {name: plan_id, data_type: varchar, description: "The key of the case's plan, as in what_if.frontier_points."}

  - name: what_if_swings
    description: "One row per point, measure and entry of what_if: how far its cases move that measure. It is the data of a tornado chart."
    data_tests:
      - key: {name: key_what_if_swings, arguments: {columns: [frontier, point, measure, what_if]}}
      - bounds:
          name: bounds_what_if_swings
          arguments:
            conditions:
              - lowest <= highest and swing >= 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the base's frontier."}
      - {name: measure, data_type: varchar, description: "A column of effects, whose name gives the unit: annual_cost_change_usd, cost_change_usd_per_mwh or cvar_change_mw."}
      - {name: what_if, data_type: varchar, description: "The entry of what_if that the case comes from."}
      - {name: lowest, data_type: double, description: "The lowest change from the base."}
      - {name: lowest_case, data_type: varchar, description: "The case that has it."}
      - {name: highest, data_type: double, description: "The highest change."}
      - {name: highest_case, data_type: varchar, description: "The case that has it."}
      - {name: swing, data_type: double, description: "The width of the range that holds both, and the base."}
      - {name: rank, data_type: integer, description: "1 for the entry that moves the measure most."}
      - {name: plan_id, data_type: varchar, description: "The key of the base's plan, as in frontier_points."}

  - name: what_if_mixes
    description: "One row per plan of a case and technology, store or backup plant that it builds."
    data_tests:
      - key: {name: key_what_if_mixes, arguments: {columns: [case_name, frontier, point, kind, name]}}
      - bounds:
          name: bounds_what_if_mixes
          arguments:
            conditions:
              - mw > 0
    columns:
      - {name: case_name, data_type: varchar, description: "The case, as in cases."}
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of this case's frontier."}
      - {name: base_point, data_type: integer, description: "The base's point that it is compared with; NULL if none has the same place or target."}
      - {name: kind, data_type: varchar, description: "technology, store or backup."}
      - {name: name, data_type: varchar, description: "Its name."}
      - {name: mw, data_type: double, description: "Its rating."}
      - {name: mwh, data_type: double, description: "A store's size."}
      - {name: plan_id, data_type: varchar, description: "The key of the case's plan, as in what_if.frontier_points."}

  - name: what_if_choices
    description: "One row per point and site, technology, store or backup plant that any case could build: in how many it is built."
    data_tests:
      - key: {name: key_what_if_choices, arguments: {columns: [frontier, point, kind, name]}}
      - bounds:
          name: bounds_what_if_choices
          arguments:
            conditions:
              - cases_built between 0 and cases
              - least_mw <= most_mw
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the base's frontier."}
      - {name: kind, data_type: varchar, description: "site, technology, store or backup."}
      - {name: name, data_type: varchar, description: "Its name, or a site's id."}
      - {name: verdict, data_type: varchar, description: "always, sometimes or never."}
      - {name: cases_built, data_type: integer, description: "In how many cases it is built."}
      - {name: cases, data_type: integer, description: "How many have a plan for this point."}
      - {name: base_mw, data_type: double, description: "What the base builds of it."}
      - {name: least_mw, data_type: double, description: "The least that any case builds."}
      - {name: most_mw, data_type: double, description: "The most."}
      - {name: technology, data_type: varchar, description: "A site's technology."}
      - {name: latitude, data_type: double, description: "A site's place, in degrees north."}
      - {name: longitude, data_type: double, description: "In degrees east."}
      - {name: plan_id, data_type: varchar, description: "The key of the base's plan, as in frontier_points."}

  - name: what_if_regrets
    description: "One row per point and pair of cases: what the plan of one loses if the other comes true. A loss within the gap is 0."
    data_tests:
      - key: {name: key_what_if_regrets, arguments: {columns: [frontier, point, plan_case, true_case]}}
      - bounds:
          name: bounds_what_if_regrets
          arguments:
            conditions:
              - regret_usd >= 0 and regret_mw >= 0
              - plan_case != true_case or abs(extra_cost_usd) = 0
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the base's frontier."}
      - {name: plan_case, data_type: varchar, description: "The case that the plan was made for."}
      - {name: true_case, data_type: varchar, description: "The case that comes true."}
      - {name: outcome, data_type: varchar, description: "meets_target; misses_target, a share or a stated limit on LCOE; not_allowed, by the true case's sites, sizes or limits; or not_tried."}
      - {name: regret_usd, data_type: double, description: "For a demand: what it costs a year beyond the true case's own plan. NULL unless it meets the target."}
      - {name: regret_mw, data_type: double, description: "For other frontiers: how much worse its objective is than the true case's plan for the same stated limit, or else than that case's frontier at the same LCOE. NULL unless it meets the target."}
      - {name: regret_share, data_type: double, description: "The regret over what the true case achieves."}
      - {name: annual_cost_usd, data_type: double, description: "What the plan costs a year in the true case."}
      - {name: extra_cost_usd, data_type: double, description: "That less the cost of the true case's own plan."}
      - {name: lcoe_usd_per_mwh, data_type: double, description: "Its LCOE there. NULL for a demand."}
      - {name: mean_mw, data_type: double, description: "Its mean output there."}
      - {name: objective_mw, data_type: double, description: "Its objective there, such as firm output. NULL for a demand."}
      - {name: share_met, data_type: double, description: "The share of a demand that it meets there."}
      - {name: plan_id, data_type: varchar, description: "The key of the base's plan, as in frontier_points."}

  - name: what_if_worst_regrets
    description: "One row per point and case's plan: the most that it loses in any case."
    data_tests:
      - key: {name: key_what_if_worst_regrets, arguments: {columns: [frontier, point, plan_case]}}
      - bounds:
          name: bounds_what_if_worst_regrets
          arguments:
            conditions:
              - cases_missed + cases_not_allowed + cases_not_tried <= cases
    columns:
      - {name: frontier, data_type: varchar, description: "The frontier, as named in the study."}
      - {name: point, data_type: integer, description: "The point of the base's frontier."}
      - {name: plan_case, data_type: varchar, description: "The case that the plan was made for."}
      - {name: cases, data_type: integer, description: "How many cases have a plan for this point."}
      - {name: cases_missed, data_type: integer, description: "In how many this plan misses the target."}
      - {name: cases_not_allowed, data_type: integer, description: "In how many it breaks the rules, or builds what the case lacks."}
      - {name: cases_not_tried, data_type: integer, description: "In how many it was not tried."}
      - {name: least_share_met, data_type: double, description: "The least share of a demand that it meets in any case that allows it."}
      - {name: regret_usd, data_type: double, description: "Its largest regret in the other cases, for a demand."}
      - {name: regret_mw, data_type: double, description: "The same for other frontiers."}
      - {name: regret_share, data_type: double, description: "That regret as a share."}
      - {name: worst_case, data_type: varchar, description: "The case in which it has that; NULL if it loses nothing."}
      - {name: rank, data_type: integer, description: "1 for the plans that miss or are not allowed in the fewest cases, and of those have the least regret. NULL if any plan was not tried in every case."}
      - {name: plan_id, data_type: varchar, description: "The key of the base's plan, as in frontier_points."}
