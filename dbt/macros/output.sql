{# From stretches of output in billionths to sites, days and a set's steps. A site's first tranche and its later ones
   take the same way: `keys` is 'site_key' for the one, and 'site_key, tranche' for the others. #}

{# A site of `grid_deg` has several points. They need not have the same times, so they are pooled step by step. #}
{% macro pooled(points, keys, days) -%}
    select {{ keys }}, {{ stretch() }}, billionths from {{ points }} where not is_pooled

    union all

    select {{ keys }}, {{ stretch_of_step('time', 'day_offset_s') }}, [billionths]
    from (
        select {{ keys }}, time, round(avg(billionths))::integer as billionths
        from (
            select {{ keys }}, {{ each_step_time('billionths') }} as time, unnest(billionths) as billionths
            from {{ points }}
            where is_pooled
        )
        group by {{ keys }}, time
    ), {{ days }}
{%- endmacro %}

{# Only the days that are in several stretches are grouped. A daily source has dates and no times, so no zone moves it. #}
{% macro daily_means(output, keys, site_steps) -%}
    select
        {{ keys }},
        if(sites.step_s >= 86400, (day + to_seconds(start_s))::date, day) as day,
        round(mean_billionths)::integer as mean_billionths,
        valid_steps::integer as valid_steps,
        {{ covers_half('valid_steps', 'sites.step_s', 86400) }} as is_covered
    from (
        select {{ keys }}, day, start_s, list_avg(billionths) as mean_billionths, list_count(billionths) as valid_steps
        from {{ output }}
        where is_whole_day

        union all

        select {{ keys }}, day, min(start_s), {{ mean_of_lists('billionths') }}, sum(list_count(billionths))::bigint
        from {{ output }}
        where not is_whole_day
        group by {{ keys }}, day
    )
    join {{ site_steps }} as sites using (site_key)
{%- endmacro %}

{# For the sites whose steps lie whole spans apart. All steps of a stretch move to their spans' starts together.
   A missing value stays NULL. With a filter here, DuckDB takes these rows to be fewer than a set's steps, and holds them
   all in memory to join them. No step of a set has a missing value. #}
{% macro on_own_steps(output, keys, spans) -%}
    select step_hours, {{ keys }}, epoch_ms(start_ms) as time, billionths
    from (
        select
            step_hours,
            {{ keys }},
            unnest(range(first_ms, first_ms + len(billionths) * spacing_ms, spacing_ms)) as start_ms,
            unnest(billionths) as billionths
        from (
            select
                *,
                epoch_ms({{ step_start(step_time(0), 'span_s') }}) as first_ms,
                1000::bigint * greatest(spacing_s, span_s) as spacing_ms
            from {{ output }}
            join (from {{ spans }} where not is_resampled) using (site_key)
        )
    )
{%- endmacro %}

{# For the others. A source with a longer step holds its value through the shorter ones. #}
{% macro resampled(output, keys, spans) -%}
    select
        step_hours,
        {{ keys }},
        unnest(range(start, start + to_seconds(bucket_s), to_seconds(span_s))) as time,
        round(avg(billionths))::integer as billionths
    from (
        select *, {{ step_start('time', 'bucket_s') }} as start
        from (
            select * exclude (billionths), {{ each_step_time('billionths') }} as time, unnest(billionths) as billionths
            from {{ output }}
            join (from {{ spans }} where is_resampled) using (site_key)
        )
    )
    where billionths is not null
    group by step_hours, {{ keys }}, step_s, span_s, bucket_s, start
    having {{ covers_half('count(*)', 'step_s', 'span_s') }}
{%- endmacro %}
