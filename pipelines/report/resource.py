"""The sites, the data behind them, and what was assumed."""

from pipelines.drawing.charts import (
    Answer,
    Figure,
    KeyFigure,
    Section,
    Spec,
    Table,
    amount,
    chart,
    fixed,
    kind,
    mark,
    moment,
    number,
    side_by_side,
)
from pipelines.drawing.maps import MOST_POINTS, MapFrame, thinned
from pipelines.drawing.units import Unit, study_units
from warehouse.database import Connection, rows


def answers(connection: Connection) -> list[Answer]:
    query = """
        select count(*) as sites, count(*) filter (is_feasible) as feasible,
            arg_min(each, (lcoe_usd_per_mwh, -mean_capacity_factor, site_id)) filter (is_feasible) as best
        from sites as each
    """
    (found,) = rows(connection, query)
    if not found["sites"]:
        return []
    sentences = [f"Of {found['sites']:,} sites, {found['feasible']:,} can be built on."]
    key_figures = [KeyFigure(f"{found['feasible']:,}", "feasible sites")]
    best = found["best"]
    if best:
        output = f"a capacity factor of {best['mean_capacity_factor']:.1%}"
        key_figures.append(KeyFigure(f"{best['mean_capacity_factor']:.1%}", "capacity factor at the best"))
        if best["lcoe_usd_per_mwh"] is None:
            sentences.append(f"The most productive is {best['site_id']}, with {output}.")
        else:
            cost = study_units(connection).cents(best["lcoe_usd_per_mwh"])
            sentences.append(f"The cheapest is {best['site_id']}, at {cost} per MWh and {output}.")
            key_figures.append(KeyFigure(cost, "per MWh there"))
    figure = f"sites {best['technology']}" if best else ""
    return [
        Answer(
            "sites", "Where can plant be built, and how good are those places?", sentences, key_figures, figure=figure
        )
    ]


def sites(connection: Connection) -> Section:
    price = study_units(connection).price
    section = Section("The sites")
    query = """
        select technology, count(*), count(*) filter (is_feasible), max(mean_capacity_factor) filter (is_feasible),
            min(lcoe_usd_per_mwh) filter (is_feasible)
        from sites group by 1 order by 1
    """
    totals = connection.execute(query).fetchall()
    cells = [
        [name, f"{count:,}", f"{feasible:,}", fixed(best, ".1%"), price.fixed(lcoe, ",.1f")]
        for name, count, feasible, best, lcoe in totals
    ]
    if cells:
        section.parts.append(
            Table(["Technology", "Sites", "Feasible", "Best capacity factor", f"Lowest {price}"], cells)
        )
    query = """
        select site_id, latitude, longitude,
            if(infeasible_reason = 'no weather nearby', null, mean_capacity_factor) as cf,
            if(is_feasible, lcoe_usd_per_mwh, null) as lcoe, coalesce(infeasible_reason, 'feasible') as reason
        from sites where technology = ? and latitude is not null order by hash(site_id)
    """
    found = connection.execute("select distinct infeasible_reason from sites where not is_feasible order by 1")
    reasons = ["feasible", *(reason for (reason,) in found.fetchall())]
    for technology, *_ in totals:
        placed = rows(connection, query, [technology])
        if placed:
            shown = thinned(placed, min(MOST_POINTS, 2 * MOST_POINTS // len(totals)))
            caption = f"{len(shown):,} of the {len(placed):,} sites are drawn." if len(shown) < len(placed) else ""
            frame = MapFrame(connection, placed, 210)
            spec = _site_maps(frame, price.rows(shown, "lcoe"), reasons, price)
            caption = f"{caption} {frame.legend}".strip()
            section.parts.append(
                Figure(f"sites {technology}", f"Resource, cost and feasibility: {technology}", spec, caption)
            )
    return section


def _site_maps(frame: MapFrame, placed: list[dict], reasons: list[str], price: Unit) -> Spec:
    dot = {"type": "circle", "size": frame.dot_size(len(placed)), "opacity": 1}
    ramp = {"gradientLength": 170, "format": ".3~r"}
    costs = sorted(row["lcoe"] for row in placed if row["lcoe"] is not None)
    # A few hopeless sites would otherwise take up the whole scale.
    domain = [costs[0], max(costs[len(costs) * 9 // 10], costs[0] * 1.01)] if costs else []
    shown = {"columns": 1, "values": [reason for reason in reasons if any(row["reason"] == reason for row in placed)]}
    colours = {
        "cf": amount("cf", "Mean capacity factor", scale={"scheme": "viridis"}, legend=ramp),
        "lcoe": amount(
            "lcoe",
            f"LCOE where feasible, {price}",
            scale={"scheme": "plasma", "domain": domain, "clamp": True},
            legend=ramp,
        ),
        "reason": kind("reason", "Feasibility", scale={"domain": reasons}, legend=shown),
    }
    panels = []
    for column, colour in colours.items():
        keys = ("site_id", "latitude", "longitude", column)
        points = [{key: row[key] for key in keys} for row in placed if row[column] is not None]
        if points:
            panels.append(frame.draw(frame.layer(dot, points, color=colour, detail=kind("site_id", "Site"))))
    return side_by_side(*panels)


def coverage(connection: Connection) -> Section:
    query = """
        with each_day as (
            select technology, day, count(capacity_factor) as sites
            from daily_capacity_factors join sites using (site_id) group by all
        ),
        days as (
            select technology as series, date_trunc('month', day) as month, sum(sites)::bigint as days
            from each_day group by all
        )
        select series, month::date as month, days / sites as days
        from days join (select technology as series, count(*) as sites from sites group by all) using (series)
        union all
        select source, date_trunc('month', time)::date, sum(if(power_mw is null, 0, step_s)) / 86400
        from production group by all
        union all
        select forecast, date_trunc('month', week + day::integer)::date, count(*) / any_value(plants)
        from weekly_inflow cross join range(7) as days (day)
        join (select forecast as name, count(distinct plant) as plants from weekly_inflow group by all)
            on name = forecast
        group by all
    """
    months = rows(
        connection,
        f"""
            select series, month, (month + interval 1 month)::date as until,
                least(1, days / day(last_day(month))) as share
            from ({query}) order by all
        """,
    )
    if not months:
        return Section("Data coverage")
    cells = mark(
        "rect",
        x=moment("month"),
        x2={"field": "until"},
        y=kind("series"),
        color=amount(
            "share",
            "Share with values",
            scale={"domain": [0, 1], "scheme": "blues"},
            legend={"format": "%", "values": [0, 0.5, 1]},
        ),
    )
    spec = chart(cells, rows=months, width=740, height=26 * len({row["series"] for row in months}))
    return Section("Data coverage", [Figure("coverage", "Coverage by month", spec, "White months have no data.")])


def checks(connection: Connection) -> Section:
    """The failed ones first."""
    found = rows(connection, "from data_checks order by passed is not false, passed is not null, check_name, subject")
    outcomes = {True: "Passed", False: "FAILED", None: "Cannot tell"}
    cells = [[outcomes[row["passed"]], row["check_name"], row["message"]] for row in found]
    return Section("Checks of the data", [Table(["Outcome", "Check", "Finding"], cells, 3)] if cells else [])


def assumptions(connection: Connection) -> Section:
    section = Section("Assumptions and sources")
    cells = [
        [
            row["technology"],
            row["device"] or "own series",
            row["cost_source"] or "The study's own",
            fixed(row["dollar_year"], "d"),
            fixed(row["rated_mw"], "g"),
            fixed(row["net_efficiency"], ".1%"),
            fixed(row["fixed_charge_rate"], ".1%"),
            fixed(row["max_units_per_site"], "d"),
            fixed(row["mw_per_km2"], ".3g"),
            "Yes" if row["follows_air_density"] else "",
        ]
        for row in rows(connection, "from technologies")
    ]
    header = ["Technology", "Device", "Costs", "Dollar year", "Unit MW", "Net of losses", "Capital charge"]
    header += ["Units a site", "MW a km²", "Air density"]
    if cells:
        section.parts.append(Table(header, cells, 3))
    cells = [
        [
            f"{row['source']} (SIMULATED)" if row["is_simulated"] else row["source"],
            row["dataset"],
            f"{row['first_time']:%Y-%m-%d} to {row['last_time']:%Y-%m-%d}" if row["first_time"] else "",
            f"{number(row['step_s'] / 3600, 2)} h" if row["step_s"] else "",
            "" if row["is_simulated"] else " ".join(filter(None, [row["citation"], f"Licence: {row['licence']}"])),
        ]
        for row in rows(connection, "from sources")
    ]
    if cells:
        section.parts.append(Table(["Source", "Format", "Span", "Step", "Credit"], cells, 5))
    section.parts.append(
        "LCOE is a year's cost over 8,766 hours of mean output. Times are UTC. The methods follow de Faria and others "
        "(2023) for CVaR and scenarios, Thomaidis and others (2016) for the critical line, Bitetti (2018) for "
        "calibration, and Temoa (Hunter and others, 2013) for the power system. Land on maps is from GSHHG (Wessel and "
        "Smith, 1996)."
    )
    return section
