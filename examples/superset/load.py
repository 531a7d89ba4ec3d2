"""Loads dashboard.yaml into a running Apache Superset, through its REST API. Running it again replaces the dashboard.

    python load.py demo/warehouse.duckdb --url http://127.0.0.1:8088 --user admin

The password is asked for, or read from SUPERSET_PASSWORD. Superset must see the file at the same path.
"""

import argparse
import json
import os
import sys
from getpass import getpass
from pathlib import Path
from typing import Any

import requests
import yaml

METRIC_KEYS = ("metric", "metrics", "x", "y", "size")
COLUMN_KEYS = ("all_columns", "x_axis")
FOR_ALL_CHARTS = {
    "row_limit": 10_000,
    "show_legend": True,
    "rich_tooltip": True,
    "x_axis_title_margin": 30,
    "y_axis_title_margin": 40,
    "y_axis_title_position": "Left",
    "show_cell_bars": False,
    "header_font_size": 0.5,
}


class Superset:
    def __init__(self, url: str, user: str, password: str) -> None:
        self.url = url.rstrip("/")
        self.session = requests.Session()
        login = self.call("post", "security/login", {"username": user, "password": password, "provider": "db"})
        self.session.headers["Authorization"] = f"Bearer {login['access_token']}"
        self.session.headers["X-CSRFToken"] = self.call("get", "security/csrf_token/")["result"]
        self.session.headers["Referer"] = self.url

    def call(self, method: str, path: str, body: Any = None, query: Any = None) -> Any:
        parameters = {"q": json.dumps(query)} if query else None
        answer = self.session.request(method, f"{self.url}/api/v1/{path}", json=body, params=parameters, timeout=120)
        if not answer.ok:
            sys.exit(f"Superset refused {path} with status {answer.status_code}: {answer.text[:500]}")
        return answer.json()

    def find(self, kind: str, column: str, value: Any, operator: str = "eq") -> list[dict[str, Any]]:
        filters = [{"col": column, "opr": operator, "value": value}]
        return self.call("get", f"{kind}/", query={"filters": filters, "page_size": 100})["result"]

    def save(self, kind: str, key: str, body: dict[str, Any]) -> int:
        """Make it, or update the one that has the same value of `key`."""
        found = self.find(kind, key, body[key])
        if found:
            return self.call("put", f"{kind}/{found[0]['id']}", body)["id"]
        return self.call("post", f"{kind}/", body)["id"]

    def dataset(self, database: int, table: str) -> int:
        for found in self.find("dataset", "database", database, "rel_o_m"):
            if found["table_name"] == table:
                self.call("put", f"dataset/{found['id']}/refresh")
                return found["id"]
        return self.call("post", "dataset/", {"database": database, "table_name": table})["id"]


def in_full(value: Any) -> Any:
    """{LABEL: SQL} as Superset writes a metric or a column of SQL."""
    if isinstance(value, list):
        return [in_full(each) for each in value]
    if not isinstance(value, dict):
        return value
    ((label, sql),) = value.items()
    return {"expressionType": "SQL", "label": label, "hasCustomLabel": True, "sqlExpression": sql}


def chart_settings(chart: dict[str, Any], dataset: int) -> dict[str, Any]:
    settings = FOR_ALL_CHARTS | {"viz_type": chart["type"], "datasource": f"{dataset}__table", "adhoc_filters": []}
    for key, value in chart["settings"].items():
        settings[key] = in_full(value) if key in METRIC_KEYS + COLUMN_KEYS else value
    if "where" in chart:
        settings["adhoc_filters"] = [{"expressionType": "SQL", "clause": "WHERE", "sqlExpression": chart["where"]}]
    return settings


def layout(rows: list[dict[str, Any]], chart_ids: dict[str, int]) -> dict[str, Any]:
    """Superset's tree of a grid, its rows and their charts."""
    parts: dict[str, Any] = {"ROOT_ID": {"type": "ROOT", "children": ["GRID_ID"]}}
    parts["GRID_ID"] = {"type": "GRID", "children": [], "parents": ["ROOT_ID"]}
    for number, row in enumerate(rows):
        row_key = f"ROW-{number}"
        parts["GRID_ID"]["children"].append(row_key)
        parts[row_key] = {"type": "ROW", "children": [], "parents": ["ROOT_ID", "GRID_ID"]}
        parts[row_key]["meta"] = {"background": "BACKGROUND_TRANSPARENT"}
        for chart in row["charts"]:
            chart_id = chart_ids[chart["name"]]
            chart_key = f"CHART-{chart_id}"
            parts[row_key]["children"].append(chart_key)
            parts[chart_key] = {"type": "CHART", "children": [], "parents": ["ROOT_ID", "GRID_ID", row_key]}
            parts[chart_key]["meta"] = {"chartId": chart_id, "width": chart["width"], "height": row["height"]}
    return {"DASHBOARD_VERSION_KEY": "v2"} | {key: part | {"id": key} for key, part in parts.items()}


def one_value_filter(stated: dict[str, str], dataset: int) -> dict[str, Any]:
    """It always has a value, since the figures of two frontiers do not add up."""
    return {
        "id": "NATIVE_FILTER-frontier",
        "type": "NATIVE_FILTER",
        "filterType": "filter_select",
        "name": stated["name"],
        "targets": [{"datasetId": dataset, "column": {"name": stated["column"]}}],
        "controlValues": {"multiSelect": False, "enableEmptyFilter": True, "defaultToFirstItem": True},
        "requiredFirst": True,
        "defaultDataMask": {"extraFormData": {}, "filterState": {}, "ownState": {}},
        "cascadeParentIds": [],
        "scope": {"rootPath": ["ROOT_ID"], "excluded": []},
    }


def load(superset: Superset, warehouse: Path) -> str:
    """Returns the dashboard's address."""
    stated = yaml.safe_load(Path(__file__).with_name("dashboard.yaml").read_text("utf-8"))
    title = f"{stated['title']}: {warehouse.parent.name}"
    connection = {
        "database_name": title,
        "sqlalchemy_uri": f"duckdb:///{warehouse.as_posix()}?access_mode=read_only",
        "cache_timeout": -1,  # a run may replace the file at any time
    }
    database = superset.save("database", "database_name", connection)
    dashboard = superset.save("dashboard", "dashboard_title", {"dashboard_title": title, "published": True})
    charts = [chart for row in stated["rows"] for chart in row["charts"]]
    datasets = {table: superset.dataset(database, table) for table in {chart["table"] for chart in charts}}
    earlier = {chart["slice_name"]: chart["id"] for chart in superset.find("chart", "dashboards", dashboard, "rel_m_m")}
    chart_ids = {}
    for chart in charts:
        dataset = datasets[chart["table"]]
        body = {
            "slice_name": chart["name"],
            "viz_type": chart["type"],
            "datasource_id": dataset,
            "datasource_type": "table",
            "params": json.dumps(chart_settings(chart, dataset)),
            "dashboards": [dashboard],
        }
        if chart["name"] in earlier:
            chart_ids[chart["name"]] = superset.call("put", f"chart/{earlier[chart['name']]}", body)["id"]
        else:
            chart_ids[chart["name"]] = superset.call("post", "chart/", body)["id"]
    metadata = {
        "positions": layout(stated["rows"], chart_ids),
        "native_filter_configuration": [one_value_filter(stated["filter"], datasets[stated["filter"]["table"]])],
        "label_colors": stated["colours"],
        "filter_bar_orientation": "HORIZONTAL",
        "cross_filters_enabled": False,
    }
    superset.call("put", f"dashboard/{dashboard}", {"json_metadata": json.dumps(metadata)})
    return f"{superset.url}/superset/dashboard/{dashboard}/"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("warehouse", type=Path, help="a workspace's warehouse.duckdb")
    parser.add_argument("--url", default="http://127.0.0.1:8088", help="Superset's address")
    parser.add_argument("--user", default="admin")
    arguments = parser.parse_args()
    if not arguments.warehouse.is_file():
        sys.exit(f"{arguments.warehouse} is no file. Name the warehouse.duckdb of a study that has run.")
    password = os.environ.get("SUPERSET_PASSWORD") or getpass(f"Password of {arguments.user}: ")
    try:
        print(load(Superset(arguments.url, arguments.user, password), arguments.warehouse.resolve()))
    except requests.ConnectionError:
        sys.exit(f"Nothing answers at {arguments.url}. Start Superset, or name its address with --url.")


if __name__ == "__main__":
    main()
